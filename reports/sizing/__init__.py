"""A sizing as a page and as files."""
