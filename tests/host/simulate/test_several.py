"""Tuples of pins: each chip has a model of its own."""

from pathlib import Path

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
