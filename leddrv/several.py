"""The output of several chips that make one light, each dimmed on a PWM line of its own."""

from leddrv.checks import number
from leddrv.hal import const
from leddrv.hal.lines import lower
from leddrv.pwm_output import PWMOutput

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from leddrv.hal.pins import Pins

_WHOLE = const(16384)  # a trim of 1 in fixed point; times a count, it is still a small integer


def _shares(trim: object, pins: object, start_duty: float) -> "Sequence[float]":
    """A share for each of the dimming pins."""
    if not isinstance(pins, (tuple, list)):
        raise ValueError("trim needs a tuple of pins on the input that dims")
    if trim is None:
        return (1,) * len(pins)
    if not isinstance(trim, (tuple, list)):
        raise TypeError("trim must be a tuple of numbers, not %r" % (trim,))
    if len(trim) != len(pins):
        raise ValueError("trim has %d numbers for %d pins" % (len(trim), len(pins)))
    shares = [number("trim", share, 0, 1) for share in trim]
    if not all(shares):
        raise ValueError("each trim must be above 0, not %r" % (trim,))
    if min(shares) < start_duty:  # that chip could never start
        raise ValueError("no trim may be under start_duty, which is %.3g" % start_duty)
    return shares


class SeveralPWMs(PWMOutput):
    """A count is the duty that the first line would have with a trim of 1."""

    def __init__(
        self,
        given: "Any",
        frequency: "float | None",
        default_hz: int,
        max_hz: int,
        full_ma: float,
        trim: "Sequence[float] | None",
        start_duty: float,
    ) -> None:
        self._trims = [max(1, round(share * _WHOLE)) for share in _shares(trim, given, start_duty)]
        self.full_ma = full_ma
        self.write = self._write_all
        # If the pins are the user's own PWM objects, they all take the frequency of the first.
        self._outputs = [PWMOutput(given[0], frequency, default_hz, max_hz, full_ma) for _ in given]

    def open(self, pins: "Pins", name: str) -> None:
        group: Any = pins.openers[name]
        for output, member in zip(self._outputs, group.names):
            output.open(pins, member)
        self.line = self._outputs[0].line

    def retune(self) -> None:
        first = self._outputs[0]
        first.retune()
        for output in self._outputs[1:]:
            output.line.retune(first.hz)

    def fit(self, on_us: float, off_us: float) -> None:
        super().fit(on_us, off_us)
        for output in self._outputs:
            output.fit(on_us, off_us)
        self.period_ms = max(output.period_ms for output in self._outputs)

    def _trimmed(self, count: int, index: int) -> int:
        """One line's duty, within that line's own limits."""
        output, trim = self._outputs[index], self._trims[index]
        if count == self.top and trim == _WHOLE:
            return output.top
        return min(max(count * trim // _WHOLE, output.low), output.high)

    def _write_all(self, count: int) -> None:
        if not count:
            lower(*self._outputs)
            return
        for index in range(len(self._outputs)):
            self._outputs[index].write(self._trimmed(count, index))

    def at_least(self, duty: float) -> int:
        """The lowest legal count that gives every line this duty, after its trim."""
        pairs = zip(self._outputs, self._trims)
        count = max(-(-output.at_least(duty) * _WHOLE // trim) for output, trim in pairs)
        return max(count, self.low) if count <= self.high else self.top

    def least_duty(self, count: int) -> float:
        return min(each.duty(self._trimmed(count, n)) for n, each in enumerate(self._outputs))

    def greatest_share(self, count: int) -> float:
        shares = [each.duty(self._trimmed(count, n)) for n, each in enumerate(self._outputs)]
        return max(self.share(count), *shares)
