import pytest

from tests.mock.models.waveforms import (
    MS,
    US,
    S,
    assert_advised,
    assert_caught,
    assert_clean,
    assert_undecided,
    model,
    pulse,
    pulses,
)

PINS = "rstb pwmpow pwmdrv"
ORDER = "RSTB must rise before PWMPOW, for soft start"
LONG_LOW = "PWMPOW low time with FAILSEL high"
STOPS = ["overvoltage", "open_diode", "overheat"]
PROTECTIONS = [*STOPS, "led_overvoltage", "overcurrent"]


def lit(failsel=False, pwmdrv=1, **options):
    """RSTB rises at 0 and PWMPOW at 1 ms."""
    chip = model("bd6581gu", PINS, {"failsel": failsel}, **options)
    chip.edge(0, "pwmdrv", pwmdrv)
    chip.edge(0, "rstb", 1)
    chip.edge(MS, "pwmpow", 1)
    return chip


def restart(chip, time):
    chip.edge(time, "rstb", 0)
    chip.edge(time + US, "pwmpow", 0)
    chip.edge(time + MS, "rstb", 1)
    chip.edge(time + 2 * MS, "pwmpow", 1)


@pytest.mark.parametrize(
    "levels, ma",
    [("100", 0), ("110", 0.06), ("101", 0), ("111", 20)]
    + [("0" + others, 0) for others in ("00", "01", "10", "11")],
)
def test_truth_table_driven_and_tied(levels, ma):
    ties = {pin: level == "1" for pin, level in zip(PINS.split(), levels)}
    driven = model("bd6581gu", PINS, risetl=10_000)
    for i, (pin, level) in enumerate(ties.items()):
        driven.edge(i * MS, pin, int(level))
    for chip in (driven, model("bd6581gu", "", ties, risetl=10_000)):
        assert chip.current_ma == pytest.approx(ma)
        assert_clean(chip)


@pytest.mark.parametrize(
    "kohm, ma", [(24, 20), (25.5, 18.8), (27, 17.8), (28, 17.1), (30, 16.0), (33, 14.5)]
)
def test_riseth_table(kohm, ma):
    assert lit(riseth=kohm * 1000).current_ma == pytest.approx(ma, abs=0.05)


@pytest.mark.parametrize(
    "ohm, ua", [(6200, 97), (10e3, 60), (47e3, 13), (100e3, 6), (560e3, 1.1), (None, 0)]
)
def test_risetl_table(ohm, ua):
    assert lit(pwmdrv=0, risetl=ohm).current_ma * 1000 == pytest.approx(ua, rel=0.03)


def test_the_starting_current_ends_at_the_second_rise_and_rstb_brings_it_back():
    chip = lit(pwmdrv=0, risetl=10_000)
    pulse(chip, "pwmdrv", 2 * MS, 3 * MS)
    assert chip.current_ma == pytest.approx(0.06)
    pulse(chip, "pwmdrv", 4 * MS, 5 * MS)
    assert chip.current_ma == 0
    restart(chip, 6 * MS)
    assert chip.current_ma == pytest.approx(0.06)


def started_with(lead, dims=True, **options):
    chip = model("bd6581gu", "rstb pwmpow", **options)
    for time, pin in sorted([(MS, "rstb"), (MS + lead, "pwmpow")]):
        chip.edge(time, pin, 1)
    if dims:
        chip.edge(3 * MS, "pwmpow", 0)
        chip.edge(6 * MS, "pwmpow", 1)
    return chip


def test_rstb_rises_first_if_pwmpow_dims():
    assert_clean(started_with(-US, dims=False))
    assert_clean(started_with(1))
    assert_caught(started_with(-US), ORDER, MS, -1e-6, 0)
    assert_caught(started_with(0), ORDER, MS, 0, 0)
    assert_undecided(started_with(0, resolution_ns=US), ORDER)


@pytest.mark.parametrize("pin", ["rstb", "pwmpow"])
def test_there_is_no_order_to_judge_with_the_other_pin_tied(pin):
    chip = model("bd6581gu", pin)
    chip.edge(0, pin, 1)
    assert chip.current_ma == 20
    assert_clean(chip)


@pytest.mark.parametrize("pin", ["pwmpow", "pwmdrv"])
def test_switching_off_takes_rstb(pin):
    blink, dark, reset, tied = lit(), lit(), lit(), model("bd6581gu", pin)
    pulse(blink, pin, S, S + 100 * MS, 0)
    pulse(dark, pin, S, S + 101 * MS, 0)
    reset.edge(S - MS, pin, 0)
    restart(reset, S)
    reset.edge(2 * S, pin, 1)
    pulses(tied, MS, pin, S, 2 * S, 2)
    assert_advised(dark, "relit without RSTB low, so with no soft start", S + 101 * MS)
    for chip in (blink, reset, tied):
        assert_clean(chip)


