"""`leddrv wiring`: the wire list and the picture for a wiring file."""
