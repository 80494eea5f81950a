"""leddrv's MicroPython and CircuitPython back ends over stand-ins for the other ports."""

import pytest
from pytest import approx

import leddrv
from leddrv import BD81A44, BD1601MUV, BD6581GU, BD9206EFV
from leddrv.mock import MockHAL
from tests.hal.ports import PORTS, install
from tests.rig import peak_ma


@pytest.fixture
def hal():
    return MockHAL(write_us=4)


@pytest.fixture(params=PORTS)
def port(request, hal, monkeypatch):
    return install(request.param, hal, monkeypatch)


@pytest.mark.parametrize(
    "part, pins",
    [
        ("BD6581GU", {"rstb": 1, "pwmpow": 2, "pwmdrv": 3}),
        ("BD9206EFV", {"stby": 1, "en": 3}),
        ("BD81A44", {"en": 1, "pwm": 3, "fail2": 4}),
    ],
)
@pytest.mark.parametrize("hz", [100, 200, 777, 1000, 7000])
def test_no_flash_no_short_pulse_and_no_illegal_notch(hal, port, part, pins, hz):
    chip = hal.attach(part, **pins)
    try:
        light = getattr(leddrv, part)(**pins, frequency=hz, hal=port)
    except ValueError as error:
        assert str(error) == "frequency is 7000, but this PWM runs at 1000 Hz"  # esp8266
        return
    hal.advance(0.1)
    assert peak_ma(chip) == 0
    for brightness in (1e-6, 0.5, 0.985, 0.999, 1, 1, 0.5, 1, 0, 1e-6):
        light.brightness = brightness
        hal.advance(0.2)
        assert chip.current_ma == approx(light.current_ma, abs=light.full_scale_ma / 700)
        assert (chip.current_ma > 0) == (brightness > 0)
    light.deinit()
    assert chip.violations == [] and (hal.level(1), hal.level(3)) == (0, 0)


def test_pulse_counting_with_sleeps_that_round_down(hal, port):
    chip = hal.attach("bd1601muv", en=5, step=40)
    with BD1601MUV(en=5, hal=port) as light:
        for step in (3, 0, 64, 1, 0, 1):
            light.step = step
            assert chip.step == step
    assert chip.state == "off" and chip.violations == []


def test_long_waits_hold_at_every_phase_of_the_tick(hal, port):
    chip = hal.attach("bd81a44", en=1, pwm=3, discharge_ms=5)
    light = BD81A44(en=1, pwm=3, discharge_ms=5, hal=port)
    hal.advance(65.4)  # CircuitPython's ticks wrap 65.5 s after power-on
    for phase in range(60):
        light.on()
        hal.advance(phase * 37e-6)
        light.off()
        hal.advance(phase * 113e-6)
    assert chip.violations == []


def test_closing_one_light_leaves_another_running(hal, port):
    chip = hal.attach("bd9206efv", en=3)
    first, second = BD9206EFV(en=2, hal=port), BD9206EFV(en=3, hal=port)
    second.duty = 0.5
    first.deinit()
    hal.advance(0.01)
    assert chip.current_ma == approx(10, rel=0.01)


@pytest.mark.parametrize("name", [name for name in PORTS if PORTS[name].one_timer])
def test_two_lights_at_odds_over_a_timer(hal, name, monkeypatch):
    port = install(name, hal, monkeypatch)
    first = BD9206EFV(en=2, hal=port, brightness=0.5)
    with pytest.raises(ValueError, match="shares its PWM timer"):
        BD6581GU(pwmdrv=3, hal=port)
    hal.advance(0.01)
    assert [event[3] for event in hal.events if event[1] == 2][-1] == 1e9 / first.frequency == 1e6


def test_a_light_can_be_opened_again_and_again(hal, port):
    chip = hal.attach("bd9206efv", en=3)
    for _ in range(10):
        with BD9206EFV(en=3, hal=port, brightness=1):
            assert chip.current_ma > 19


@pytest.mark.parametrize("name", ["mp-esp32", "cp-nordic"])
def test_a_low_that_masking_cannot_keep_short_is_noticed(hal, name, monkeypatch):
    chip = hal.attach("bd1601muv", en=5)
    light = BD1601MUV(en=5, hal=install(name, hal, monkeypatch))
    hal.stall(110, after=7)
    light.step = 9
    assert chip.step == 9


@pytest.mark.parametrize("hz", [4000, 9000, 16_000, 20_000])
@pytest.mark.parametrize("name", [name for name in PORTS if name != "mp-esp8266"])
def test_the_shortest_pulse_is_1_us_at_bd81a44s_high_frequencies(hal, name, monkeypatch, hz):
    port = install(name, hal, monkeypatch)
    BD81A44(en=1, pwm=3, frequency=hz, start_duty=0, brightness=1e-6, hal=port)
    hal.advance(0.01)
    assert 1000 <= [event[2] for event in hal.events if event[1] == 3][-1] < 1250


def test_retuning_keeps_the_line_and_its_write(hal, port):
    line = port.pwm(port.find(3), 500, 0)
    write = line.write
    line.retune(500)
    write(line.duty_of(line.steps // 2))
    hal.advance(0.01)
    assert hal.events[-1][1:] == approx((3, 1e6, 2e6), rel=0.002)
