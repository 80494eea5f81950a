"""Finds the loop or `await` that a script cannot leave, as a stand-in's answer never changes."""

import ast
import asyncio
import dis
import functools
import inspect
import linecache
import os
import traceback
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import dropwhile, islice, takewhile
from types import FrameType
from typing import Any

from leddrv.host.virtual.tracebacks import (
    is_installed,
    is_ours,
    is_the_scripts,
    stopped_here,
)

_STAND_INS = os.path.dirname(__file__)
_Node = ast.expr | ast.stmt


@dataclass
class Wait:
    loop: range  # its lines
    since_ns: int
    message: str
    traceback: str

    @classmethod
    def at(cls, frame: FrameType, loop: range, name: str, now_ns: int) -> "Wait":
        reason = f"still waits for {name} when time is up: a stand-in's answer never changes"
        message = f"{frame.f_code.co_filename}:{frame.f_lineno}: {reason}"
        return cls(loop, now_ns, message, stopped_here(f"it {reason}"))


class Waits:
    """The running loops that end only if a stand-in's answer changes."""

    def __init__(self) -> None:
        self.reads: dict[asyncio.Future[None], Wait] = {}  # those that are being awaited
        self._open: dict[FrameType, Wait] = {}
        self._deciding_lines = functools.cache(_deciding_lines)  # a file may change between runs

    def ask(self, name: str, now_ns: int) -> None:
        """The script is using an answer of this stand-in."""
        for frame in _askers():
            if frame not in self._open and (loop := self._loop_decided_at(frame)):
                self._open[frame] = Wait.at(frame, loop, name, now_ns)
                frame.f_trace = frame.f_trace or self.step  # a library's frames have no tracer

    async def read(self, name: str, now_ns: int) -> None:
        """The script awaits input from this stand-in, and none will come."""
        never = asyncio.get_running_loop().create_future()
        if frame := next(_askers(), None):  # with none, wait_for() awaits it, and will time out
            self.reads[never] = Wait.at(frame, range(0), name, now_ns)
        try:
            await never
        finally:
            self.reads.pop(never, None)

    def _loop_decided_at(self, frame: FrameType) -> range | None:
        deciders = self._deciding_lines(frame.f_code.co_filename).get(frame.f_lineno, ())
        return next((loop for node, loop in deciders if _is_at(frame, node)), None)

    def step(self, frame: FrameType, event: str, arg: Any) -> Any:
        """A trace function, which forgets a loop once it is left."""
        if frame in self._open:
            if event == "return":
                left = not _is_suspended(frame)
            elif event == "exception":
                left = arg[0].__name__ == "CancelledError"
            else:
                left = frame.f_lineno not in self._open[frame].loop
            if left:
                del self._open[frame]
        return self.step

    def endless(self, now_ns: int) -> Wait | None:
        """The loop that has waited longest, if for a second, or for half of a shorter run."""
        long = (w for w in self._open.values() if now_ns - w.since_ns >= min(10**9, now_ns // 2))
        return next(long, None)


def _askers() -> Iterator[FrameType]:
    """The frames that an answer can reach. That of a callback or a task ends at leddrv."""
    frames = (frame for frame, _ in traceback.walk_stack(inspect.currentframe()))
    outside = dropwhile(lambda frame: frame.f_code.co_filename.startswith(_STAND_INS), frames)
    return takewhile(lambda frame: not is_ours(frame.f_code.co_filename), outside)


def _is_at(frame: FrameType, node: _Node) -> bool:
    """Tells a loop's test from a body on the same line. Python 3.10 knows no columns."""
    positions: Iterable[Any] = getattr(frame.f_code, "co_positions", tuple)()
    line, _, column, _ = next(islice(positions, frame.f_lasti // 2, None), [None] * 4)
    return column is None or (line, column) < (node.end_lineno, node.end_col_offset)


def _is_suspended(frame: FrameType) -> bool:
    returns = dis.opname[frame.f_code.co_code[frame.f_lasti]].startswith("RETURN")
    return bool(frame.f_code.co_flags & inspect.CO_COROUTINE) and not returns


def _deciding_lines(file: str) -> dict[int, list[tuple[_Node, range]]]:
    """By line: what has a say in whether a `while` loop ends, and that loop's lines."""
    if not (is_the_scripts(file) or is_installed(file)):
        return {}
    linecache.checkcache(file)
    found: dict[int, list[tuple[_Node, range]]] = {}
    for loop in ast.walk(ast.parse("".join(linecache.getlines(file)))):
        if isinstance(loop, ast.While):
            for node in _deciders(loop):
                for line in _lines(node):
                    found.setdefault(line, []).insert(0, (node, _lines(loop)))  # innermost first
    return found


def _deciders(loop: ast.While) -> Iterator[_Node]:
    """The loop's own test, those before a break or a return, and what fills their variables."""
    tests = [] if isinstance(loop.test, ast.Constant) else [loop.test]
    for node in ast.walk(loop):
        if isinstance(node, ast.If):
            if any(isinstance(step, (ast.Break, ast.Return)) for step in node.body + node.orelse):
                tests.append(node.test)
    yield from tests
    tested = {ast.unparse(part) for test in tests for part in ast.walk(test)}
    for node in ast.walk(loop):
        if isinstance(node, ast.Assign) and tested & set(map(ast.unparse, node.targets)):
            yield node
        if isinstance(node, ast.Call) and ast.unparse(node.func).endswith("into"):
            if tested & set(map(ast.unparse, node.args)):
                yield node


def _lines(node: _Node) -> range:
    return range(node.lineno, (node.end_lineno or node.lineno) + 1)
