"""A handheld with two brightness keys, which sleeps when it is idle. For CircuitPython on a Pico.

Each key goes from its pin to ground. Waking from deep sleep starts the program again.
"""

import time

import alarm  # type: ignore
import keypad  # type: ignore
import microcontroller  # type: ignore
import wiring
from board import GP16, GP17  # type: ignore

from leddrv import BD1601MUV, Dimmer

KEYS, STEPS = (GP16, GP17), (0.05, -0.05)
REPEAT_AFTER, REPEAT_EVERY = 25, 5  # in passes of the loop, which take 20 ms

with BD1601MUV(**wiring.BD1601MUV) as light, keypad.Keys(KEYS, value_when_pressed=False) as keys:
    memory = microcontroller.nvm  # type: ignore
    dimmer = Dimmer(light, level=0.6, floor=0.1, dim_after_s=10, off_after_s=30, store=memory)
    keys.events.clear()  # the key that woke the board may still be down
    step, countdown = 0.0, 0
    while dimmer.state != "asleep" or light.is_on:  # until it has faded out
        event = keys.events.get()
        if event:
            step = 0
            if event.pressed and not dimmer.wake():  # a key that wakes the screen does no more
                step, countdown = STEPS[event.key_number], REPEAT_AFTER
                dimmer.adjust(step)
        elif step:
            countdown -= 1
            if countdown == 0:
                countdown = REPEAT_EVERY
                dimmer.adjust(step)
        dimmer.update()
        time.sleep(0.02)  # your work goes here
    dimmer.save()

wakes = [alarm.pin.PinAlarm(pin, value=False, pull=True) for pin in KEYS]
alarm.exit_and_deep_sleep_until_alarms(*wakes)
