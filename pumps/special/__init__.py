"""Working a cryogenic or an electromagnetic pump."""
