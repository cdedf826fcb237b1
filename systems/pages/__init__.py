"""The pages for projects and their members, a system's history and conflicts, and the audit list."""
