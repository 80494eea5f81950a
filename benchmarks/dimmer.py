"""What a Dimmer costs on top of a light, on an emulated Pico with the newest MicroPython.

python -m benchmarks.dimmer
"""

import sys
from contextlib import closing

from tests.emulator import Pico, missing, runnable

BUSY_MS = 400
SCRIPT = """
    import gc, time
    from leddrv import BD9206EFV
    def used():
        gc.collect()
        return gc.mem_alloc()
    def rounds():
        gc.collect()
        count, end = 0, time.ticks_add(time.ticks_ms(), {ms})
        while time.ticks_diff(end, time.ticks_ms()) > 0:
            count += 1
        return count
    before = dimmer = 0
    light = BD9206EFV(stby=7, en=8, brightness=0.5)
    alone = rounds()
    before = used()
    from leddrv import Dimmer
    dimmer = Dimmer(light, level=0.8, fade_s=0.05, {options})
    for _ in range(20):
        dimmer.update()
        sleep_ms(10)
    heap = used() - before
    began = time.ticks_us()
    for _ in range(50):
        dimmer.update()
    mark((heap, time.ticks_diff(time.ticks_us(), began) / 50, 1 - rounds() / alone))
"""
ROWS = {
    "polled, with idle times": "dim_after_s=30, off_after_s=60",
    "background": "background=True",
    "background, with idle times": "background=True, dim_after_s=30, off_after_s=60",
    "background, with a sensor and a store": "background=True, sensor=lambda: 0.5, store='level'",
}


def main():
    found = runnable("micropython", "rp2")
    if not found:
        sys.exit(missing("micropython", "rp2"))
    print(f"\n{found[-1].name}")
    print("A Dimmer at a steady level. The aims are 8 kB, and 2 % with no sensor.")
    for what, options in ROWS.items():
        with closing(Pico(found[-1])) as pico:
            heap, update_us, share = pico.run(SCRIPT.format(ms=BUSY_MS, options=options))[0].value
        if "background" not in options:
            share = update_us / 20_000  # for an update every 20 ms
        print(f"{what:40}{heap:>8} B{share:>8.1%} of the time", flush=True)


if __name__ == "__main__":
    main()
