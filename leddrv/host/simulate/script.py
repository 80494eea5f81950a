"""Runs a device script on a Bench, until it ends or its time is up."""

import asyncio
import dis
import functools
import io
import sys
import threading
from contextlib import redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from types import CodeType, FrameType, ModuleType, SimpleNamespace
from typing import Any, NoReturn, cast
from unittest.mock import patch

import leddrv.hal.pause  # noqa: F401 (it must see the real asyncio)
from leddrv.host.errors import UserError
from leddrv.host.simulate.clocks import Loop, clocks
from leddrv.host.simulate.drivers import drivers_on
from leddrv.host.virtual.bench import Bench, DeepSleepRequest
from leddrv.host.virtual.compiler import NO_ANNOTATIONS
from leddrv.host.virtual.imports import imports_of
from leddrv.host.virtual.outside import confine, threads_guarded, waits_simulated
from leddrv.host.virtual.tracebacks import is_the_scripts, script_traceback, stopped_here

_FREE_LINES = 10  # that a script may run between two writes or sleeps, without time passing
_NATIVE_LINE_NS = 1000
_PWM_DELAY_NS = 10**8  # a new duty waits for the end of the period


@dataclass
class Outcome:
    printed: list[tuple[int, str]] = field(default_factory=list)  # (nanoseconds, line)
    stopped: bool = False  # its time ran out
    error: str | None = None  # the script's own traceback, or why it was stopped
    warnings: list[str] = field(default_factory=list)
    stand_ins: list[str] = field(default_factory=list)


def compile_file(path: Path, flags: int = 0) -> CodeType:
    try:
        return cast(CodeType, compile(path.read_bytes(), str(path), "exec", flags))
    except (SyntaxError, ValueError) as error:
        line = getattr(error, "lineno", None) or 1
        raise UserError(f"{path}:{line}: {getattr(error, 'msg', error)}") from None


class _Output(io.TextIOBase):
    def __init__(self, bench: Bench, lines: list[tuple[int, str]]) -> None:
        self._bench, self._lines, self._rest = bench, lines, ""

    def write(self, text: str) -> int:
        *whole, self._rest = (self._rest + text).split("\n")
        self._lines += [(self._bench.now_ns, line) for line in whole]
        return len(text)

    def finish(self) -> None:
        if self._rest:
            self.write("\n")


def _tracer(bench: Bench) -> Any:
    """Makes the script's own lines cost time once it spins, so that a busy loop comes to an end."""
    state = SimpleNamespace(busy_ns=-1, lines=0)

    def on_line(frame: FrameType, event: str, arg: Any) -> Any:
        bench.waits.step(frame, event, arg)
        if state.busy_ns != bench.busy_ns:
            state.busy_ns, state.lines = bench.busy_ns, 0
        state.lines += 1
        if state.lines > _FREE_LINES:
            cost_ns = bench.step()
            if frame.f_code in bench.native_code:  # one step pays for many of its lines
                state.lines = _FREE_LINES + 1 - cost_ns // _NATIVE_LINE_NS
            frame.f_locals  # noqa: B018 (or Python 3.10 undoes what a callback did to a nonlocal)
        return on_line

    def on_call(frame: FrameType, event: str, arg: Any) -> Any:
        if frame.f_code is threading.Condition.wait.__code__:  # as in queue.get()
            bench.halt("a wait for another thread is not simulated")
        if not is_the_scripts(frame.f_code.co_filename):
            return None
        frame.f_trace = on_line
        frame.f_trace_opcodes = _spins_in_place(frame.f_code)
        return on_line

    return on_call


@functools.cache
def _spins_in_place(code: CodeType) -> bool:
    """`while True: pass` on one line is a jump to itself, which gives no line event."""
    return any("JUMP" in op.opname and op.argval == op.offset for op in dis.get_instructions(code))


