"""`leddrv deploy`: copy the drivers, and a board file as wiring.py, onto a board."""

from leddrv.host.deploy.command import add_arguments, run

__all__ = ["add_arguments", "run"]
