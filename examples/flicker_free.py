"""Steady light for a camera: an MCP4725 on VSET makes the fades, so EN never pulses."""

import wiring

from leddrv import BD9206EFV, MCP4725

try:  # these are the pins on a Pico
    from machine import I2C  # type: ignore

    i2c = I2C(0, scl=21, sda=20)
except ImportError:  # CircuitPython, or Blinka
    import board  # type: ignore
    import busio  # type: ignore

    i2c = busio.I2C(board.GP21, board.GP20)  # type: ignore

with BD9206EFV(**wiring.BD9206EFV, dac=MCP4725(i2c), dac_reference_v=3.3, hybrid=True) as light:
    light.brightness = 0.62  # just over 6 mA, below which PWM would begin
    for brightness in (1, 0.62):
        light.fade(brightness, seconds=0.3)
        print("%.1f mA" % light.current_ma)
