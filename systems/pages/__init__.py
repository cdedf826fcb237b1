"""The pages for projects and their members, a system's history, and the audit list."""
