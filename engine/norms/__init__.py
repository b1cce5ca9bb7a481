"""Norm tables and pipe catalogues, kept as CSV files beside the code that reads them."""
