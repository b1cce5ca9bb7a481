"""The note's chapters: each turns a part of a design into text, formulas and tables."""
