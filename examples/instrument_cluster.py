"""A car's instrument cluster, which must stay readable. For MicroPython on a Pico.

A light sensor and the driver's knob each give 0 to 3.3 V. A TMP36 measures the LEDs' temperature.
"""

import time

import wiring
from machine import ADC  # type: ignore

from leddrv import BD81A44, Dimmer, FaultMonitor

FLOOR = 0.15  # the least brightness, however dark the night and wherever the knob is
WARM_C, HOT_C = 70, 100  # between these, the limit on the current falls to a quarter

daylight, knob, thermometer = ADC(26), ADC(27), ADC(28)


def read(adc):
    return adc.read_u16() / 65535


def allowed_share(celsius):
    heat = (celsius - WARM_C) / (HOT_C - WARM_C)
    return 1 - 0.75 * min(1, max(0, heat))


def read_celsius():
    return (3.3 * read(thermometer) - 0.5) * 100


with BD81A44(**wiring.BD81A44) as light:
    dimmer = Dimmer(light, floor=FLOOR, sensor=lambda: read(daylight))
    monitor = FaultMonitor(light, callback=print, retries=None)
    celsius = read_celsius()
    while True:
        level = FLOOR + (1 - FLOOR) * read(knob)  # never 0, which would switch it off
        if abs(level - dimmer.level) > 0.01:  # more than the knob's noise
            dimmer.level = level
        celsius += (read_celsius() - celsius) / 50  # averaged, or its noise would flicker
        light.max_ma = light.full_scale_ma * allowed_share(celsius)
        dimmer.update()
        monitor.update()
        time.sleep(0.02)  # draw the instruments here
