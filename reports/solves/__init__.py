"""The result of a steady solve: its page, and the charts and tables that other reports reuse."""
