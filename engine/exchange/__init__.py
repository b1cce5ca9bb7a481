"""Other programs' files: EPANET and SWMM models."""
