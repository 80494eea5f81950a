"""Another name for leddrv.mock.models.bd81a44."""

from leddrv.mock.models.bd81a44 import BD81A44Model

__all__ = ["BD81A44Model"]
