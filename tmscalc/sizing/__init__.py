"""Choose the fields that a system leaves `auto`, and list what the result weighs."""
