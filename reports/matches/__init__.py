"""Match pumps to duties: the form that asks, and the page that answers."""
