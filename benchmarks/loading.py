"""What it costs to load a driver, each time on a freshly booted board. Rows of device.py."""

from bisect import bisect_left
from contextlib import closing
from typing import NamedTuple

from leddrv.host.deploy import build
from tests import released
from tests.emulator import Pico, deployed, runtime_of

BASELINE = "4cf440b"  # a program that uses no later option must cost no more than it did there
MOST_HEAP = 23_000
SETS = 100
CONSTRUCT = {
    "BD1601MUV": "en=2",
    "BD6581GU": "rstb=3, pwmpow=4, pwmdrv=6",
    "BD9206EFV": "stby=7, en=8",
    "BD81A44": "en=11, pwm=12, fail1=14, fail2=15",
}
LIGHTS = {"BD1601MUV": 2, "BD6581GU": 6, "BD9206EFV": 8, "BD81A44": 11}  # the last pin to rise


class Row(NamedTuple):
    what: str
    baseline: str
    ours: str
    result: str
    target: str | None  # None where this runtime has none
    met: bool


class Start(NamedTuple):
    light_ms: float
    heap: int
    growth: int
    fade_ms: float


def last_release(runtime):
    return released.deployed(BASELINE, runtime)


def start(image, files, part):
    with closing(Pico(image, files)) as pico:
        began, lit, fading = pico.run(f"""
            import gc
            def used():
                gc.collect()
                return gc.mem_alloc()
            def sets(light):
                for n in range({SETS}):
                    light.brightness = 0.2 + 0.7 * n / {SETS}
            before = constructed = warm = later = light = 0
            before = used()
            mark()
            from leddrv import {part}
            light = {part}({CONSTRUCT[part]}, brightness=0.5)
            constructed = used()
            sets(light)
            warm = used()
            sets(light)
            later = used()
            mark((constructed - before, later - warm))
            light.start_fade(1, 1)
            mark()
        """)
    rose = next(time for time, gpio, level in pico.edges if gpio == LIGHTS[part] and level)
    return Start((rose - began.time_ns) / 1e6, *lit.value, (fading.time_ns - lit.time_ns) / 1e6)


def start_rows(image):
    runtime = runtime_of(image)
    for part in CONSTRUCT:
        old, new = (start(image, files(runtime), part) for files in (last_release, deployed))
        ratio = new.light_ms / old.light_ms
        most_heap = min(old.heap, MOST_HEAP) if runtime == "micropython" else old.heap
        for what, unit, figures, result, target, met in (
            (f"{part}, import to light", "ms", "light_ms", f"{ratio:.2f} times", "1.0", ratio <= 1),
            ("  heap", "B", "heap", "", f"{most_heap} B", new.heap <= most_heap),
            (f"  growth over {SETS} sets", "B", "growth", "", "0 B", new.growth <= 0),
            ("  the first start_fade()", "ms", "fade_ms", "", "40 ms", new.fade_ms <= 40),
        ):
            both = (f"{getattr(each, figures):.0f} {unit}" for each in (old, new))
            has_target = runtime == "micropython" or figures != "fade_ms"
            yield Row(what, *both, result, target if has_target else None, met)


def starts_in(image, files, part, free):
    """Whether a light starts when all but this many bytes of the heap are taken."""
    with closing(Pico(image, files)) as pico:
        (mark,) = pico.run(f"""
            import gc
            gc.collect()
            taken, spare = [], gc.mem_free() - {free}
            while spare > 200:
                taken.append(bytearray(spare // 2))
                spare = gc.mem_free() - {free}
            try:
                from leddrv import {part}
                lit = {part}({CONSTRUCT[part]}, brightness=0.5).is_on
            except MemoryError:
                lit = False
            taken = None
            mark(lit)
        """)
    return mark.value


def least_heap_rows(image):
    """To 2 kB: each chip as deployed, and the largest in the other forms."""
    runtime = runtime_of(image)
    cases = [(part, "as deployed", deployed(runtime)) for part in CONSTRUCT]
    if runtime == "micropython":
        built = {f"lib/leddrv/{name}": text for name, text in build.joined(runtime).items()}
        cases.append(("BD81A44", "built .py", built))
    cases.append(("BD81A44", "source", deployed(runtime, "source")))
    sizes = range(16_000, 128_000, 2000)
    for part, form, files in cases:
        place = bisect_left(sizes, True, key=lambda free: starts_in(image, files, part, free))  # noqa: B023
        yield Row(f"least heap, {part}, {form}", "", f"{sizes[place]} B", "", None, True)
