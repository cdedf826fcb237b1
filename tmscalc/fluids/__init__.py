"""Properties of single-phase coolants, with the range and phase in which they hold."""
