"""Pump models, their performance, matching to duties, and new designs."""
