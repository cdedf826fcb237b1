"""Whether the service is up, whether it can do work, and how much it has to do."""
