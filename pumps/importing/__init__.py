"""Bringing curves and catalogues in from files: preview, then all or nothing."""
