"""Studies as pages and over the API: the form that defines one, and its rows, plots and files."""
