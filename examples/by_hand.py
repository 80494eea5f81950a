"""BD1601MUV with no driver, only machine.Pin, for `leddrv simulate` to judge. For MicroPython."""

from time import sleep_ms, sleep_us  # type: ignore

import wiring
from machine import Pin  # type: ignore

OFF_US = 700  # the chip needs over 640

en = Pin(wiring.BD1601MUV["en"], Pin.OUT, value=0)


def set_step(step):
    en.off()
    sleep_us(OFF_US)
    for _ in range(step):
        en.off()
        en.on()


set_step(32)
sleep_ms(100)
set_step(8)
