"""`time` and `asyncio` on the mock's clock, with MicroPython's additions."""

import asyncio
import math
import selectors
import time
from types import ModuleType
from typing import Any

from leddrv.host.simulate.modules import module
from leddrv.mock import MockHAL

_WRAP = 2**30


class _Selector(selectors.SelectSelector):
    """Waits by moving the clock."""

    def __init__(self, hal: MockHAL) -> None:
        super().__init__()
        self._hal = hal

    def select(self, timeout: float | None = None) -> list[Any]:
        if timeout is None or timeout > 0:
            self._hal.advance(math.ceil((timeout or 3600) * 1e6) / 1e6)
        return []


class Loop(asyncio.SelectorEventLoop):
    def __init__(self, hal: MockHAL) -> None:
        self._hal = hal
        self._failed: list[asyncio.Task[Any]] = []
        super().__init__(_Selector(hal))

    def time(self) -> float:
        return self._hal.now

    def create_task(self, coro: Any, **options: Any) -> "asyncio.Task[Any]":
        task = super().create_task(coro, **options)
        task.add_done_callback(self._note)
        return task

    def _note(self, task: "asyncio.Task[Any]") -> None:
        if _unheard(task):
            self._failed.append(task)

    def lost_errors(self) -> list[BaseException]:
        """What tasks have raised, with no one to await them."""
        return [error for task in self._failed if _unheard(task) and (error := task.exception())]


def _unheard(task: "asyncio.Task[Any]") -> bool:
    """asyncio's public way to say so is a log line, once the task is garbage."""
    return bool(task._log_traceback)  # noqa: SLF001


def clocks(hal: MockHAL) -> tuple[dict[str, ModuleType], Loop]:
    """The modules, and the one event loop behind them, as a board has."""
    began = time.time()
    loop = Loop(hal)

    def now_ns() -> int:
        return round(hal.now * 1e9)

    virtual_time = module(
        "time",
        __getattr__=lambda name: getattr(time, name),
        sleep=hal.advance,
        sleep_ms=lambda ms: hal.advance(max(0, ms) / 1e3),
        sleep_us=lambda us: hal.advance(max(0, us) / 1e6),
        time=lambda: began + hal.now,
        time_ns=lambda: int(began * 1e9) + now_ns(),
        monotonic=lambda: hal.now,
        perf_counter=lambda: hal.now,
        monotonic_ns=now_ns,
        perf_counter_ns=now_ns,
        ticks_ms=lambda: now_ns() // 10**6 % _WRAP,
        ticks_us=lambda: now_ns() // 10**3 % _WRAP,
        ticks_add=lambda ticks, delta: (ticks + delta) % _WRAP,
        ticks_diff=lambda end, start: (end - start + _WRAP // 2) % _WRAP - _WRAP // 2,
    )
    virtual_asyncio = module(
        "asyncio",
        __getattr__=lambda name: getattr(asyncio, name),
        run=loop.run_until_complete,
        create_task=loop.create_task,
        get_event_loop=lambda: loop,
        new_event_loop=lambda: loop,
        sleep_ms=lambda ms: asyncio.sleep(ms / 1e3),
    )
    modules = {"time": virtual_time, "asyncio": virtual_asyncio}
    return {**modules, **{"u" + name: made for name, made in modules.items()}}, loop
