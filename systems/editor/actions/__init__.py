"""The edits that the pages can make. Each changes a draft's plain data in place, and may give the key of
what to select next."""
