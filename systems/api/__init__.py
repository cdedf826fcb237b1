"""The API for projects, systems, revisions and the audit list."""
