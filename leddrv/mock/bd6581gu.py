"""Another name for leddrv.mock.models.bd6581gu."""

from leddrv.mock.models.bd6581gu import BD6581GUModel

__all__ = ["BD6581GUModel"]
