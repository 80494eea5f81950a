"""A dashboard that follows the daylight. A light sensor gives 0 to 3.3 V on a Pico's GP26."""

import time

import wiring

from leddrv import BD81A44

NIGHT = 0.1  # the brightness in the dark, as 0 would be off

try:
    from machine import ADC  # type: ignore

    sense = ADC(26).read_u16
except ImportError:  # CircuitPython
    import analogio  # type: ignore
    import board  # type: ignore

    sensor = analogio.AnalogIn(board.A0)  # type: ignore

    def sense() -> int:
        return sensor.value  # type: ignore


with BD81A44(**wiring.BD81A44) as light:
    follow = light.start_follow(lambda: NIGHT + (1 - NIGHT) * sense() / 65535, seconds=2)
    while follow.update():
        time.sleep(0.02)  # draw the dashboard here
