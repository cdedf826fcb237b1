"""A firing profile, run in time on the steady solver's laws."""
