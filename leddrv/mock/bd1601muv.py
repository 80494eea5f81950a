"""Another name for leddrv.mock.models.bd1601muv."""

from leddrv.mock.models.bd1601muv import BD1601MUVModel

__all__ = ["BD1601MUVModel"]
