"""Batch studies: many variants of one system, made lazily and solved in chunks, with one row for each."""
