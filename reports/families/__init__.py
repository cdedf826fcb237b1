"""Family-consolidation reports: their pages, files and API."""
