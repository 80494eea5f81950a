"""Real Blinka, over stand-ins for the libraries under it."""

import pytest

from tests.hal.blinka.pi import run


@pytest.mark.parametrize(
    "part, pins",
    [
        ("BD1601MUV", {"en": 17}),
        ("BD6581GU", {"rstb": 22, "pwmpow": 23, "pwmdrv": 12, "failsel": 24}),
        ("BD9206EFV", {"stby": 22, "en": 12}),
        ("BD81A44", {"en": 22, "pwm": 12, "fail1": 5, "fail2": 6}),
    ],
)
def test_each_chip_by_name_number_and_pin_object(part, pins):
    result = run(f"""
        import board
        chip = hal.attach({part!r}, **{pins})
        for form in ("D{{}}".format, int, lambda gpio: getattr(board, f"D{{gpio}}")):
            with {part}(**{{name: form(gpio) for name, gpio in {pins}.items()}}) as light:
                for brightness in (0.5, 1e-6, 1, 0, 0.7):
                    light.brightness = brightness
                    hal.advance(0.2)
                    assert chip.current_ma == approx(light.current_ma, rel=1e-3)
            print(chip.state, chip.violations, len(pi.held))
    """)
    assert result.stdout == "off [] 0\n" * 3 and result.stderr == ""


def test_flags_are_read():
    result = run("""
        chip = hal.attach("bd81a44", en=22, pwm=12, fail1=5, fail2=6)
        light = BD81A44(en=22, pwm=12, fail1=5, fail2=6, brightness=0.5)
        chip.inject("overcurrent")
        hal.advance(0.01)
        print(light.faults)
    """)
    assert result.stdout == "('FAIL1',)\n"


def test_the_users_own_outputs_end_low_and_stay_open():
    result = run("""
        import board, digitalio, pwmio
        chip = hal.attach("bd9206efv", stby=22, en=12)
        stby, en = digitalio.DigitalInOut(board.D22), pwmio.PWMOut(board.D12)
        with BD9206EFV(stby=stby, en=en, frequency=2000) as light:
            light.duty = 0.25
            print(light.frequency, round(chip.current_ma, 2))
        print(chip.state, en.duty_cycle, sorted(pi.held))
    """)
    assert result.stdout == "2000 5.0\noff 0 [12, 22]\n"


def test_a_preempted_pulse_is_noticed_and_sent_again():
    result = run("""
        chip = hal.attach("bd1601muv", en=17)
        light = BD1601MUV(en="D17")
        hal.stall(300, after=10)
        light.step = 20
        print(chip.step)
    """)
    assert result.stdout == "20\n"


def test_fades_supervision_and_a_dac():
    result = run("""
        from leddrv import MCP4725, FaultMonitor
        dac = hal.dac()
        panel = hal.attach("bd81a44", en=22, pwm=12, fail2=6)
        lamp = hal.attach("bd9206efv", stby=23, en=13, dac=dac)
        light = BD81A44(en=22, pwm=12, fail2=6)
        monitor = FaultMonitor(light, callback=lambda event: print(event.kind))
        panel.inject("led_open", 0.1)
        fade = light.start_fade(1, 2)
        while fade.update():
            monitor.update()
            hal.advance(0.01)
        light = BD9206EFV(stby=23, en=13, dac=MCP4725(dac.on_i2c()), dac_reference_v=3.3)
        light.full_scale_ma = 9
        light.fade(1, 0.3)
        print(round(panel.current_ma), round(lamp.current_ma), panel.violations + lamp.violations)
    """)
    assert result.stdout.split("\n") == ["fault", "restart", "recovered", "50 9 []", ""]


def test_a_pc_without_gpio_imports_and_is_pointed_to_the_mock():
    result = run("BD81A44(en='D22', pwm='D12')", pi=False, check=False)
    assert "RuntimeError: " in result.stderr and "MockHAL" in result.stderr.splitlines()[-1]
