import pytest
from pytest import approx

from leddrv import BD6581GU
from leddrv.mock import MockHAL
from tests.rig import rig, times, wiring


@pytest.mark.parametrize(
    "riseth, ma",
    [(24_000, 20), (25_500, 18.8), (27_000, 17.8), (28_000, 17.1), (30_000, 16), (33_000, 14.5)],
)
def test_riseth_table(riseth, ma):
    _, chip, light = rig("BD6581GU", riseth=riseth, brightness=1)
    assert light.current_ma == approx(ma, abs=0.05) == chip.current_ma


@pytest.mark.parametrize(
    "dimming, steady, pulsed", [("driver", "PWMPOW", "PWMDRV"), ("power", "PWMDRV", "PWMPOW")]
)
def test_rstb_rises_first_and_falls_first(dimming, steady, pulsed):
    hal, chip, light = rig("BD6581GU", dimming=dimming, brightness=0.5)
    hal.advance(0.05)
    light.off()
    hal.advance(0.05)
    rises = [times(hal, pin, True)[0] for pin in ("RSTB", steady, pulsed)]
    falls = [times(hal, pin, False)[-1] for pin in ("RSTB", steady, pulsed)]
    assert rises[0] < rises[1] <= rises[2] - 1000  # soft start
    assert falls[0] < min(falls[1:])
    assert chip.violations == []


@pytest.mark.parametrize("dimming", ["driver", "power"])
@pytest.mark.parametrize(
    "asked, given", [(1e-6, 0.01), (0.5, 0.5), (0.99, 0.99), (0.994, 0.99), (0.996, 1), (1, 1)]
)
def test_at_200_hz_1_to_99_and_100_percent_are_legal(dimming, asked, given):
    hal, chip, light = rig("BD6581GU", dimming=dimming)
    light.duty = asked
    hal.advance(0.1)
    assert light.duty == approx(given, abs=2e-5)
    assert chip.current_ma == approx(20 * given, abs=1e-3) and chip.violations == []


def test_at_10_khz_only_50_and_100_percent_are_left():
    hal, chip, light = rig("BD6581GU", frequency=10_000)
    duties = set()
    for percent in range(1, 101):
        light.duty = percent / 100
        hal.advance(0.001)
        duties.add(light.duty)
    assert duties == {0.5, 1} and chip.violations == []


@pytest.mark.parametrize("latch, after", [(False, "on"), (True, "latched")])
def test_failsel_decides_whether_a_stop_lasts_until_restart(latch, after):
    hal, chip, light = rig("BD6581GU", dimming="power", latch_faults=latch, brightness=0.5)
    hal.advance(0.02)
    chip.inject("overvoltage", 0.01)
    hal.advance(0.1)
    assert (hal.level("FAILSEL"), chip.state) == (latch, after)
    light.restart()
    hal.advance(0.1)
    assert chip.state == "on" and chip.violations == []


@pytest.mark.parametrize("dimming", ["driver", "power"])
@pytest.mark.parametrize("others", [(), ("rstb",), ("steady",), ("rstb", "steady")])
def test_tied_pins(dimming, others):
    pulsed, steady = ("pwmdrv", "pwmpow") if dimming == "driver" else ("pwmpow", "pwmdrv")
    pins = [pulsed] + [steady if pin == "steady" else pin for pin in others]
    hal, chip, light = rig("BD6581GU", pins, dimming=dimming)
    for duty in (0.25, 0, 1, 0.01, 0):
        light.duty = duty
        hal.advance(0.3)
        assert chip.current_ma == approx(20 * duty, abs=1e-3)
    assert chip.violations == []


@pytest.mark.parametrize(
    "options, message",
    [
        ({"latch_faults": True}, "dimming='power'"),
        ({"latch_faults": True, "dimming": "power", "rstb": None}, "rstb"),
        ({"dimming": "analog"}, "'driver' or 'power'"),
        ({"pwmdrv": None}, "pwmdrv must be a pin"),
        ({"pwmpow": None, "dimming": "power"}, "pwmpow must be a pin"),
        ({"frequency": 1001, "dimming": "power"}, "100 to 1000,"),
        ({"riseth": 19_000}, "riseth"),
        ({"riseth": 49_000}, "riseth"),
        ({"failsel": "RSTB"}, "failsel: pin 'RSTB' is given twice"),
    ],
)
def test_bad_options_move_no_pin(options, message):
    hal = MockHAL()
    with pytest.raises(ValueError, match=message):
        BD6581GU(**{**wiring("BD6581GU"), **options}, hal=hal)
    assert hal.writes == 0


@pytest.mark.parametrize("dimming, steady", [("driver", "pwmpow"), ("power", "pwmdrv")])
def test_rstb_and_the_steady_pin_on_one_gpio(dimming, steady):
    hal = MockHAL()
    wiring = {"rstb": "ON", "pwmpow": "PWM", "pwmdrv": "PWM", steady: "ON", "dimming": dimming}
    chip = hal.attach("bd6581gu", **wiring)
    with BD6581GU(**wiring, hal=hal) as light:
        for _ in range(2):
            light.duty = 0.5
            hal.advance(0.05)
            assert chip.current_ma == approx(10, rel=1e-3)
            light.off()
            assert chip.state == "off"
    assert chip.violations == [] and not hal.claimed


def test_rstb_and_the_pulsed_pin_on_one_gpio_is_an_error_that_says_what_to_pass():
    with pytest.raises(ValueError, match="given twice; if it is joined to rstb, pass just one"):
        BD6581GU(rstb="A", pwmpow="A", dimming="power", hal=MockHAL())
