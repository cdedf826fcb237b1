"""Measurements for docs/performance.md. Run each from the checkout, as `python -m benchmarks.NAME`."""
