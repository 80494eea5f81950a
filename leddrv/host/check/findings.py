"""The model's findings, gathered into one for each cause."""

from dataclasses import dataclass
from enum import IntEnum

from leddrv.mock import Model, Violation
from leddrv.mock.models.violation import format_value


class Grade(IntEnum):
    """How much a finding weighs, the gravest first. Each is named as the model's list of them."""

    VIOLATIONS = 0
    ADVICE = 1
    UNDECIDED = 2


@dataclass
class Cause:
    """Every finding of one rule and grade. `least` and `most` span what was measured."""

    grade: Grade
    first: Violation
    count: int
    least: float | None
    most: float | None
    limits: set[float]  # a range has two

    def describe(self) -> str:
        first = self.first
        text = first.rule
        if first.limit is not None:
            ends = dict.fromkeys(format_value(end, first.unit) for end in (self.least, self.most))
            limits = [format_value(end, first.unit) for end in sorted(self.limits)]
            text += f": {' to '.join(ends)}, limit {' and '.join(limits)}"
        if self.count > 1:
            text += f", {self.count:,} times"
        return f"{text} [{first.section}]" if first.section else text


class Causes:
    """The findings of a check. Its size depends on the number of rules alone."""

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
        if graded - self.by_rule.keys():
            return None

        def weight(cause: Cause) -> tuple[Grade, bool, float]:
            is_glitch = cause.first.unit == "s" and (cause.least or limit_s) < limit_s
            return cause.grade, not is_glitch, cause.first.time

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

    def rules(self, grade: Grade) -> list[str]:
        return [rule for kind, rule in self.by_rule if kind == grade]

    def shown(self, grade: Grade) -> list[Cause]:
        """The causes of one grade in order of time, less those that another one accounts for."""
        causes = [cause for cause in self.by_rule.values() if cause.grade == grade]
        own = [cause for cause in causes if not self._is_explained(cause)]
        return sorted(own, key=lambda cause: cause.first.time)

    def _is_explained(self, cause: Cause) -> bool:
        rule, limit = cause.first.rule, cause.first.limit
        for other in self.by_rule.values():
            if other is cause or other.grade > cause.grade:
                continue
            if other.first.rule == rule and cause.grade == Grade.UNDECIDED:
                return True
            if other.first.rule == self._model.frequency_rule(rule) and other.least and limit:
                # So short a period has no room for two legal phases, whatever its duty.
                period = 1 / other.least
                if period < 2 * limit and (cause.most or 0) < period:
                    return True
        return False
