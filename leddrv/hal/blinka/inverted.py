"""Which of Blinka's PWM outputs cannot idle high. Finding out moves no pin."""

import sys

from leddrv.hal.blinka.loading import load


def why_not_pwm(pin: object, alone: bool) -> str:
    if alone:
        return "Blinka takes a PWM pin low when the program ends, so it needs an enable pin too"
    is_own = isinstance(pin, load("pwmio").PWMOut)
    package = sys.modules.get("adafruit_blinka_raspberry_pi_pwm")  # loaded by Blinka 10 on a Pi
    if is_own:  # only private names tell hardware from software
        route = getattr(getattr(getattr(pin, "_pwm", None), "_engine", None), "route", None)
    else:
        try:
            route = package.discover(pin) if package and hasattr(package, "discover") else None
        except RuntimeError:  # such as a channel that is still exported: opening it will tell
            return ""
    if route and route.controller != "bcm":
        return "a Pi 5's hardware PWM cannot enter or leave 100 % without a stray pulse"
    return ""
