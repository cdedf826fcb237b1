"""Readers and writers of the files that people keep: systems, catalogues, curves and duty lists."""
