"""`leddrv serve` holds a light, and `leddrv set` and `leddrv get` talk to it."""
