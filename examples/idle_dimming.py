"""A screen that dims when idle, and wakes on a button from BUTTON to ground. For MicroPython."""

import time

import wiring
from machine import Pin  # type: ignore

from leddrv import BD9206EFV

BUTTON = 16  # on a Pico
IDLE_S = 10
idle_s = 0


def wake(pin=None):
    global idle_s
    idle_s = 0
    light.start_fade(1.0, seconds=0.1, background=True)  # replaces a fade that is dimming it


with BD9206EFV(**wiring.BD9206EFV) as light:
    wake()  # which also loads the fade's code, so that the interrupt need not
    button = Pin(BUTTON, Pin.IN, Pin.PULL_UP)
    button.irq(wake, Pin.IRQ_FALLING)
    try:
        while True:
            time.sleep(1)  # your work goes here
            idle_s += 1
            if idle_s == IDLE_S:
                light.start_fade(0.2, seconds=2, background=True)
    finally:
        button.irq(None)
