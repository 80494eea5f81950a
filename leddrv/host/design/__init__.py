"""`leddrv design`: the datasheets' equations, from parts to behaviour and back.

The packages named after the chips, and `preferred`, hold the same as plain functions. Within a
chip's package, `equations` has their code, and `report` is its part of this command.
"""
