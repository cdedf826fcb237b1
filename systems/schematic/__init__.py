"""Draws a system as a schematic, laid out from its topology alone."""
