"""machine.deepsleep, after ports/rp2/modmachine.c and ports/esp32/modmachine.c."""

from typing import NoReturn

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.modules.arguments import integer

DEEPSLEEP = 4


def deepsleep(bench: Bench, time_ms: int | None = None, /) -> NoReturn:
    seconds = None if time_ms is None else max(0, integer(time_ms)) / 1e3
    # rp2's is a light sleep and then a reset. A board that is not named may be one.
    bench.deep_sleep(seconds if bench.target.port in ("rp2", None) else 0)
