"""What a check finds, as text or JSON. It waits in temporary files, so that memory stays flat."""

import heapq
import json
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import islice
from typing import IO, Any, NamedTuple

from leddrv.host.timeline import format_current
from leddrv.mock import Model, Violation
from leddrv.mock.models.violation import format_value

_UNDECIDED_SHOWN = 10  # of each rule, in text


class Level(NamedTuple):
    """A level that the LEDs settled on, after `changes` quick ones that took `train` seconds."""

    time: float
    ma: float | None
    state: str
    changes: int
    train: float
    peak_ma: float | None


class Report(ExitStack):
    def __init__(self, model: type[Model], as_json: bool) -> None:
        super().__init__()
        self._part = model.PART
        self._step_at = model.step_at
        self._json = as_json
        self._levels = self._spool()
        self._flags = self._spool()
        # A rule's findings come in order of time, but one rule's may overtake another's.
        self._found: dict[tuple[bool, str], IO[str]] = {}
        self._counts: Counter[tuple[bool, str]] = Counter()

    def _spool(self) -> IO[str]:
        return self.enter_context(tempfile.TemporaryFile("w+", encoding="utf-8"))

    def rules(self, sure: bool) -> list[str]:
        """The rules that are broken, or else those that are undecided."""
        return [rule for kind, rule in self._counts if kind == sure]

    def level(self, level: Level) -> None:
        time, ma, state, changes, train, peak = level
        step = None if ma is None else self._step_at(ma)
        if self._json:
            line = (
                f'{{"time": {time!r}, "ma": {_number(ma)}, "state": "{state}", '
                f'"step": {_number(step)}, "changes": {changes}, "train": {round(train, 9)!r}, '
                f'"peak_ma": {_number(peak)}}}'
            )
        else:
            line = f"{time:14.9f} s  {format_current(ma):>11}  {state}"
            if step:
                line += f", step {step}"
            if changes > 1:
                over = f", up to {format_current(peak)}" if peak != ma else ""
                line += f"  ({changes} changes in {format_value(train, 's')}{over})"
        self._levels.write(line + "\n")

    def flag(self, time: float, pin: str, active: bool) -> None:
        if self._json:
            line = json.dumps({"time": time, "pin": pin, "active": active})
        else:
            line = f"{time:14.9f} s  {pin.upper()} " + ("low: a fault" if active else "high again")
        self._flags.write(line + "\n")

    def finding(self, found: Violation, sure: bool) -> None:
        key = (sure, found.rule)
        if key not in self._found:
            self._found[key] = self._spool()
        self._counts[key] += 1
        if self._json:
            line = (
                f'{{"time": {found.time!r}, "rule": "{found.rule}", '
                f'"measured": {_number(found.measured)}, "limit": {_number(found.limit)}, '
                f'"unit": "{found.unit}", "count": {found.count}}}'
            )
        elif sure or self._counts[key] <= _UNDECIDED_SHOWN:
            time, _, rest = repr(found).partition(" s: ")
            line = f"{time:>14} s  {rest}"
        else:
            return
        self._found[key].write(f"{found.time!r} {line}\n")

    def _findings(self, sure: bool) -> Iterator[str]:
        spools = [_rewound(self._found[sure, rule]) for rule in self.rules(sure)]
        for line in heapq.merge(*spools, key=lambda line: float(line.partition(" ")[0])):
            yield line.partition(" ")[2]

    def _total(self, sure: bool) -> int:
        return sum(self._counts[sure, rule] for rule in self.rules(sure))

    def write_json(self, out: IO[str], facts: dict[str, Any]) -> None:
        result = "broken" if self.rules(True) else "undecided" if self.rules(False) else "pass"
        head = json.dumps({"chip": self._part, "result": result} | facts, indent=2)
        out.write(head.removesuffix("\n}"))
        for name, lines in (
            ("levels", _rewound(self._levels)),
            ("flags", _rewound(self._flags)),
            ("violations", self._findings(True)),
            ("undecided", self._findings(False)),
        ):
            out.write(f',\n  "{name}": [')
            lead = "\n    "
            for batch in _batches(lines):
                out.write(lead + batch[:-1].replace("\n", ",\n    "))
                lead = ",\n    "
            out.write("\n  ]" if "," in lead else "]")
        out.write("\n}\n")

    def write_text(self, out: IO[str], heading: list[str], notes: list[str]) -> None:
        out.write("\n".join(heading) + "\n")
        hidden = sum(
            max(0, self._counts[False, rule] - _UNDECIDED_SHOWN) for rule in self.rules(False)
        )
        for title, lines in (
            ("Levels", _rewound(self._levels)),
            ("Fault flags", _rewound(self._flags)),
            ("Violations", self._findings(True)),
            ("Undecided", self._findings(False)),
        ):
            for index, batch in enumerate(_batches(lines)):
                out.write(batch if index else f"\n{title}\n{batch}")
        if hidden:
            out.write(f"   and {hidden:,} more like these, which --json lists\n")
        out.write("\n" + "".join(f"{note}\n" for note in notes) + self.verdict() + "\n")

    def verdict(self) -> str:
        broken, unsure = self._total(True), self._total(False)
        points = f"{unsure:,} point{'s' * (unsure != 1)}"
        if broken:
            more = f", and undecided on {points}" if unsure else ""
            return f"{self._part}: {broken:,} violation{'s' * (broken != 1)}{more}"
        if unsure:
            return f"{self._part}: undecided on {points}; this capture proves neither pass nor fail"
        return f"{self._part}: no datasheet rule broken"


def _number(value: float | None) -> str:
    return "null" if value is None else repr(value)


def _rewound(spool: IO[str]) -> Iterator[str]:
    spool.seek(0)
    return iter(spool)


def _batches(lines: Iterable[str]) -> Iterator[str]:
    while batch := "".join(islice(lines, 1000)):
        yield batch
