"""Pages and API for a pump engineer's sums: performance, test data and new designs."""
