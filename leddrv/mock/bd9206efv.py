"""Another name for leddrv.mock.models.bd9206efv."""

from leddrv.mock.models.bd9206efv import BD9206EFVModel

__all__ = ["BD9206EFVModel"]
