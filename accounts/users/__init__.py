"""User management, for administrators."""
