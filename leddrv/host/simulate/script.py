"""Runs a device script on a Bench, until it ends or its time is up."""

import asyncio
import dis
import functools
import io
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import ExitStack, redirect_stdout
from dataclasses import dataclass, field
from pathlib import Path
from types import CodeType, FrameType, ModuleType, SimpleNamespace
from typing import Any
from unittest.mock import patch

import leddrv
import leddrv.hal.pause  # noqa: F401 (it must see the real asyncio)
from leddrv.host.errors import UserError
from leddrv.host.simulate.bench import PARTS, Bench
from leddrv.host.simulate.clocks import clocks
from leddrv.host.simulate.modules import hardware
from leddrv.host.simulate.tracebacks import script_traceback

_FREE_LINES = 10  # that a script may run between two writes or sleeps, without time passing
_LINE_NS = (2000, 100_000)  # each further line costs an eighth of the spin so far, within these


@dataclass
class Outcome:
    printed: list[tuple[int, str]] = field(default_factory=list)  # (nanoseconds, line)
    stopped: bool = False  # its time ran out
    error: str | None = None  # the script's own traceback, or why it was stopped
    warnings: list[str] = field(default_factory=list)


def compile_file(path: Path) -> CodeType:
    try:
        return compile(path.read_bytes(), str(path), "exec")
    except (SyntaxError, ValueError) as error:
        line = getattr(error, "lineno", None) or 1
        raise UserError(f"{path}:{line}: {getattr(error, 'msg', error)}") from None


def describe(error: BaseException, path: Path) -> str:
    """An exception in one line, with the last place in this file that it passed through."""
    frames = traceback.extract_tb(error.__traceback__)
    lines = [frame.lineno for frame in frames if frame.filename == str(path)]
    text = " ".join(str(error).split())
    return f"{path}{f':{lines[-1]}' if lines else ''}: {type(error).__name__}: {text}"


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


class _Tee:
    """Passes a DAC's values on to the model as well."""

    def __init__(self, *dacs: Any) -> None:
        self._dacs = dacs

    def _set(self, value: int) -> None:
        for dac in self._dacs:
            dac.value = value

    value = property(None, _set)


def _with_model(bench: Bench, part: str, construct: Callable[..., None]) -> Callable[..., None]:
    """Wrap a driver's constructor, so that it lands on the bench with a model behind it."""

    @functools.wraps(construct)
    def wrapper(light: Any, *args: Any, **arguments: Any) -> None:
        if arguments.get("hal") is None:
            named = {k: bench.find(v) if hasattr(v, "toggle") else v for k, v in arguments.items()}
            # A dry run first, so that the driver, and not the model, explains a bad argument.
            try:
                construct(object.__new__(type(light)), *args, **{**named, "hal": _Refusal()})
            except _Refusal:
                pass
            model = bench.meet(part, arguments)
            if arguments.get("dac") is not None:
                seen = bench.dac(arguments["dac_reference_v"], bits=16)
                seen.connect(model)
                named["dac"] = _Tee(arguments["dac"], seen)
            arguments = {**named, "hal": bench}
        construct(light, *args, **arguments)

    return wrapper


class _Refusal(Exception):
    """A back end that ends a constructor at its first look at a pin."""

    def find(self, *args: Any) -> None:
        raise self

    takes = find


def _tracer(bench: Bench, folder: Path) -> Any:
    """Makes the script's own lines cost time once it spins, so that a busy loop comes to an end."""
    state = SimpleNamespace(busy_ns=-1, lines=0)
    ours = Path(leddrv.__file__).parent

    @functools.cache
    def is_users(filename: str) -> bool:
        parents = Path(filename).resolve().parents
        library = ours in parents or "site-packages" in filename
        return folder in parents and not library and not filename.startswith("<")

    def on_line(frame: FrameType, event: str, arg: Any) -> Any:
        if state.busy_ns != bench.busy_ns:
            state.busy_ns, state.lines = bench.busy_ns, 0
        state.lines += 1
        if state.lines > _FREE_LINES:
            bench.spin(min(max((bench.now_ns - state.busy_ns) // 8, _LINE_NS[0]), _LINE_NS[1]))
        return on_line

    def on_call(frame: FrameType, event: str, arg: Any) -> Any:
        if not is_users(frame.f_code.co_filename):
            return None
        frame.f_trace = on_line
        frame.f_trace_opcodes = _spins_in_place(frame.f_code)
        return on_line

    return on_call


@functools.cache
def _spins_in_place(code: CodeType) -> bool:
    """`while True: pass` on one line is a jump to itself, which gives no line event."""
    return any("JUMP" in op.opname and op.argval == op.offset for op in dis.get_instructions(code))


def run_script(path: Path, wiring: ModuleType | None, bench: Bench, seconds: float) -> Outcome:
    code = compile_file(path)
    outcome, over = Outcome(), threading.Event()
    modules, loop = clocks(bench)
    modules |= hardware(bench)
    folder = path.resolve().parent

    def stop() -> None:
        # The script's thread is parked for good: an exception could be caught, or switch it off.
        if not over.is_set():
            outcome.stopped = True
            over.set()
            threading.Event().wait()

    def main() -> None:
        asyncio.set_event_loop(loop)
        sys.settrace(_tracer(bench, folder))
        try:
            exec(code, {"__name__": "__main__", "__file__": str(path)})
        except SystemExit as end:
            outcome.error = script_traceback(end) if end.code else None
        except BaseException as error:
            outcome.error = script_traceback(error)
            missing = error.name if isinstance(error, ImportError) else None
            if missing == "wiring" and not wiring:
                outcome.error = f"{path} imports wiring: give --wiring a file or a board's name"
            elif missing in modules:
                outcome.error = outcome.error.partition(" (unknown")[0] + ", as it is not simulated"
        sys.settrace(None)
        over.set()

    bench.at(seconds, stop)
    output = _Output(bench, outcome.printed)
    with ExitStack() as stack:
        for part in PARTS:
            driver = getattr(leddrv, part)
            wrapped = _with_model(bench, part, driver.__init__)
            stack.enter_context(patch.object(driver, "__init__", wrapped))
        stack.enter_context(patch.dict(sys.modules, modules, wiring=wiring))
        stack.enter_context(
            patch.object(sys, "path", [str(folder), str(folder / "lib"), *sys.path])
        )
        stack.enter_context(patch.object(sys, "dont_write_bytecode", True))
        stack.enter_context(redirect_stdout(output))
        threading.Thread(target=main, daemon=True).start()
        over.wait()
    output.finish()
    for lost in loop.lost_errors():
        outcome.error = outcome.error or f"a task failed:\n{script_traceback(lost)}"
    if not outcome.stopped:
        loop.set_exception_handler(lambda *_: None)  # tasks that it left behind end with it
        loop.close()
    return outcome