def test_latching_does_not_go_with_driver_dimming():
    good, bad = lit(False, pwmdrv=0), lit(True, pwmdrv=0)
    for chip in (good, bad):
        pulses(chip, 2 * MS, "pwmdrv", MS, 5 * MS, 10)
    assert_clean(good)
    assert_caught(bad, "FAILSEL high with PWM on PWMDRV", 7 * MS)


def test_a_long_low_on_pwmpow_trips_the_latch():
    good, bad, unlatched, coarse = lit(True), lit(True), lit(False), lit(True, resolution_ns=US)
    for chip, low in ((good, 0), (bad, 1), (unlatched, MS), (coarse, 0)):
        pulse(chip, "pwmpow", 5 * MS, 15 * MS + low, 0)
    assert [chip.state for chip in (good, bad, unlatched)] == ["on", "latched", "on"]
    assert_clean(good)
    assert_clean(unlatched)
    assert_caught(bad, LONG_LOW, 15 * MS + 1, 10e-3, 10e-3)
    assert_undecided(coarse, LONG_LOW)


def test_a_tripped_latch_harms_only_firmware_that_goes_on_without_rstb():
    good, bad = lit(True), lit(True)
    good.edge(5 * MS, "pwmpow", 0)
    restart(good, 505 * MS)
    pulse(bad, "pwmpow", 5 * MS, 505 * MS, 0)
    assert_clean(good)
    assert_caught(bad, LONG_LOW, 15 * MS + 1, 0.5, 10e-3)


@pytest.mark.parametrize("fault", STOPS)
@pytest.mark.parametrize("seconds, end", [(0.25, 0.255), (None, 1)])
def test_with_failsel_low_it_recovers(fault, seconds, end):
    chip = lit(False)
    chip.advance(5 * MS)
    chip.inject(fault, seconds)
    chip.advance(S)
    chip.clear()
    assert chip.levels[-2:] == [(0.005, 0, "stopped"), (end, 20, "on")]


@pytest.mark.parametrize("fault, strings", [("overcurrent", 6), ("led_overvoltage", 1)])
def test_with_failsel_low_the_current_limit_and_shorted_leds_leave_it_lit(fault, strings):
    chip = lit(False)
    chip.inject(fault, 0.5)
    chip.advance(100 * MS)
    assert (chip.state, chip.strings, chip.current_ma) == ("on", strings, 20)
    chip.advance(S)
    assert chip.strings == 6


@pytest.mark.parametrize("wave_ms, state", [(10, "on"), (12, "latched")])
def test_a_wave_that_starts_low_prolongs_the_low_before_it(wave_ms, state):
    chip = lit(True)
    chip.edge(5 * MS, "pwmpow", 0)
    chip.wave(wave_ms * MS, "pwmpow", MS, 5 * MS, low_first=True)  # it rises 4 ms later
    chip.advance(S)
    assert chip.state == state
    assert len(chip.violations) == (state == "latched")


@pytest.mark.parametrize("fault", [*PROTECTIONS, "led_open"])
def test_with_failsel_high_only_rstb_clears_it(fault):
    chip = lit(True)
    chip.advance(5 * MS)
    chip.inject(fault, 1e-6)
    pulse(chip, "pwmpow", 6 * MS, 7 * MS, 0)
    assert (chip.state, chip.current_ma) == ("latched", 0)
    restart(chip, 10 * MS)
    assert (chip.state, chip.current_ma) == ("on", 20)


@pytest.mark.parametrize("seconds, state", [(0.00099, "on"), (0.00101, "latched")])
def test_the_latch_is_blind_for_1_ms(seconds, state):
    chip = lit(True)
    chip.inject("overcurrent", seconds)
    chip.advance(S)
    assert chip.state == state


def test_a_lasting_fault_latches_again():
    chip = lit(True)
    chip.inject("overvoltage")
    restart(chip, 10 * MS)
    chip.advance(S)
    assert chip.levels[-2:] == [(0.012, 0, "stopped"), (0.013, 0, "latched")]


def test_with_failsel_low_an_open_string_leaves_the_others_lit():
    chip = lit(False)
    assert chip.strings == 6
    chip.inject("led_open")
    chip.advance(S)
    assert (chip.strings, chip.current_ma) == (5, 20)


def test_a_capture_that_starts_after_rstb_is_not_judged_on_the_order():
    chip = model("bd6581gu", PINS)
    chip.begin(0, {"rstb": 1, "pwmpow": 0, "pwmdrv": 1})
    chip.edge(US, "pwmpow", 1)
    assert chip.current_ma == 20
    assert_clean(chip)
