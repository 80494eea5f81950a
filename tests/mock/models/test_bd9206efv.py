import pytest

from tests.mock.models.waveforms import (
    MS,
    US,
    S,
    assert_advised,
    assert_caught,
    assert_clean,
    model,
    pulses,
)

WAIT = "STBY high to EN high"


def lit(wait=MS, **options):
    chip = model("bd9206efv", "stby en", **options)
    chip.edge(0, "stby", 1)
    chip.edge(wait, "en", 1)
    return chip


@pytest.mark.parametrize(
    "stby, en, state, ma",
    [(0, 0, "off", 0), (0, 1, "off", 0), (1, 0, "standby", 0), (1, 1, "on", 20)],
)
def test_truth_table_driven_and_tied(stby, en, state, ma):
    driven = lit()
    driven.edge(2 * MS, "en", en)
    driven.edge(3 * MS, "stby", stby)
    for chip in (driven, model("bd9206efv", "", {"stby": bool(stby), "en": bool(en)})):
        assert (chip.state, chip.current_ma) == (state, ma)
        assert_clean(chip)


@pytest.mark.parametrize("vset, ma", [(0.6, 6), (2.0, 20), (3.0, 30)])
def test_vset(vset, ma):
    assert lit(vset=vset).current_ma == pytest.approx(ma)


def test_the_regulator_needs_1_ms():
    assert_clean(lit(MS))
    assert_advised(lit(MS - 1), WAIT, MS - 1, 0.999999e-3, 1e-3)
    assert_clean(lit(MS, resolution_ns=US))


@pytest.mark.parametrize("end", ["time", "stby", "capture"])
def test_en_before_stby_and_held_only_lights_later(end):
    chip = model("bd9206efv", "stby en")
    chip.edge(0, "en", 1)
    chip.edge(5 * MS, "stby", 1)
    if end == "time":
        pulses(chip, 50 * MS, "en", MS, 2 * MS, 9)
    elif end == "stby":
        chip.edge(6 * MS, "stby", 0)
    else:
        chip.end(6 * MS)
    assert_advised(chip, WAIT, 5 * MS, 0, 1e-3)


@pytest.mark.parametrize("at", [5200 * US, 5700 * US])  # in a high, and in a low
def test_pwm_may_not_come_before_stby(at):
    chip = model("bd9206efv", "stby en")
    chip.wave(0, "en", 500 * US, MS)
    chip.edge(at, "stby", 1)
    chip.advance(S)
    assert_caught(chip, WAIT, at, 0, 1e-3)


@pytest.mark.parametrize("pin", ["stby", "en"])
def test_there_is_no_wait_to_judge_with_the_other_pin_tied(pin):
    chip = model("bd9206efv", pin)
    chip.edge(US, pin, 1)
    assert chip.current_ma == 20
    assert_clean(chip)


@pytest.mark.parametrize("fault", ["undervoltage", "overheat"])
@pytest.mark.parametrize("seconds, end", [(0.25, 0.251), (None, 1)])
def test_faults_recover_by_themselves(fault, seconds, end):
    chip = lit()
    chip.inject(fault, seconds)
    chip.advance(S)
    chip.clear(fault)
    assert chip.levels[-2:] == [(0.001, 0, "stopped"), (end, 20, "on")]


def test_a_capture_that_starts_after_stby_is_not_judged_on_the_wait():
    running, ready = model("bd9206efv", "stby en"), model("bd9206efv", "stby en")
    running.begin(0, {"stby": 1, "en": 1})
    ready.begin(0, {"stby": 1, "en": 0})
    ready.edge(10 * US, "en", 1)
    assert_clean(running)
    assert_clean(ready)
