"""From `max_ma` to a count. Loaded only when a light has such a limit."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.output import Output


def highest_count(output: "Output", max_ma: "float | None") -> int:
    """The highest legal count that keeps within max_ma, or the dimmest one if none does."""
    if max_ma is None or max_ma >= output.full_ma:
        return 65535
    # A DAC's steps, or one line among several, can give a little more than `share` says.
    share = getattr(output, "greatest_share", output.share)
    allowed = max_ma / output.full_ma * 1.000001  # a float's noise must not cost a whole step
    if share(output.top) <= allowed:
        return output.top
    low, high = output.low, output.high
    while low < high:  # a binary search
        middle = (low + high + 1) // 2
        if share(middle) <= allowed:
            low = middle
        else:
            high = middle - 1
    return low
