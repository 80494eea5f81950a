"""What only a pyboard has: its DAC, and the timers that stand in for machine.PWM before 1.28."""

import re

import pytest
from pytest import approx

from tests.emulator import ROOT
from tests.firmware.pins import pins_of
from tests.rig import FULL_MA


def test_analog_dimming_through_its_own_dac(pyboard):
    chip = pyboard.attach("BD9206EFV", stby="X12")
    pyboard.attach_dac(chip)
    marks = pyboard.run("""
        import leddrv, pyb
        with leddrv.BD9206EFV(stby="X12", dac=pyb.DAC(1), dac_reference_v=3.3) as light:
            light.on()
            for ma in (10, 30):
                light.full_scale_ma = ma
                sleep_ms(3)
                mark()
    """)
    assert [mark.current_ma for mark in marks] == approx([10, 30], abs=33 / 256)  # a step of 8 bits
    assert chip.state == "off" and chip.violations == []


@pytest.mark.parametrize(
    "part, name, timer, channel",
    [("BD6581GU", "pwmdrv", 4, 2), ("BD9206EFV", "en", 2, 1), ("BD81A44", "pwm", 3, 1)],
)
def test_the_manuals_timer_class(pyboard, part, name, timer, channel):
    page = (ROOT / "docs/boards.md").read_text()
    pyboard.run(re.search(r"^class TimerPWM:\n(?:(?: .*)?\n)+", page, re.M)[0])
    pins = pins_of(pyboard, part)
    chip = pyboard.attach(part, **pins)
    marks = pyboard.run(f"""
        import leddrv, pyb
        pins = {pins}
        pins[{name!r}] = TimerPWM({timer}, {channel}, pyb.Pin(pins[{name!r}]), 1000)
        with leddrv.{part}(**pins) as light:
            for duty in (0.5, 1, 1e-6, 0.999):
                light.duty = duty
                sleep_ms(6)
                mark(light.current_ma)
    """)
    seen = [mark.current_ma for mark in marks]
    assert seen[:2] == approx([FULL_MA[part] / 2, FULL_MA[part]], rel=2e-3)
    assert seen == approx([mark.value for mark in marks], rel=0.01)
    assert chip.state == "off" and chip.violations == []
