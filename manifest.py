"""Freezes leddrv into MicroPython firmware. Written by `python -m tests.test_packaging`."""

# ruff: noqa: F821

metadata(description="Drivers for ROHM backlight chips", version="0.1.0", license="MIT")

package(
    "leddrv",
    files=[
        "__init__.py",
        "analog.py",
        "backlight.py",
        "bd1601muv.py",
        "bd6581gu.py",
        "bd81a44.py",
        "bd9206efv.py",
        "errors.py",
        "fade.py",
        "hal/__init__.py",
        "hal/counters.py",
        "hal/cp_bitbang.py",
        "hal/cp_pio.py",
        "hal/cp_pwm.py",
        "hal/digital.py",
        "hal/duty_cycle.py",
        "hal/foreign.py",
        "hal/micropython.py",
        "hal/mp_bitbang.py",
        "hal/mp_pio.py",
        "hal/mp_pulses.py",
        "hal/mp_timers.py",
        "hal/pause.py",
        "hal/rp2_pio.py",
        "hal/timed.py",
        "linear.py",
        "mcp4725.py",
        "monitor.py",
        "pwm_backlight.py",
        "sync.py",
        "tasks.py",
    ],
)
