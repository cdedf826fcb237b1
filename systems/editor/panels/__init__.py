"""The forms beside the drawing. Each function gives the context of the template of the same name."""
