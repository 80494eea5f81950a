"""The rules for BD81A44's LEDEN1, LEDEN2 and SHDETEN. All times are in nanoseconds."""

from leddrv.mock.models.base import MS, NEVER
from leddrv.mock.models.bd81a44_rules import STRAP_CHANGED, STRAP_HIGH, STRAP_LATE
from leddrv.mock.models.signal import Signal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_SETTLE_NS = 5 * MS  # our choice: this close to an edge of EN, a change belongs to that edge
_DECAY_NS = 3000 * MS  # 4.7 uF on VREG, from 5 V to 0.8 V through the weakest pull-down, 333 kOhm


class Strap:
    """A wired pin that must stay below VREG, which exists only while EN is high.

    pin, en, pwm: the pin itself, and the chip's EN and PWM.
    report: takes the rule that is broken, and the keywords `sure` and `time_ns`.
    """

    def __init__(self, pin: Signal, en: Signal, pwm: Signal, report: "Callable[..., None]") -> None:
        self._pin, self._en, self._pwm, self._report = pin, en, pwm, report
        self._high_rule = STRAP_HIGH[pin.name]
        self._captured = False  # then it may be a tie to VREG, which follows EN after a delay
        self._exposed = NEVER  # since when it has been high with EN low, if that is yet to judge
        self._lag_ns = 0  # how long that may last
        self._changed = NEVER  # a change that is legal only if the converter is about to stop

    def begin(self, now: int) -> None:
        """A capture starts at `now`."""
        self._captured = True
        if self._pin.level and not self._en.level:
            self._exposed, self._lag_ns = now, _DECAY_NS

    def edge(self, moved: Signal, now: int, blur: int) -> None:
        """The input `moved` had an edge at `now`, which may be wrong by `blur`."""
        pin, en = self._pin, self._en
        if moved is self._pwm:
            self._blame_change()
        elif moved is en:
            self._changed = NEVER
            self.end()
            if pin.level and not en.level:
                self._exposed, self._lag_ns = now, _DECAY_NS if self._captured else 0
        elif moved is pin and not en.level:
            self._exposed, self._lag_ns = (now, blur) if pin.level else (NEVER, 0)
        elif moved is pin and pin.name in STRAP_CHANGED:
            if not self._starting(now):
                self._changed = min(self._changed, now)
            elif pin.level and self._pwm.level and not self._captured:  # the strings already run
                self._report(STRAP_LATE[pin.name])

    def watch(self, now: int) -> int:
        """Report what is certain by `now`. Return when to look again."""
        if now >= self._exposed + self._lag_ns:
            self._report(self._high_rule, time_ns=self._exposed)
            self._exposed = NEVER
        if not self._pwm.level:
            return self._exposed + self._lag_ns
        if now >= self._changed + _SETTLE_NS:
            self._blame_change()
        return min(self._exposed + self._lag_ns, self._changed + _SETTLE_NS)

    def end(self) -> None:
        """EN's low is over, or the capture is. A high that began with EN's high may be a tie."""
        if self._exposed != NEVER and self._pin.since == self._exposed:
            self._report(self._high_rule, sure=False, time_ns=self._exposed)
        self._exposed = NEVER

    def _starting(self, now: int) -> bool:
        pwm, en = self._pwm, self._en
        steady, soon = pwm.since <= en.since, now - en.since <= _SETTLE_NS
        return (steady and not pwm.level) or (soon and (steady or self._captured))

    def _blame_change(self) -> None:
        if self._changed != NEVER:
            self._report(STRAP_CHANGED[self._pin.name], time_ns=self._changed)
            self._changed = NEVER
