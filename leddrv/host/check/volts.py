"""Judging an analog channel's voltages, and telling the circuit's faults from the instrument's."""

from leddrv.host.check.findings import Grade
from leddrv.host.check.readers.histogram import MAX_VOLTS
from leddrv.host.check.readers.swing import Shape
from leddrv.mock import Model, Violation
from leddrv.mock.models.rule import RATINGS

_LOGIC_V = 1.6, 5.5  # the swings that processors give
_UNSETTLED = (
    "{pin} never settles at its {side} level, so that level is not judged. Sample faster, use a "
    "x10 probe with no bandwidth limit, and record a slow edge to its end."
)
_BLIPS = "If they are pulses, sample faster or give --threshold. If not, shorten the ground lead."
_RESTS = (
    "{pin} stays for a time at a voltage that is neither a low nor a high, so the levels may be "
    "wrong. Trigger on that voltage, and let it fill most of the screen."
)
_RUNTS = (
    "The chip may take such a pulse as a whole one. Sample faster, use a x10 probe with no "
    "bandwidth limit, or give a --threshold that the pulses cross."
)
_HIDDEN = "Turn peak detection off, and sample fast enough to measure those pulses."
_PEAKS = (
    "A peak may be only the ringing of the probe's ground lead. If it stays with a short lead at "
    "the chip's pin, put a resistor in the line."
)


class VoltsJudge:
    """Compares channels with the limits of a model that serves no other purpose."""

    def __init__(self, model: Model, scale: float) -> None:
        """scale: what the readings have been multiplied by already."""
        self._model, self._scale = model, scale
        self.findings: list[tuple[Violation, Grade]] = []
        self.cures: dict[str, str] = {}  # by undecided rule
        self._coupled: list[str] = []  # pins that look AC-coupled
        self._off_scale: list[str] = []  # pins that read more than can be measured
        self._ratios: dict[float, list[str]] = {}  # pins, by the factor that would mend them

    def take(self, pin: str, shape: Shape) -> None:
        wrong = self._judge(pin, *shape.volts())
        before = len(self.findings)
        self._grade_levels(pin, shape, wrong)
        if any(grade == Grade.VIOLATIONS for _, grade in self.findings[before:]):
            self._diagnose(pin, *shape.volts(), any(map(_below_ground, wrong)))
        named = [found.rule for found, _ in self.findings[before:]]
        for volts in shape.rests:
            if (rest := self._judge_rest(pin, volts, *shape.volts())) and rest.rule not in named:
                named.append(rest.rule)
                rest.rule += ", for a time"
                self._doubt(rest, _RESTS.format(pin=pin.upper()))
        named += [found.rule for found in wrong]
        for found in self._judge(pin, *shape.peaks):
            if _harmful(found) and found.rule not in named:
                found.rule += ", at its peak"
                self.findings.append((found, Grade.ADVICE))
        least, most = shape.peaks
        inward = (most, None) if shape.low else (None, least)
        if shape.blips and self._judge(pin, *inward):
            rule = f"{pin.upper()} is taken as steady, but some samples leave its level"
            self._doubt(Violation(0, rule, None, None, "V"), _BLIPS)
        if shape.hidden:
            rule = f"{pin.upper()} has pulses that only its peak readings show"
            self._doubt(Violation(0, rule, None, None, "V"), _HIDDEN)
        if shape.runts and len(self.findings) == before:  # else another finding explains them
            rule = f"{pin.upper()} has pulses that turn back between its levels"
            self._doubt(Violation(0, rule, None, None, "V"), _RUNTS)
        for found, _ in self.findings[before:]:
            if abs(found.measured or 0) >= MAX_VOLTS:
                found.measured = None  # it was clipped

    def hints(self) -> list[str]:
        lines = [
            f"{', '.join(pins)}: that is {'a tenth of' if factor > 1 else 'ten times'} a logic "
            f"level. If the probe's ratio was set wrong, give --scale {self._scale * factor:g}."
            for factor, pins in self._ratios.items()
        ]
        if self._off_scale:
            lines.append(
                f"{', '.join(self._off_scale)}: the readings are {MAX_VOLTS} V or more. "
                f"If the file holds millivolts, give --scale {self._scale * 0.001:g}."
            )
        if self._coupled:
            lines.append(
                f"{', '.join(self._coupled)}: a swing around 0 V looks like AC coupling. "
                "If so, record again with DC coupling."
            )
        return lines + [_PEAKS] * any(grade == Grade.ADVICE for _, grade in self.findings)

    def _grade_levels(self, pin: str, shape: Shape, wrong: list[Violation]) -> None:
        """A level that is still moving may yet get far enough, but never comes back in range."""
        reach = (side.reach if side else None for side in (shape.low, shape.high))
        unreached = [found.rule for found in self._judge(pin, *reach)]
        for found in wrong:
            name = "low" if found.measured == shape.volts()[0] else "high"
            side = getattr(shape, name)
            falls_short = (side.volts > found.limit) == (name == "low")
            if side.lasting and (side.flat or not falls_short):
                self.findings.append((found, Grade.VIOLATIONS))
            elif found.rule in unreached:
                self._doubt(found, _UNSETTLED.format(pin=pin.upper(), side=name))

    def _judge_rest(
        self, pin: str, volts: float, low: float | None, high: float | None
    ) -> Violation | None:
        """The nearest limit that a voltage breaks, unless it will do as a low or as a high."""
        both = self._judge(pin, volts, high) + self._judge(pin, low, volts)
        wrong = [found for found in both if found.measured == volts]
        if len(wrong) < 2:
            wrong = list(filter(_harmful, wrong))
        return min(wrong, key=lambda found: abs(volts - (found.limit or 0)), default=None)

    def _doubt(self, found: Violation, cure: str) -> None:
        self.findings.append((found, Grade.UNDECIDED))
        self.cures[found.rule] = cure

    def _diagnose(self, pin: str, low: float | None, high: float | None, negative: bool) -> None:
        """Look for a setting of the instrument that would make a legal signal read like this."""
        if high is not None and high >= MAX_VOLTS:
            self._off_scale.append(pin.upper())
        elif negative and high is not None and high > -0.1:
            self._coupled.append(pin.upper())
        swing = high - low if low is not None and high is not None else high or low or 0
        for factor in (10, 0.1):
            if _LOGIC_V[0] <= swing * factor <= _LOGIC_V[1]:
                self._ratios.setdefault(factor, []).append(pin.upper())

    def _judge(self, pin: str, low_v: float | None, high_v: float | None) -> list[Violation]:
        self._model.violations = []
        self._model.judge_volts(pin, low_v, high_v)
        return self._model.violations


def _harmful(found: Violation) -> bool:
    return _below_ground(found) or found.section == RATINGS


def _below_ground(found: Violation) -> bool:
    return (found.limit or 0) < 0
