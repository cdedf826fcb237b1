"""Our figures beside those of the source papers, with the differences."""
