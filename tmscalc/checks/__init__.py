"""Single failures, hot and cold corners, and room for expansion."""
