"""Steady light for a camera: no PWM, and an MCP4725 on VSET to set the current."""

import time

import wiring

from leddrv import BD9206EFV, MCP4725

try:  # these are the pins on a Pico
    from machine import I2C  # type: ignore

    i2c = I2C(0, scl=21, sda=20)
except ImportError:  # CircuitPython, or Blinka
    import board  # type: ignore
    import busio  # type: ignore

    i2c = busio.I2C(board.GP21, board.GP20)  # type: ignore

with BD9206EFV(**wiring.BD9206EFV, dac=MCP4725(i2c), dac_reference_v=3.3) as light:
    for ma in (6, 12, 18, 24):
        light.full_scale_ma = ma
        light.duty = 1
        print("%.1f mA" % light.current_ma)
        time.sleep(0.5)
