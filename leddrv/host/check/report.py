"""What a check finds, in a size that does not grow with the capture, and as text."""

from collections import deque
from typing import IO, Generic, TypeVar

from leddrv.host.check.findings import Causes, Grade
from leddrv.host.check.levels import Level
from leddrv.host.timeline import format_current
from leddrv.mock import Model, Violation
from leddrv.mock.models.violation import format_value

_SHOWN = 8  # details at each end of a long list

_Item = TypeVar("_Item")


class _Ends(Generic[_Item]):
    """The first and the last few items of a list."""

    def __init__(self) -> None:
        self.first: list[_Item] = []
        self.last: deque[_Item] = deque(maxlen=_SHOWN)
        self.count = 0

    def add(self, item: _Item) -> None:
        self.count += 1
        (self.first if self.count <= _SHOWN else self.last).append(item)

    def items(self) -> list[_Item]:
        return [*self.first, *self.last]

    def with_gap(self, lines: list[str]) -> list[str]:
        """The lines for items(), with one more for those that are left out."""
        if (hidden := self.count - len(lines)) > 0:
            lines.insert(_SHOWN, f"{'':18}... {hidden:,} more, which --json lists")
        return lines


class Report:
    def __init__(self, model: type[Model]) -> None:
        self._part = model.PART
        self._step_at = model.step_at
        self.caveat = ""  # on the summary and the levels
        self.causes = Causes(model)
        self.pulses = 0  # counted on top of a step from before the capture
        self._levels: _Ends[Level] = _Ends()
        self._flags: _Ends[str] = _Ends()
        self._now: Level | None = None
        self._longest: Level | None = None  # of those that are lit
        self._longest_s = 0.0
        self._least_ma, self._most_ma = float("inf"), 0.0

    def level(self, level: Level) -> None:
        self.end(level.time - level.train)
        self._now = level
        self._levels.add(level)

    def end(self, time: float) -> None:
        """The present level is over."""
        now = self._now
        if now and now.ma:
            self._least_ma, self._most_ma = min(self._least_ma, now.ma), max(self._most_ma, now.ma)
            if time - now.time >= self._longest_s:
                self._longest, self._longest_s = now, time - now.time

    def flag(self, time: float, pin: str, active: bool) -> None:
        self._flags.add(_timed(time, pin.upper() + (" low: a fault" if active else " high again")))

    def finding(self, found: Violation, grade: Grade) -> None:
        self.causes.add(found, grade)

    def write_text(self, out: IO[str], heading: list[str], notes: list[str]) -> None:
        parts = [self._summary()]
        for grade in Grade:
            lines = [_timed(c.first.time, c.describe()) for c in self.causes.shown(grade)]
            parts.append(_titled(grade.name.title(), lines))
        levels = [_timed(level.time, self._detail(level)) for level in self._levels.items()]
        parts += [
            notes,
            heading,
            _titled("Levels", self._levels.with_gap(levels)),
            _titled("Fault flags", self._flags.with_gap(self._flags.items())),
            [self.verdict()],
        ]
        out.write("\n\n".join("\n".join(lines) for lines in parts if lines) + "\n")

    def _summary(self) -> list[str]:
        last, longest = self._now, self._longest
        if not last:
            return []
        lines = [self.caveat] * bool(self.caveat)
        if self.pulses:
            lines.append(
                f"Already lit: {counted(self.pulses, 'pulse')} counted, from an unknown step"
            )
        if longest and self._brief(longest) != self._brief(last):
            span = format_value(self._longest_s, "s")
            lines.append(f"Longest lit: {self._brief(longest)}, for {span}")
        lines.append(f"At the end: {self._brief(last)}")
        least, most = format_current(self._least_ma), format_current(self._most_ma)
        if longest and least != most:
            lines.append(f"While lit: {least} to {most}")
        return lines

    def _brief(self, level: Level) -> str:
        if level.ma is None:
            return "the current is unknown"
        if not level.ma:
            return "enabled, but dark" if level.state == "on" else level.state
        return f"{self._setting(level) or 'no steady PWM'}, {format_current(level.ma)}"

    def _setting(self, level: Level) -> str:
        if level.ma and (step := self._step_at(level.ma)):
            return f"step {step}"
        if level.dimming:
            hertz, duty = level.dimming
            return f"{format_value(hertz, 'Hz')}, {100 * duty:.4g} % duty"
        return ""

    def _detail(self, level: Level) -> str:
        line = f"{format_current(level.ma):>11}  {level.state}"
        if setting := self._setting(level):
            line += f", {setting}"
        if level.changes > 1:
            over = f", up to {format_current(level.peak_ma)}" if level.peak_ma != level.ma else ""
            line += f"  ({level.changes:,} changes in {format_value(level.train, 's')}{over})"
        return line

    def verdict(self) -> str:
        broken, advised, unsure = (len(self.causes.shown(grade)) for grade in Grade)
        points = counted(unsure, "point")
        if broken:
            text = counted(broken, "violation") + f", and undecided on {points}" * bool(unsure)
        elif unsure:
            text = f"undecided on {points}; this capture proves neither pass nor fail"
        else:
            text = "no datasheet rule broken" + ", but see the advice" * bool(advised)
        return f"{self._part}: {text}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _timed(time: float, text: str) -> str:
    return f"{time:14.9f} s  {text}"


def _titled(title: str, lines: list[str]) -> list[str]:
    return [title, *lines] if lines else []
