"""The model's findings, gathered into one for each cause."""

from dataclasses import dataclass, replace
from enum import IntEnum

from leddrv.mock import Model, Violation
from leddrv.mock.models.violation import format_value


class Grade(IntEnum):
    """The kinds of finding, in the report's order. Each is named as the model's list of them."""

    VIOLATIONS = 0
    ADVICE = 1
    UNDECIDED = 2

    @property
    def rank(self) -> int:
        """The gravest comes first. Advice passes, and an undecided point does not."""
        return (Grade.VIOLATIONS, Grade.UNDECIDED, Grade.ADVICE).index(self)


@dataclass
class Cause:
    """Every finding of one rule and grade. `least` and `most` span what was measured."""

    grade: Grade
    first: Violation
    count: int
    least: float | None
    most: float | None
    limits: set[float]  # a range has two
    by: "Cause | None" = None  # a lesser finding that brings this one about

    def measured(self) -> str:
        unit = self.first.unit
        return " to ".join(dict.fromkeys(format_value(v, unit) for v in (self.least, self.most)))

    def describe(self) -> str:
        first = self.first
        text = first.rule
        if first.limit is not None:
            limits = [format_value(end, first.unit) for end in sorted(self.limits)]
            text += "" if self.least is None else f": {self.measured()}"
            text += f", limit {' and '.join(limits)}"
        if self.count > 1:
            text += f", {self.count:,} times"
        if self.by:
            text += f", because of {self.by.first.rule}: {self.by.measured()}"
        return f"{text} [{first.section}]" if first.section else text


class Causes:
    """The findings of a check. Its size depends only on the number of rules."""

    def __init__(self, model: type[Model]) -> None:
        self._model = model
        self.by_rule: dict[tuple[Grade, str], Cause] = {}

    def add(self, found: Violation, grade: Grade) -> None:
        value = found.measured
        cause = self.by_rule.get((grade, found.rule))
        if not cause:
            cause = self.by_rule[grade, found.rule] = Cause(grade, found, 0, value, value, set())
        cause.count += found.count
        if found.limit is not None:
            cause.limits.add(found.limit)
        if value is not None:
            cause.least = value if cause.least is None else min(cause.least, value)
            cause.most = value if cause.most is None else max(cause.most, value)

    def blame_glitches(self, without: "Causes", limit_s: float) -> "Causes | None":
        """One cause for all that pulses under `limit_s` do, and those that remain `without` them.

        None if those pulses are the signal itself, as a new rule breaks without them.
        """
        graded = {key for key in without.by_rule if key[0] != Grade.UNDECIDED}
        weaker = self.result() == "pass" and without.result() == "undecided"
        if weaker or graded - self.by_rule.keys():
            return None

        def weight(cause: Cause) -> tuple[int, bool, float]:
            is_glitch = cause.first.unit == "s" and (cause.least or limit_s) < limit_s
            return cause.grade.rank, not is_glitch, cause.first.time

        theirs = [
            cause
            for key, cause in self.by_rule.items()
            if key not in without.by_rule or without.by_rule[key].count < cause.count
        ]
        blamed = Causes(self._model)
        blamed.by_rule = dict(without.by_rule)
        if cause := min(theirs, key=weight, default=None):
            blamed.by_rule[cause.grade, cause.first.rule] = cause
        return blamed

    def result(self) -> str:
        if self.rules(Grade.VIOLATIONS):
            return "broken"
        return "undecided" if self.rules(Grade.UNDECIDED) else "pass"

    def rules(self, grade: Grade) -> list[str]:
        return [rule for kind, rule in self.by_rule if kind == grade]

    def shown(self, grade: Grade) -> list[Cause]:
        """The causes of one grade in order of time. A frequency and its short pulses are one."""
        causes = list(self.by_rule.values())
        for frequency in causes[:]:
            if phases := [cause for cause in causes if self._squeezes(frequency, cause)]:
                gravest = min([frequency, *phases], key=lambda cause: cause.grade.rank)
                causes = [c for c in causes if c is not frequency and c not in phases]
                causes.append(gravest if gravest is frequency else replace(gravest, by=frequency))
        return sorted((c for c in causes if c.grade == grade), key=lambda c: c.first.time)

    def _squeezes(self, frequency: Cause, phase: Cause) -> bool:
        """Whether a high or a low is short because no duty is legal at such a frequency."""
        if Grade.UNDECIDED in (frequency.grade, phase.grade):
            return False  # an undecided point is always listed
        if frequency.first.rule != self._model.frequency_rule(phase.first.rule):
            return False
        if not (frequency.least and phase.most and phase.first.limit):
            return False
        return phase.most < 1 / frequency.least < 2 * phase.first.limit
