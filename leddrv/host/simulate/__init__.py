"""`leddrv simulate`: an unchanged device script on mock pins and virtual time."""
