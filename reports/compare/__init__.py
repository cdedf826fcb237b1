"""Two systems, or two revisions of one, side by side with their results."""
