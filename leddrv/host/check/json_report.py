"""All that a check finds, as JSON. It waits in temporary files, so that memory stays flat."""

import heapq
import json
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack
from functools import cache
from itertools import islice
from typing import IO, Any

from leddrv.host.check.findings import Grade
from leddrv.host.check.levels import Level
from leddrv.host.check.report import Report
from leddrv.mock import Model, Violation

_string = cache(json.dumps)


class JsonReport(Report):
    """files: closes the temporary files."""

    def __init__(self, model: type[Model], files: ExitStack) -> None:
        super().__init__(model)
        self._files = files
        self._level_lines = self._spool()
        self._flag_lines = self._spool()
        # A rule's findings come in order of time, but one rule's may overtake another's.
        self._found: dict[tuple[Grade, str], IO[str]] = defaultdict(self._spool)

    def _spool(self) -> IO[str]:
        return self._files.enter_context(tempfile.TemporaryFile("w+", encoding="utf-8"))

    # json.dumps() would take longer than the model does, so the long lists are written by hand.

    def level(self, level: Level) -> None:
        time, ma, state, dimming, changes, train, peak = level
        step = None if ma is None else self._step_at(ma)
        frequency, duty = dimming or (None, None)
        self._level_lines.write(
            f'{{"time": {time!r}, "ma": {_number(ma)}, "state": "{state}", '
            f'"step": {_number(step)}, "frequency": {_number(frequency)}, "duty": {_number(duty)}, '
            f'"changes": {changes}, "train": {round(train, 9)!r}, "peak_ma": {_number(peak)}}}\n'
        )

    def flag(self, time: float, pin: str, active: bool) -> None:
        self._flag_lines.write(json.dumps({"time": time, "pin": pin, "active": active}) + "\n")

    def finding(self, found: Violation, grade: Grade) -> None:
        super().finding(found, grade)
        self._found[grade, found.rule].write(
            f'{found.time!r} {{"time": {found.time!r}, "rule": {_string(found.rule)}, '
            f'"measured": {_number(found.measured)}, "limit": {_number(found.limit)}, '
            f'"unit": "{found.unit}", "count": {found.count}, '
            f'"section": {_string(found.section or None)}}}\n'
        )

    def _findings(self, grade: Grade) -> Iterator[str]:
        spools = [_rewound(spool) for (kind, _), spool in self._found.items() if kind == grade]
        for line in heapq.merge(*spools, key=lambda line: float(line.partition(" ")[0])):
            yield line.partition(" ")[2]

    def write_json(self, out: IO[str], facts: dict[str, Any]) -> None:
        head = json.dumps({"chip": self._part, "result": self.causes.result()} | facts, indent=2)
        out.write(head.removesuffix("\n}"))
        lists = {"levels": _rewound(self._level_lines), "flags": _rewound(self._flag_lines)}
        lists |= {grade.name.lower(): self._findings(grade) for grade in Grade}
        for name, lines in lists.items():
            out.write(f',\n  "{name}": [')
            lead = "\n    "
            while batch := "".join(islice(lines, 1000)):
                out.write(lead + batch[:-1].replace("\n", ",\n    "))
                lead = ",\n    "
            out.write("\n  ]" if "," in lead else "]")
        out.write("\n}\n")


def _number(value: float | None) -> str:
    return "null" if value is None else repr(value)


def _rewound(spool: IO[str]) -> Iterator[str]:
    spool.seek(0)
    return iter(spool)
