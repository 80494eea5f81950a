"""Timing charts, which check, simulate and demo all draw."""
