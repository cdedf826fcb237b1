"""Save a whole database to one file, and load it into an empty one of either kind."""
