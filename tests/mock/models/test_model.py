"""What all models share: the cost of a long run, faults as arguments, and reports."""

import pytest

from leddrv.mock import Violation
from tests.mock.models.waveforms import MS, US, S, assert_clean, model

HOUR = 3600 * S


def limit_calls(chip, most):
    """Fail, and not only after an hour of edges, if the chip is asked to do more than this."""
    calls = []

    def counting(method):
        def call(*args):
            calls.append(method)
            assert len(calls) <= most
            return method(*args)

        return call

    chip._on_edge, chip._on_time = counting(chip._on_edge), counting(chip._on_time)


@pytest.mark.parametrize("fault, strings", [(None, 4), ("led_short", 3)])
@pytest.mark.parametrize("high, ma", [(US, 1), (25 * US, 25), (50 * US, 50)])
def test_an_hour_of_20_khz_and_sync_is_a_few_calls(high, ma, fault, strings):
    chip = model("bd81a44", "en pwm sync")
    limit_calls(chip, 200)
    chip.wave(0, "sync", 1667, 3333)
    chip.wave(0, "pwm", high, 50 * US)
    chip.wave(MS, "en", 1, 1)
    if fault:
        chip.inject(fault)
    chip.advance(HOUR)
    assert (chip.current_ma, chip.strings) == (pytest.approx(ma), strings)
    assert_clean(chip)


def test_an_hour_of_latching_power_dimming_is_a_few_calls():
    chip = model("bd6581gu", "pwmpow", {"failsel": True})
    limit_calls(chip, 50)
    chip.wave(MS, "pwmpow", MS, 5 * MS)
    chip.advance(HOUR)
    assert chip.current_ma == pytest.approx(4)
    assert_clean(chip)


def test_an_expected_duty_shows_before_its_period():
    chip = model("bd9206efv", "en")
    chip.wave(0, "en", 500 * US, MS)
    chip.expect("en", 0.25)
    assert chip.current_ma == 5


def test_bad_faults_are_refused():
    chip = model("bd9206efv", "")
    for call in (chip.inject, chip.clear):
        with pytest.raises(ValueError, match="no fault 'fire'; it has undervoltage, overheat"):
            call("fire")
    with pytest.raises(ValueError, match="more than 0"):
        chip.inject("overheat", 0)
    assert chip.state == "on"


def test_clearing_one_fault_leaves_the_other():
    chip = model("bd9206efv", "")
    chip.inject("overheat")
    chip.inject("undervoltage")
    chip.clear("overheat")
    assert chip.state == "stopped"


@pytest.mark.parametrize(
    "values, text",
    [
        ((49e-9, 640e-6, "s"), ": 49 ns, limit 640 us"),
        ((2.5e6, 20e3, "Hz"), ": 2.5 MHz, limit 20 kHz"),
        ((39.5, 40, "%"), ": 39.5 %, limit 40 %"),
        ((None, None, "s"), ""),
    ],
)
def test_a_violation_reads_as_one_line(values, text):
    assert repr(Violation(0.5, "rule", *values)) == "0.500000000 s: rule" + text
