"""`Fade`, the class of what `start_fade()` returns."""

from leddrv.effects.runner import Effect as Fade

__all__ = ["Fade"]
