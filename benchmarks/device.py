"""What the drivers cost on an emulated Pico, each figure beside its baseline from the same run.

    python -m benchmarks.device                           # every image, every row
    python -m benchmarks.device 1.24 --rows brightness start

Times are the emulator's, so only the ratios carry to a board.
"""

import argparse
import sys
from contextlib import closing
from itertools import pairwise
from pathlib import Path
from statistics import mean

from benchmarks.loading import BASELINE, CONSTRUCT, Row, last_release, least_heap_rows, start_rows
from tests.emulator import SOURCES, Pico, deployed, images, libraries, missing, runtime_of

EN = 2
STOPWATCH = 20  # a pin that is high while one update() runs
SETS = 100
UPDATES = 16
BUSY_MS = 400
VALUES = {
    "brightness": "x",
    "duty": "x",
    "current_ma": "50 * x",
    "brightness_u16": "int(65535 * x)",
}

# Each option, on a BD9206EFV. The DAC only keeps its value, so that no bus is timed.
OPTIONS = {
    "no option": "en=8",
    "max_ma": "en=8, max_ma=10",
    "three pins with trim": "en=(8, 10, 12), trim=(1, 0.95, 0.9)",
    "hybrid": "en=8, dac=dac, dac_reference_v=3.3, hybrid=True",
}

# What a user would write without leddrv
BY_HAND = {
    "micropython": """
        def edges(count):
            pin = machine.Pin(2, machine.Pin.OUT, value=0)
            sleep_ms(2)
            for _ in range(count):
                pin.value(0)
                pin.value(1)
            pin.value(0)
        pwm = machine.PWM(machine.Pin(16), freq=1000, duty_u16=0)
        def dim(x):
            y = ((x * 100 + 16) / 116) ** 3 if x > 0.08 else x * 100 / 903.3
            pwm.duty_u16(int(y * 65535))
    """,
    "circuitpython": """
        import pwmio
        def edges(count):
            with digitalio.DigitalInOut(board.GP2) as pin:
                pin.switch_to_output()
                sleep_ms(2)
                for _ in range(count):
                    pin.value = False
                    pin.value = True
        pwm = pwmio.PWMOut(board.GP16, frequency=1000)
        def dim(x):
            y = ((x * 100 + 16) / 116) ** 3 if x > 0.08 else x * 100 / 903.3
            pwm.duty_cycle = int(y * 65535)
    """,
}


def rises(pico):
    return [time for time, gpio, level in pico.edges if gpio == EN and level]


def train_us(pico, source):
    """From the edge that gives step 1 to the one that gives step 64."""
    pico.unwire()
    pico.run(source)
    times = rises(pico)
    assert len(times) == 64
    return (times[-1] - times[0]) / 1000


def wrong_light_nc(pico, source):
    """Current outside steps 2 to 3, times its duration, between leaving 3 and settling on 2."""
    pico.unwire()
    chip = pico.attach("bd1601muv", en=EN)
    pico.run(source)
    begin, end = rises(pico)[2] / 1e9, rises(pico)[-1] / 1e9
    levels = [(time, ma) for time, ma, _ in chip.levels if begin <= time <= end]
    assert (levels[0][1], levels[-1][1]) == (3 * 30 / 64, 2 * 30 / 64) and not chip.violations
    # The model goes dark only after 640 us. The real chip may at once, so charge the whole low.
    edges = [(time / 1e9, level) for time, gpio, level in pico.edges if gpio == EN]
    gaps = [(a, b) for (a, high), (b, _) in pairwise(edges) if not high and b - a > 640e-6]
    dark = sum(b - a for a, b in gaps if begin <= a < end)
    lit = sum(
        max(ma - levels[0][1], levels[-1][1] - ma) * (later - time)
        for (time, ma), (later, _) in pairwise(levels)
        if ma and not levels[-1][1] <= ma <= levels[0][1]
    )
    return (lit + dark * levels[-1][1]) * 1e6


def set_us(pico, statement, value="x", light="BD81A44(en=11, pwm=12, brightness=0.2)"):
    """One statement with a changing x, less the loop around it.

    value: makes the statement's x from a number that goes from 0.2 to 0.9.
    """
    pico.unwire()
    spans = []
    for body in ("pass", statement):
        before, after = pico.run(f"""
            def timed(light):
                values = [{value} for x in (0.2 + 0.7 * n / {SETS} for n in range({SETS}))]
                gc.collect()
                mark()
                for x in values:
                    {body}
                mark()
            with {light} as light:
                timed(light)
        """)
        spans.append(after.time_ns - before.time_ns)
    return (spans[1] - spans[0]) / SETS / 1000


