"""The hardware layer: the only part of leddrv that knows the runtime.

contract.pyi says what a back end, and the lines that it opens, promise.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.hal.contract import HAL

TICKS_MASK = 0x1FFFFFFF  # ticks wrap at 2**29: `(later - earlier) & TICKS_MASK` is the time between


def const(value: int) -> int:
    """Mark a constant. MicroPython's compiler inlines it, whichever module the name came from."""
    return value


def default() -> "HAL":
    """The back end for this runtime."""
    if sys.implementation.name == "micropython":
        from leddrv.hal import micropython

        return micropython
    if sys.implementation.name == "circuitpython":
        from leddrv.hal import circuitpython

        return circuitpython
    from leddrv.hal import blinka

    return blinka
