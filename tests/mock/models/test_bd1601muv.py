import pytest

from tests.mock.models.waveforms import (
    MS,
    US,
    S,
    assert_caught,
    assert_clean,
    assert_undecided,
    model,
    pulse,
    pulses,
)

UNDEFINED = "EN low between 100 and 640 us"
TABLE_MA = """
     0.5  0.9  1.4  1.9  2.3  2.8  3.3  3.8  4.2  4.7  5.2  5.6  6.1  6.6  7.0  7.5
     8.0  8.4  8.9  9.4  9.8 10.3 10.8 11.3 11.7 12.2 12.7 13.1 13.6 14.1 14.5 15.0
    15.5 15.9 16.4 16.9 17.3 17.8 18.3 18.8 19.2 19.7 20.2 20.6 21.1 21.6 22.0 22.5
    23.0 23.4 23.9 24.4 24.8 25.3 25.8 26.3 26.7 27.2 27.7 28.1 28.6 29.1 29.5 30.0
"""


def counted(rises, **options):
    """A chip that has had this many rising edges from off, and whose EN is high at 1 ms."""
    chip = model("bd1601muv", "en", **options)
    chip.edge(pulses(chip, 0, "en", 2 * US, 4 * US, rises - 1), "en", 1)
    chip.advance(MS)
    return chip


def test_the_64_currents():
    table = [float(ma) for ma in TABLE_MA.split()]
    assert [counted(n).current_ma for n in range(1, 65)] == pytest.approx(table, abs=0.0501)


def test_after_64_comes_1_by_way_of_30_ma():
    chip = counted(65)
    assert chip.step == 1
    assert [ma for _, ma, _ in chip.levels[-2:]] == [30, 30 / 64]


def test_en_high_holds_the_step():
    chip = counted(7)
    chip.advance(3600 * S)
    assert (chip.step, chip.state) == (7, "on")
    assert_clean(chip)


@pytest.mark.parametrize("low, step", [(50, 6), (100 * US, 6), (640 * US + 1, 1)])
def test_legal_lows(low, step):
    chip = counted(5)
    pulse(chip, "en", MS, MS + low, 0)
    assert chip.step == step
    assert_clean(chip)


@pytest.mark.parametrize(
    "low, rule, limit",
    [(49, "EN low time", 50e-9), (100_001, UNDEFINED, 100e-6), (640_000, UNDEFINED, 640e-6)],
)
def test_a_bad_low_loses_the_step_until_the_next_switch_off(low, rule, limit):
    chip = counted(5)
    pulse(chip, "en", MS, MS + low, 0)
    pulse(chip, "en", 2 * MS, 2 * MS + US, 0)
    assert (chip.step, chip.current_ma, chip.state) == (None, None, "unknown")
    pulse(chip, "en", 3 * MS, 4 * MS, 0)
    assert chip.step == 1
    assert_caught(chip, rule, MS + low, low / S, limit)


def test_high_time():
    good, bad = model("bd1601muv", "en"), model("bd1601muv", "en")
    pulse(good, "en", MS, MS + 50)
    pulse(bad, "en", MS, MS + 49)
    assert_clean(good)
    assert_caught(bad, "EN high time", MS + 49, 49e-9, 50e-9)
    assert (good.step, bad.step) == (1, None)


def test_it_goes_dark_after_640_us_without_another_edge():
    chip = counted(32)
    chip.edge(MS, "en", 0)
    chip.advance(MS + 640 * US)
    assert chip.current_ma == 15
    chip.advance(S)
    assert chip.levels[-1] == (pytest.approx(1.64e-3, abs=2e-9), 0, "off")


@pytest.mark.parametrize("fault", ["overcurrent", "output_short", "undervoltage"])
def test_a_reset_loses_the_count_even_when_it_passes(fault):
    chip = counted(32)
    chip.inject(fault, 0.001)
    assert (chip.state, chip.current_ma) == ("stopped", 0)
    pulse(chip, "en", MS + US, MS + 2 * US, 0)
    chip.advance(3 * MS)
    assert (chip.state, chip.current_ma) == ("off", 0)
    pulse(chip, "en", 4 * MS, 5 * MS, 0)
    assert chip.step == 1


@pytest.mark.parametrize("fault", ["overcurrent", "output_short", "undervoltage", "overheat"])
def test_a_lasting_fault_outlasts_a_restart(fault):
    chip = counted(32)
    chip.inject(fault)
    pulse(chip, "en", 2 * MS, 3 * MS, 0)
    assert (chip.state, chip.current_ma) == ("stopped", 0)


def test_the_step_comes_back_after_overheating():
    chip = counted(32)
    chip.inject("overheat", 0.5)
    chip.advance(S)
    assert chip.levels[-2:] == [(0.001, 0, "stopped"), (0.501, 15, "on")]


def test_counting_goes_on_from_where_an_earlier_program_left_it():
    chip = model("bd1601muv", "en", step=40)
    pulse(chip, "en", MS, MS + US, 0)
    assert chip.step == 41
    with pytest.raises(ValueError, match="0 to 64, not 65"):
        model("bd1601muv", "en", step=65)


@pytest.mark.parametrize("tie, step", [(True, 1), (False, 0)])
def test_tied_en(tie, step):
    assert model("bd1601muv", "", {"en": tie}).step == step


def test_a_capture_that_starts_lit_has_no_step_until_a_switch_off():
    chip = model("bd1601muv", "en")
    chip.begin(0, {"en": 1})
    pulse(chip, "en", MS, MS + US, 0)
    assert chip.step is None
    pulse(chip, "en", 2 * MS, 3 * MS, 0)
    assert chip.step == 1
    assert_undecided(chip, "EN is high at the start, so the step is unknown")


def test_a_capture_that_starts_low_needs_640_us_of_it():
    early, late = model("bd1601muv", "en"), model("bd1601muv", "en")
    for chip, rise in ((early, 300 * US), (late, 641 * US)):
        chip.begin(0, {"en": 0})
        chip.edge(rise, "en", 1)
    assert (early.step, late.step) == (None, 1)
    assert_undecided(early, "EN rises too soon after the start to know the step")
    assert_clean(late)


@pytest.mark.parametrize(
    "low_us, rule", [(1, "EN low time"), (100, UNDEFINED), (640, UNDEFINED), (641, UNDEFINED)]
)
def test_a_low_within_a_sample_of_a_limit_is_undecided(low_us, rule):
    chip = counted(5, resolution_ns=US)
    pulse(chip, "en", MS, MS + low_us * US, 0)
    assert chip.step is None
    assert_undecided(chip, rule)


def test_pulses_on_an_unknown_step_are_counted_until_it_is_switched_off():
    chip = model("bd1601muv", "en")
    chip.begin(0, {"en": 1})
    for fall in (100, 110, 120):
        pulse(chip, "en", fall * US, (fall + 5) * US, 0)
    assert (chip.step, chip.pulses_seen) == (None, 3)
    pulse(chip, "en", 1000 * US, 2000 * US, 0)
    assert (chip.step, chip.pulses_seen) == (1, 3)
