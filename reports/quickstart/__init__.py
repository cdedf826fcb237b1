"""From one short form to a sized system."""
