"""One module for each subcommand of `tms`."""
