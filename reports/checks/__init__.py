"""The failure, corner and expansion checks as a page and as files."""