def _endless_wait(bench: Bench, loop: Loop) -> str | None:
    """An error if a wait for a stand-in stalled the light; a warning if the light went on."""
    if wait := bench.waits.endless(bench.now_ns):
        lately_ns = (wait.since_ns + bench.now_ns) // 2
    elif loop.is_stuck and (wait := next(iter(bench.waits.reads.values()), None)):
        lately_ns = wait.since_ns + _PWM_DELAY_NS
    else:
        return None
    if not any(ns > lately_ns and bench.reaches_a_chip(pin) for ns, pin, *_ in bench.events):
        return wait.traceback
    bench.warn(wait.message)
    return None


def _import_hint(error: BaseException, folder: Path) -> str:
    """A line to follow the traceback, if the board may have a module that this computer lacks."""
    if not (isinstance(error, ImportError) and error.name):
        return ""
    top = error.name.partition(".")[0]
    patterns = (f"{lib}{top}{end}.mpy" for lib in ("", "lib/") for end in ("", "/**/*"))
    if compiled := [file for pattern in patterns for file in sorted(folder.glob(pattern))]:
        return f"\n{compiled[0]} runs only on a board: use its .py source, or give --stand-in {top}"
    is_unknown = str(error) == f"No module named {top!r}"
    return f"\nif your firmware has it built in, give --stand-in {top}" * is_unknown


def run_script(path: Path, wiring: ModuleType | None, bench: Bench, seconds: float) -> Outcome:
    code = compile_file(path, NO_ANNOTATIONS if bench.target.is_firmware else 0)
    outcome = Outcome(warnings=bench.warnings, stand_ins=bench.unseen.stand_ins)
    over = threading.Event()
    modules, loop = clocks(bench)

    def finish() -> None:
        sys.settrace(None)
        bench.interrupts.stop()
        over.set()

    def park() -> NoReturn:
        """Hold the script's thread for good: an exception could be caught, or switch it off."""
        finish()
        while True:
            threading.Semaphore(0).acquire()  # an Event would wait in simulated time

    def stop() -> None:
        if not over.is_set():
            outcome.stopped = True
            park()

    def halt(reason: str) -> NoReturn:
        outcome.error = stopped_here(reason)
        park()

    def main() -> None:
        asyncio.set_event_loop(loop)
        confine(bench)
        sys.settrace(_tracer(bench))
        try:
            exec(code, {"__name__": "__main__", "__file__": str(path)})
            if "micropython" in bench.target.runtimes:
                bench.run_callbacks()
        except DeepSleepRequest as request:
            bench.held.update(request.preserved)
            bench.deep_sleep()
        except SystemExit as end:
            outcome.error = script_traceback(end) if end.code else None
        except BaseException as error:
            outcome.error = script_traceback(error) + _import_hint(error, path.parent)
            if isinstance(error, ImportError) and error.name == "wiring" and not wiring:
                outcome.error = f"{path} imports wiring: give --wiring a file or a board's name"
        loop.set_exception_handler(lambda *_: None)  # tasks that it left behind end with it
        loop.close()
        finish()

    bench.at(seconds, stop)
    output = _Output(bench, outcome.printed)
    imports = imports_of(bench, path.resolve().parent, {**modules, "wiring": wiring})
    with (
        patch.multiple(bench, halt=halt, end=park),
        drivers_on(bench),
        imports,
        threads_guarded(),
        waits_simulated(),
        patch.object(sys, "argv", [str(path)]),
        redirect_stdout(output),
    ):
        threading.Thread(target=main, daemon=True).start()
        over.wait()
    output.finish()
    if outcome.stopped:
        outcome.error = _endless_wait(bench, loop)
    errors = [*bench.interrupts.errors, *filter(None, [outcome.error])]
    errors += [f"a task failed:\n{script_traceback(lost)}" for lost in loop.lost_errors()[:1]]
    bench.review_pins()
    if refusal := bench.unseen.refusal:  # even if the script caught it
        reason = refusal.rpartition("\n")[2]
        errors = [*(error for error in errors if not error.endswith(reason)), refusal]
    outcome.error = "\n".join(errors) or None
    return outcome
