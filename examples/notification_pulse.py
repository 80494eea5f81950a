"""Pulse twice for a notification. The light then goes back to the level that the user had set."""

import time

import wiring

from leddrv import BD6581GU

with BD6581GU(**wiring.BD6581GU, brightness=0.4) as light:
    time.sleep(1)  # until a message comes
    light.start_pulse(seconds=0.8, times=2, low=0.4).wait()  # or background=True, and carry on
    print("back at", light.brightness)
    time.sleep(1)
