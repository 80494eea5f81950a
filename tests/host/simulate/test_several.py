"""Tuples of pins: each chip has a model of its own."""

import re
from pathlib import Path

import pytest
from pytest import approx

from tests.host.simulate.test_command import simulate  # noqa: F401

# ruff: noqa: F811
THREE = 'BD81A44 = {"en": 11, "pwm": (12, 2, 4), "fail1": 14, "fail2": [15, 16, 17]}'


def test_a_script_with_no_driver_is_judged_on_each_chip(simulate):
    Path("wiring.py").write_text(THREE)
    code, out, _ = simulate("""
        from machine import Pin
        Pin(12, Pin.OUT, value=1), Pin(4, Pin.OUT, value=1), Pin(11, Pin.OUT, value=1)
        time.sleep(0.3)
        Pin(2, Pin.OUT, value=1)
    """)
    assert code == 1 and "BD81A44#2 VIOLATION PWM low time while EN is high" in out
    for number in 1, 3:
        assert f"BD81A44#{number} LEDs 50 mA, on" in out
        assert f"BD81A44#{number}: no datasheet rule broken" in out
    assert "  BD81A44 EN (11) high" in out and "BD81A44#3 PWM (4) high" in out


def test_a_driver_for_one_chip_of_the_file_enables_the_others_too(simulate):
    Path("wiring.py").write_text(THREE)
    _, out, err = simulate("BD81A44(en=11, pwm=2, fail2=16).on(); time.sleep(0.3)")
    assert "BD81A44#1 PWM (2) high" in out and "BD81A44#1 LEDs 50 mA, on" in out
    assert out.count("LEDs 0 mA, latched") == 2 and "wiring file" not in err


def test_a_shared_flag_is_low_until_the_last_chip_lets_go(simulate):
    Path("wiring.py").write_text('BD81A44 = {"en": (11, 12), "fail1": 14}')
    source = """
        from machine import Pin
        chips = Pin(11, Pin.OUT, value=1), Pin(12, Pin.OUT, value=1)
        time.sleep(0.3)
        for en in chips:
            en.off(), time.sleep(0.1), en.on(), time.sleep(0.1)
    """
    _, out, _ = simulate(source, "--fault", "overvoltage@0.1+0.1")
    changes = [line.split() for line in out.splitlines() if "FAIL1" in line]
    assert [(round(float(c[0]), 1), c[-1]) for c in changes] == [(0.1, "low"), (0.6, "high")]


def test_tuples_of_unequal_length_in_the_file_are_refused(simulate):
    Path("wiring.py").write_text('BD81A44 = {"en": (1, 2), "pwm": (3, 4, 5)}')
    code, _, err = simulate("pass")
    assert code == 2 and "BD81A44 in the wiring file" in err and "en has 2, pwm has 3" in err


def test_three_chips_start_together_and_keep_their_trim(simulate):
    Path("wiring.py").write_text(THREE + '| {"trim": (1, 0.9, 0.5), "max_ma": 40}')
    code, out, err = simulate("BD81A44(**wiring.BD81A44).on()")
    assert (code, err) == (0, "")
    lit = dict(re.findall(r"BD81A44#(\d) LEDs ([\d.]+) mA, on", out))
    assert [float(lit[number]) for number in "123"] == approx([40, 36, 20], rel=0.001)


def test_a_light_that_is_opened_again_has_the_same_chips(simulate):
    code, out, _ = simulate("""
        from machine import Pin
        for pins in (Pin(12), Pin(2)), [2, 12]:
            with BD81A44(en=11, pwm=pins, brightness=1):
                time.sleep(0.2)
    """)
    assert code == 0 and out.count("no datasheet rule broken") == 2
    assert out.count("#1 LEDs 50 mA, on") == out.count("#2 LEDs 50 mA, on") == 2


def test_pin_objects_in_the_files_tuple_are_the_scripts_pins(simulate):
    Path("wiring.py").write_text("import board\nBD9206EFV = {'en': (board.GP8, board.GP2)}")
    code, out, _ = simulate("BD9206EFV(**wiring.BD9206EFV).on()", "--board", "pico_circuitpython")
    assert code == 0 and "#1 LEDs 20 mA, on" in out and "#2 LEDs 20 mA, on" in out


@pytest.mark.parametrize("dac", ["DAC()", "(DAC(), DAC())"])
def test_hybrid_dims_each_chip_through_its_dac_with_no_pulse(simulate, dac):
    code, out, _ = simulate(f"""
        class DAC:
            value = 0
        light = BD9206EFV(stby=1, en=(2, 4), dac={dac}, dac_reference_v=3.3, hybrid=True)
        light.current_ma = 12
    """)
    lit = dict(re.findall(r"BD9206EFV#(\d) LEDs ([\d.]+) mA, on", out))
    assert code == 0 and "pulses" not in out
    assert [float(lit[number]) for number in "12"] == approx([12, 12], rel=0.015)


def test_the_driver_sees_the_width_of_the_scripts_dac(simulate):
    """Taken for 8 bits, this DAC would move in steps of 0.13 mA."""
    _, out, _ = simulate("""
        class DAC:
            value, bits = 0, 12
        BD9206EFV(stby=1, dac=DAC(), dac_reference_v=3.3, hybrid=True).current_ma = 12.05
    """)
    assert float(re.findall(r"LEDs ([\d.]+) mA, on", out)[-1]) == approx(12.05, abs=0.02)


def test_the_drivers_warning_of_a_second_light_on_a_pin_is_the_runs(simulate):
    _, _, err = simulate("a, b = BD9206EFV(stby=1, en=2), BD9206EFV(stby=1, en=4)")
    assert err.startswith("warning: stby: ") and "tuples" in err and len(err.splitlines()) == 1


TWO_LIGHTS = """
    a, b = BD81A44(en="GP11", pwm="GP12"), BD81A44(en="GP11", pwm="GP2")
    a.on(), time.sleep(0.2), b.on()
"""


@pytest.mark.parametrize("file", ["'GP12'", "('GP12', 'GP2')"])
def test_two_lights_on_one_enable_pin_are_two_chips_and_the_late_one_latches(simulate, file):
    Path("wiring.py").write_text(f"BD81A44 = {{'en': 'GP11', 'pwm': {file}}}")
    code, out, _ = simulate(TWO_LIGHTS, "--board", "pico_micropython")
    assert code == 1 and "#2 LEDs 0 mA, latched" in out and "#3" not in out
    assert "BD81A44#1: no datasheet rule broken\n" in out


@pytest.mark.parametrize(
    "first, chips",
    [("(stby=1, en=2).deinit()", 2), ("(en=4)", 2), ("(en=4).deinit()", 1), ("(stby=1, en=4)", 1)],
)
def test_a_later_light_is_another_chip_unless_its_pins_fit_the_first(simulate, first, chips):
    _, out, _ = simulate(f"BD9206EFV{first}; BD9206EFV(stby=1, en=4).on()")
    assert out.count("no datasheet rule broken") == chips


@pytest.mark.parametrize(
    "source",
    [
        TWO_LIGHTS,
        "import board, digitalio; digitalio.DigitalInOut(board.GP11); BD81A44(en=board.GP11)",
        "BD1601MUV(en='GP11'); BD81A44(en=('GP3', 'GP11'))",
    ],
)
def test_circuitpython_refuses_a_light_on_a_pin_in_use(simulate, source):
    code, _, err = simulate(source, "--board", "pico_circuitpython")
    assert code == 2 and "ValueError: GP11 in use" in err
