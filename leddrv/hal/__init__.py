"""The hardware layer: the only part of leddrv that knows the runtime.

contract.pyi says what a back end, and the lines that it opens, promise.
"""

TICKS_MASK = 0x1FFFFFFF  # ticks wrap at 2**29: `(later - earlier) & TICKS_MASK` is the time between
FRAME_MS = 20  # from one tick of background work to the next


def const(value: int) -> int:
    """Mark a constant. MicroPython's compiler inlines it, whichever module the name came from."""
    return value
