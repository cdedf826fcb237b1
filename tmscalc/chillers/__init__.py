"""Chillers as a catalogue lists them."""
