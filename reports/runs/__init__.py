"""What the Simulate, Size and Checks tabs of a system share."""
