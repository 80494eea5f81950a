"""Runs under the MicroPython interpreter: each driver on the mock. Prints one line per chip."""

import asyncio

import leddrv
from leddrv.mock import MockHAL


async def awaited(effect):
    await effect


for part, pins in (
    ("BD1601MUV", ("en",)),
    ("BD6581GU", ("rstb", "pwmpow", "pwmdrv", "failsel")),
    ("BD9206EFV", ("stby", "en")),
    ("BD81A44", ("en", "pwm", "fail1", "fail2", "sync")),
):
    hal = MockHAL()
    wiring = {pin: pin.upper() for pin in pins}
    chip = hal.attach(part, **wiring)
    currents = []
    with getattr(leddrv, part)(hal=hal, **wiring) as light:
        for share in (0.5, 1, 0, 0.25):
            light.current_ma = share * light.full_scale_ma
            hal.advance(0.3)
            currents.append(round(chip.current_ma, 1))
        light.start_blink(0.1, 0.1, 1).wait()
        asyncio.run(awaited(light.start_pulse(0.3, 1)))
        hal.advance(0.3)
        currents.append(round(chip.current_ma, 1))
        light.start_follow(lambda: 1, 0.1, background=True)
        hal.advance(0.3)
        currents.append(round(chip.current_ma, 1))
        light.fade(0, 0.05)
        asyncio.run(light.fade_async(1e-6, 0.05))
        chip.inject("overheat", 0.01)
        light.restart()
        hal.advance(3600)
        lit = chip.current_ma > 0
    print(part, currents, lit, chip.state, chip.violations)
