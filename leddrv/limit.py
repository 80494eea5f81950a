"""Holds a light under `max_ma`, and within limits that have changed. Loaded on first use."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.output import Output
    from leddrv.sequencer import Sequencer


def set_max_ma(sequencer: "Sequencer", max_ma: "float | None") -> None:
    """Set the limit. Call it through `Sequencer.run()`, which then applies it to the chip."""
    output = sequencer.chip.output
    output.max_count = _highest_count(output, max_ma)
    output.max_ma = max_ma


def refit(sequencer: "Sequencer") -> None:
    """Work the counts out again, after a retune or a new full scale has changed the output."""
    request, output = sequencer.request, sequencer.chip.output
    for level in request, request.saved or request:
        if level.given_brightness or level.u16:
            level.count = output.at(level.as_brightness(output))
        else:
            level.count = output.legal(level.count)
    set_max_ma(sequencer, output.max_ma)


def _highest_count(output: "Output", max_ma: "float | None") -> int:
    """The highest legal count that keeps within max_ma, or the dimmest one if none does."""
    if max_ma is None:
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