def update_us(pico, start, gpio):
    """One update() of the 120 ms fade that `start` gives, less the stopwatch's own time."""
    pwm = pico.mcu.pwm.channels[gpio // 2 % 8]
    means, compares = [], []
    for body in ("pass", "fade.update()"):
        pico.unwire()
        compares.clear()
        source = f"""
            def timed(stopwatch):
                stopwatch.switch_to_output()
                gc.collect()
                fade = {start}
                fade.update()
                sleep_ms(30)  # jled's 8-bit curve starts too flat to change at every update
                for _ in range({UPDATES}):
                    sleep_ms(2)
                    stopwatch.value = True
                    {body}
                    stopwatch.value = False
                    mark()
            with digitalio.DigitalInOut(board.GP{STOPWATCH}) as stopwatch:
                timed(stopwatch)
        """
        pico.run(source, on_mark=lambda _: compares.append(pwm.cc))
        times = [time for time, pin, _ in pico.edges if pin == STOPWATCH]
        means.append(mean(fall - rise for rise, fall in zip(times[::2], times[1::2])))
    assert len(set(compares)) == UPDATES, f"an update wrote no new level: {compares}"
    return (means[1] - means[0]) / 1000


def background_row(pico, what, light, to, target):
    """Rounds of a busy loop alone, and in front of a background fade."""
    pico.unwire()
    (mark,) = pico.run(f"""
        import time
        def rounds():
            gc.collect()
            count, end = 0, time.ticks_add(time.ticks_ms(), {BUSY_MS})
            while time.ticks_diff(end, time.ticks_ms()) > 0:
                count += 1
            return count
        with leddrv.{light} as light:
            alone, start = rounds(), light.brightness
            fade = light.start_fade({to}, {BUSY_MS} / 800, background=True)
            shared = rounds()
            assert fade.update() and abs(light.brightness - start) > 0.5
        sleep_ms(30)
        mark((alone, shared))
    """)
    alone, shared = mark.value
    share = 1 - shared / alone
    figures = str(alone), str(shared), f"{share * 100:.1f} % of the time"
    return Row(what, *figures, target and f"{target * 100:.0f} %", not target or share < target)


def allocated(pico, light):
    """Bytes allocated on the way up through the lit levels and down again."""
    pico.unwire()
    (mark,) = pico.run(f"""
        def allocated(light):
            values = list(range(1, 65535, 1500)) + [65535, 65000, 40000, 5000, 1]
            light.brightness_u16 = 2
            assert light.is_on
            gc.collect()
            gc.disable()
            before = gc.mem_alloc()
            for n in values:
                light.brightness_u16 = n
            after = gc.mem_alloc()
            gc.enable()
            return after - before
        with leddrv.{light} as light:
            mark(allocated(light))
    """)
    return mark.value


def on_micropython(pico, target):
    return target if pico.runtime == "micropython" else None


def time_row(what, baseline_us, our_us, limit):
    ratio = our_us / baseline_us
    figures = f"{baseline_us:.0f} us", f"{our_us:.0f} us", f"{ratio:.2f} times as long"
    return Row(what, *figures, limit and str(limit), limit is None or ratio <= limit)


def wire_rows(pico):
    hand = train_us(pico, "edges(64)")
    ours = train_us(pico, "with BD1601MUV(en=2, engine='pio') as light: light.step = 64")
    figures = f"{hand:.0f} us", f"{ours:.1f} us", f"{hand / ours:.0f} times shorter"
    yield Row("step 1 to 64, PIO", *figures, on_micropython(pico, "50"), hand / ours >= 50)


def wrong_light_rows(pico):
    hand = wrong_light_nc(pico, "edges(66)")
    moves = "with BD1601MUV(en=2, engine='bitbang') as light: light.step = 3; light.step = 2"
    ours = wrong_light_nc(pico, moves)
    figures = f"{hand:.0f} nC", f"{ours:.0f} nC", f"1/{hand / ours:.0f}"
    yield Row("wrong light, 3 to 2", *figures, on_micropython(pico, "1/10"), ours <= hand / 10)


def brightness_rows(pico):
    limit = {"micropython": 1.6, "circuitpython": 3.0}[pico.runtime]
    hand, ours = set_us(pico, "dim(x)"), set_us(pico, "light.brightness = x")
    yield time_row("brightness = x", hand, ours, limit)


def duty_rows(pico):
    hand = set_us(pico, "dim(x)")
    for name in "duty", "current_ma":
        ours = set_us(pico, f"light.{name} = x", VALUES[name])
        yield time_row(f"{name} = x", hand, ours, on_micropython(pico, 1.8))


def u16_rows(pico):
    for part in CONSTRUCT:
        what, target = f"brightness_u16, {part}", on_micropython(pico, "0 B")
        # MicroPython would store a name that it does not know as a plain attribute, for free.
        if pico.run(f"mark(hasattr(leddrv.{part}, 'brightness_u16'))")[0].value:
            no_start = ", start_ms=0" if part == "BD81A44" else ""
            size = allocated(pico, f"{part}({CONSTRUCT[part]}{no_start})")
            yield Row(what, "", f"{size} B", "", target, size == 0)
        else:
            yield Row(what, "", "absent", "", target, False)


def fade_rows(pico):
    if pico.runtime == "circuitpython":
        pico.run("from jled import JLed; led = JLed(board.GP18)")
        jled = update_us(pico, "led.fade_on(120)", 18)
        pico.run("led.deinit(); light = BD81A44(en=11, pwm=12, start_ms=0)")
        pico.run("def fade_in(): light.brightness = 0.2; return light.start_fade(1.0, 0.12)")
        ours = update_us(pico, "fade_in()", 12)
        pico.run("light.deinit()")
        yield time_row("a fade's update(), to jled", jled, ours, 0.6)


def background_rows(pico):
    if pico.runtime == "micropython":
        for part, start, to in ("BD81A44", 0.2, 1.0), ("BD1601MUV", 1.0, 0.2):
            light = f"{part}({CONSTRUCT[part]}, brightness={start})"
            yield background_row(pico, f"background fade, {part}", light, to, 0.05)


def call_rows(image):
    """Each way to set a level. Both releases get a fresh board, since the heap sways a time."""
    times = []
    for files in last_release, deployed:
        with closing(Pico(image, files(runtime_of(image)))) as pico:
            pico.run("import gc; from leddrv import BD81A44")
            times.append({name: set_us(pico, f"light.{name} = x", VALUES[name]) for name in VALUES})
    for name in VALUES:
        yield time_row(f"{name} = x, to {BASELINE}", times[0][name], times[1][name], 1.0)


def option_rows(image):
    for option, arguments in OPTIONS.items():
        light = f"BD9206EFV(stby=7, {arguments}, brightness=0.2)"
        with closing(Pico(image, deployed(runtime_of(image)))) as pico:
            (heap,) = pico.run(f"""
                import gc
                class DAC:
                    bits = 12
                    value = 0
                dac = DAC()
                before = light = None
                gc.collect()
                before = gc.mem_alloc()
                from leddrv import BD9206EFV
                with {light} as light:
                    gc.collect()
                    mark(gc.mem_alloc() - before)
                import leddrv
            """)
            level_us = set_us(pico, "light.brightness = x", light=light)
            size = allocated(pico, light)
            yield Row(f"{option}, heap", "", f"{heap.value} B", "", None, True)
            yield Row("  brightness = x", "", f"{level_us:.0f} us", "", None, True)
            target = None if option == "hybrid" else on_micropython(pico, "0 B")
            yield Row("  brightness_u16", "", f"{size} B", "", target, size == 0)
            if pico.runtime == "micropython":
                yield background_row(pico, "  background fade", light, 1.0, None)


ROWS = {
    "wire": wire_rows,
    "wrong-light": wrong_light_rows,
    "brightness": brightness_rows,
    "duty": duty_rows,
    "u16": u16_rows,
    "fade": fade_rows,
    "background": background_rows,
}
FRESH_ROWS = {  # these boot boards of their own
    "start": start_rows,
    "calls": call_rows,
    "options": option_rows,
    "least-heap": least_heap_rows,
}


def measure(image, names):
    if ROWS.keys() & names:
        files = deployed(runtime_of(image)) | libraries("circuitpython-jled")
        with closing(Pico(image, files)) as pico:
            pico.run(BY_HAND[pico.runtime])
            pico.run("import gc, leddrv; from leddrv import BD1601MUV, BD81A44")
            for name in filter(ROWS.get, names):
                yield from ROWS[name](pico)
    for name in filter(FRESH_ROWS.get, names):
        yield from FRESH_ROWS[name](image)


def choose_images(words):
    known = [image for runtime in SOURCES for image in images(runtime)]
    for runtime in SOURCES:
        if not words and not images(runtime):
            sys.exit(missing(runtime))
    chosen = []
    for word in words:
        found = [Path(word)] if Path(word).is_file() else [i for i in known if word in i.name]
        if not found:
            sys.exit(f"{word}: no such file, and no image has that in its name")
        chosen += found
    return chosen or known


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("images", nargs="*", help="a .uf2 file, or part of an image's name")
    names = [*ROWS, *FRESH_ROWS]
    parser.add_argument("--rows", nargs="+", choices=names, default=names)
    args = parser.parse_args()
    missed = False
    for image in choose_images(args.images):
        print(f"\n{image.name}\n{'':34}{'baseline':>10}{'leddrv':>10}")
        for row in measure(image, args.rows):
            verdict = f"target {row.target}: {'met' if row.met else 'MISSED'}" if row.target else ""
            line = f"{row.what:34}{row.baseline:>10}{row.ours:>10}  {row.result:20}{verdict}"
            print(line.rstrip(), flush=True)
            missed |= bool(row.target) and not row.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
