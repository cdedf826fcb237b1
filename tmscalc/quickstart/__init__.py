"""A whole system, ready to size, from the few figures that a project starts with."""
