"""Loops of components: their definition, and their pressure and heat balance."""
