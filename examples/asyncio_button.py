"""Each press of a button fades the light in or out, even in the middle of a fade.

The button goes from BUTTON to ground. CircuitPython needs asyncio and adafruit_ticks in lib/.
"""

import asyncio

import wiring

from leddrv import BD81A44

BUTTON = "GP16"  # on a Pico

try:
    from machine import Pin  # type: ignore

    released = Pin(BUTTON, Pin.IN, Pin.PULL_UP).value
except ImportError:  # CircuitPython, or Blinka
    import board  # type: ignore
    import digitalio  # type: ignore

    button = digitalio.DigitalInOut(getattr(board, BUTTON))
    button.switch_to_input(digitalio.Pull.UP)

    def released():
        return button.value


async def main(light):
    target = 0
    while True:
        for level in (False, True):  # wait for a release, and then for a press
            while released() == level:
                await asyncio.sleep(0.02)
        target = 1 - target
        asyncio.create_task(light.fade_async(target, seconds=1))  # replaces the fade before it


with BD81A44(**wiring.BD81A44) as light:
    asyncio.run(main(light))
