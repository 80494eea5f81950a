"""The one exception that is leddrv's own."""


class TimingError(RuntimeError):
    """A pin could not keep the chip's timing. The light is off."""
