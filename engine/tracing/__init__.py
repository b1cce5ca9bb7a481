"""First layouts of mains and sewers along the streets."""
