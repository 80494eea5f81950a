"""Runs a script on a bench, without the command line."""

import textwrap
from functools import partial
from types import ModuleType, SimpleNamespace

import pytest

from leddrv.host import boards
from leddrv.host.simulate.script import run_script
from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.circuit import PARTS

HEADER = "import time, wiring; from leddrv import *\n"


@pytest.fixture
def run(tmp_path):
    """presses: (pin, from, to). faults: (name, from, length). The script starts on line 2."""

    def run(source, board="pico", seconds=3, presses=(), faults=(), analog=None):
        wiring = ModuleType("wiring")
        exec(boards.find(board or "pico").read_text(), vars(wiring))
        bench = Bench({part: getattr(wiring, part) for part in PARTS}, board)
        for pin, start, end in presses:
            bench.at(start, partial(bench.press, pin))
            bench.at(end, partial(bench.release, pin))
        for fault, start, length in faults:
            bench.at(start, partial(bench.start_fault, None, fault, length))
        for pin, points in (analog or {}).items():
            bench.set_analog(pin, points)
        (tmp_path / "main.py").write_text(HEADER + textwrap.dedent(source).lstrip("\n"))
        outcome = run_script(tmp_path / "main.py", wiring, bench, seconds)
        return SimpleNamespace(
            **vars(outcome),
            bench=bench,
            chip=bench.chips[0].model if bench.chips else None,
            lines=[line for _, line in outcome.printed],
            ms=[round(ns / 1e6) for ns, _ in outcome.printed],
            cause=(outcome.error or "").rpartition("\n")[2],
        )

    return run
