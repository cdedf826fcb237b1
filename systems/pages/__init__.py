"""The pages for projects, new systems, history and the audit list."""
