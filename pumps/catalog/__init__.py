"""The catalogue of pumps and chillers: its pages and API."""
