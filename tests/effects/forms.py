"""The four ways to run an effect. Each takes the mock, and a function that starts one."""

import asyncio


def polled(hal, start):
    effect = start()
    while effect.update():
        hal.advance(0.004)


def blocking(hal, start):
    start().wait()


def awaited(hal, start):
    async def main():
        await start()

    asyncio.run(main())


def background(hal, start):
    effect = start(background=True)
    while effect.update():
        hal.advance(0.001)


FORMS = [polled, blocking, awaited, background]


def spells(chip, since=0, least_s=0.003):
    """(seconds, mA) of each current that the chip kept for long enough to be seen."""
    levels = [level for level in chip.levels if level[0] >= since]
    pairs = zip(levels, levels[1:])
    return [(b[0] - a[0], a[1]) for a, b in pairs if b[0] - a[0] >= least_s]
