"""`time` and `asyncio` on the mock's clock, as the board has them."""

import asyncio
import math
import selectors
import sys
import time
from collections.abc import Callable, Generator
from functools import partial
from types import ModuleType
from typing import Any, NamedTuple, NoReturn

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.modules.arguments import integer
from leddrv.host.virtual.modules.base import missing, module
from leddrv.host.virtual.tracebacks import is_the_scripts

_WRAP = 2**30
# What would wait in real time, or read the real clock
_REAL = ("open_", "start_", "create_subprocess", "to_thread", "Runner", "clock_", "process_time")
# What each has: MicroPython 1.28.0, and CircuitPython 10.2.1 with Adafruit's asyncio 3.1.1
_ASYNCIO = """CancelledError Event Lock Loop StreamReader StreamWriter Task ThreadSafeFlag
    TimeoutError create_task current_task gather get_event_loop new_event_loop open_connection run
    sleep sleep_ms start_server wait_for wait_for_ms"""
_ON_FIRMWARE = {
    "time": {
        "micropython": """gmtime localtime mktime sleep sleep_ms sleep_us ticks_add ticks_cpu
            ticks_diff ticks_ms ticks_us time time_ns""",
        "circuitpython": "localtime mktime monotonic monotonic_ns sleep struct_time time",
    },
    "asyncio": {"micropython": _ASYNCIO, "circuitpython": f"{_ASYNCIO} get_running_loop"},
}


class _Selector(selectors.SelectSelector):
    """Waits by moving the clock, until a callback may have given a task work."""

    def __init__(self, hal: Bench) -> None:
        super().__init__()
        self._hal = hal
        self.is_stuck = False

    def select(self, timeout: float | None = None) -> list[Any]:
        self.is_stuck = timeout is None and self._hal.interrupts.is_idle
        if timeout is None or timeout > 0:
            self._hal.wait_for_interrupt(math.ceil((timeout or 3600) * 1e6) / 1e6)
        return []


class Loop(asyncio.SelectorEventLoop):
    def __init__(self, hal: Bench) -> None:
        self._hal = hal
        self._failed: list[asyncio.Task[Any]] = []
        self._waiter = _Selector(hal)
        super().__init__(self._waiter)

    @property
    def is_stuck(self) -> bool:
        """Whether every task waits, and neither time nor a callback can wake one."""
        return self._waiter.is_stuck

    def time(self) -> float:
        return self._hal.now

    def create_task(self, coro: Any, **options: Any) -> "asyncio.Task[Any]":
        task = super().create_task(coro, **options)
        task.add_done_callback(self._note)
        return task

    def run_in_executor(self, *args: Any) -> NoReturn:  # type: ignore[override]
        self._hal.refuse("a thread, by run_in_executor(),")

    def add_signal_handler(self, *args: Any) -> None:  # type: ignore[override]
        self._hal.use_stand_in("asyncio's signal handlers")

    def remove_signal_handler(self, sig: int) -> bool:
        return False

    def _note(self, task: "asyncio.Task[Any]") -> None:
        if _unheard(task):
            self._failed.append(task)

    def lost_errors(self) -> list[BaseException]:
        """What tasks have raised, with no one to await them."""
        return [error for task in self._failed if _unheard(task) and (error := task.exception())]


def _unheard(task: "asyncio.Task[Any]") -> bool:
    """asyncio's public way to say so is a log line, once the task is garbage."""
    return bool(task._log_traceback)  # noqa: SLF001


class _ThreadSafeFlag(asyncio.Event):
    """MicroPython's way from a callback to a task. A wait clears it."""

    async def wait(self) -> Any:
        await super().wait()
        self.clear()


class _Sleep:
    """Firmware's sleep() is no coroutine: it can be awaited, but cannot become a task."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds

    def __await__(self) -> Generator[Any, None, None]:
        return asyncio.sleep(self._seconds).__await__()


class _Time8(NamedTuple):
    """MicroPython's time tuple, for a script whose runtime is only a guess."""

    tm_year: int
    tm_mon: int
    tm_mday: int
    tm_hour: int
    tm_min: int
    tm_sec: int
    tm_wday: int
    tm_yday: int


def _script_asks() -> bool:
    """Whether the function that asks this was called by the script, and not by a library."""
    caller = sys._getframe(2)  # noqa: SLF001 (documented, despite its name)
    return is_the_scripts(caller.f_code.co_filename)


def _nine(moment: Any) -> time.struct_time:
    """From either runtime's time tuple."""
    if isinstance(moment, time.struct_time):
        return moment
    return time.struct_time((*moment, -1) if len(moment) == 8 else moment)


def _as_on_board(hal: Bench, real: ModuleType, members: dict[str, Any]) -> ModuleType:
    """The real module with these members, of which the script sees those that its board has.

    Libraries see them all, as the PC's own may be first imported during a run.
    """
    on_board = None
    if hal.target.is_firmware:
        tables = [_ON_FIRMWARE[real.__name__][runtime] for runtime in hal.target.runtimes]
        on_board = " ".join(tables).split()

    def member(name: str) -> Any:
        if on_board and name not in on_board and name[0] != "_" and _script_asks():
            raise AttributeError(f"module {real.__name__!r} has no attribute {name!r}")
        if name in members:
            return members[name]
        if name.startswith(_REAL):
            missing(hal, real.__name__, name)
        return getattr(real, name)

    public = [name for name in on_board or members if not name.startswith(_REAL)]
    return module(hal, real.__name__, __getattr__=member, __all__=public)


def _time(hal: Bench) -> ModuleType:
    wall, runtimes = hal.wall_clock, hal.target.runtimes

    def now_ns() -> int:
        return round(hal.now * 1e9)

    def sleep(seconds: float) -> None:
        """Firmware sleeps for whole milliseconds."""
        if runtimes == {"micropython"}:
            seconds = max(0, int(seconds * 1000 + 1e-6)) / 1000
        elif runtimes == {"circuitpython"}:
            seconds = round(seconds, 3)
        hal.advance(seconds)

    def as_tuple(convert: Callable[..., time.struct_time], at: float | None = None) -> Any:
        moment = convert(at)
        if not _script_asks():
            return moment
        if runtimes == {"micropython"}:
            return moment[:8]
        return _Time8(*moment[:8]) if hal.imported & {"machine", "board"} == {"machine"} else moment

    def strftime(form: str, moment: Any = None) -> str:
        return time.strftime(form, _nine(moment or wall.localtime()))

    members = {
        "sleep": sleep,
        "time": lambda: wall.time_ns() // 10**9 if hal.target.is_firmware else wall.time_ns() / 1e9,
        "time_ns": wall.time_ns,
        # Like the built-in ones, these must not become methods: logging keeps one in a class.
        "localtime": staticmethod(partial(as_tuple, wall.localtime)),
        "gmtime": staticmethod(partial(as_tuple, wall.gmtime)),
        "mktime": lambda moment: wall.mktime(_nine(moment)),
        "strftime": strftime,
        "monotonic": lambda: hal.now,
        "perf_counter": lambda: hal.now,
        "monotonic_ns": now_ns,
        "perf_counter_ns": now_ns,
    }
    if "micropython" in runtimes:
        members |= {
            "sleep_ms": lambda ms: hal.advance(max(0, integer(ms)) / 1e3),
            "sleep_us": lambda us: hal.advance(max(0, integer(us)) / 1e6),
            "ticks_ms": lambda: now_ns() // 10**6 % _WRAP,
            "ticks_us": lambda: now_ns() // 10**3 % _WRAP,
            "ticks_cpu": lambda: now_ns() // 10**3 % _WRAP,
            "ticks_add": _ticks_add,
            "ticks_diff": lambda end, start: (end - start + _WRAP // 2) % _WRAP - _WRAP // 2,
        }
    return _as_on_board(hal, time, members)


def _ticks_add(ticks: int, delta: int) -> int:
    if abs(integer(delta)) >= _WRAP // 2:
        raise OverflowError("ticks interval overflow")
    return (ticks + delta) % _WRAP


def _coroutine(given: Any) -> Any:
    """What firmware's asyncio can make a task of, in a form that the PC's takes too."""
    if asyncio.isfuture(given):  # what gather() gives, which is a coroutine there

        async def result() -> Any:
            return await given

        return result()
    if not hasattr(given, "send"):
        raise TypeError("coroutine expected")
    return given


def _asyncio(hal: Bench, loop: Loop) -> ModuleType:
    def task(given: Any) -> Any:
        return given if asyncio.isfuture(given) else _coroutine(given)

    def sleep_ms(ms: int) -> Any:
        whole = hal.target.runtimes == {"micropython"}
        return members["sleep"]((integer(ms) if whole else ms) / 1e3)

    members: dict[str, Any] = {
        "run": loop.run_until_complete,
        "create_task": loop.create_task,
        "get_event_loop": lambda: loop,
        "new_event_loop": lambda: loop,
        "sleep": asyncio.sleep,
        "sleep_ms": sleep_ms,
        "wait_for": asyncio.wait_for,
        "wait_for_ms": lambda given, ms: members["wait_for"](given, ms / 1e3),
        "ThreadSafeFlag": _ThreadSafeFlag,
        "Loop": loop,
    }
    if hal.target.is_firmware:
        members |= {
            "run": lambda coro: loop.run_until_complete(_coroutine(coro)),
            "create_task": lambda coro: loop.create_task(_coroutine(coro)),
            "gather": lambda *given, **options: asyncio.gather(*map(task, given), **options),
            "wait_for": lambda given, timeout: asyncio.wait_for(task(given), timeout),
            "sleep": _Sleep,
        }
    return _as_on_board(hal, asyncio, members)


def clocks(hal: Bench) -> tuple[dict[str, ModuleType], Loop]:
    """The modules, and the one event loop behind them, as a board has."""
    loop = Loop(hal)
    modules = {"time": _time(hal), "asyncio": _asyncio(hal, loop)}
    if "micropython" in hal.target.runtimes:
        modules |= {"utime": modules["time"], "uasyncio": modules["asyncio"]}
    return modules, loop
