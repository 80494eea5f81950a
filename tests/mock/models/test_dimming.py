"""What the three PWM chips share: limits on the pulsed pin, and `levels` from bare edges."""

import random
from collections import namedtuple

import pytest

from tests.mock.models.waveforms import (
    MS,
    US,
    S,
    assert_advised,
    assert_caught,
    assert_clean,
    assert_undecided,
    feed,
    model,
    pulse,
    pulses,
    rules,
    square,
)

Case = namedtuple("Case", "part enable pin full_ma on_ns off_ns max_hz")
CASES = [
    Case("bd6581gu", "rstb", "pwmdrv", 20, 50 * US, 50 * US, 10_000),
    Case("bd6581gu", "rstb", "pwmpow", 20, 50 * US, 50 * US, 1000),
    Case("bd9206efv", "stby", "en", 20, 3200, 800, 10_000),
    Case("bd81a44", "en", "pwm", 50, US, 0, 20_000),
]
each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.part + "-" + case.pin)
T0 = 2 * MS


def enabled(case, resolution_ns=0):
    chip = model(case.part, case.enable + " " + case.pin, resolution_ns=resolution_ns)
    chip.edge(0, case.enable, 1)
    return chip


def assert_too_short(case, bad, coarse, rule, time, limit):
    if case.part == "bd9206efv":  # whose datasheet gives no least times
        assert_advised(bad, rule, time, (limit - 1) / S, limit / S)
        assert_clean(coarse)
    else:
        assert_caught(bad, rule, time, (limit - 1) / S, limit / S)
        assert_undecided(coarse, rule)


@each_case
def test_high_time(case):
    good, bad, coarse = enabled(case), enabled(case), enabled(case, 100)
    for chip, high in ((good, case.on_ns), (bad, case.on_ns - 1), (coarse, case.on_ns)):
        pulses(chip, T0, case.pin, high, MS, 10)
    rule = case.pin.upper() + " high time"
    assert_clean(good)
    assert_too_short(case, bad, coarse, rule, T0 + case.on_ns - 1, case.on_ns)
    assert (bad.violations + bad.advice)[0].count == 10


@pytest.mark.parametrize("case", CASES[:3])
def test_low_time(case):
    good, bad, coarse = enabled(case), enabled(case), enabled(case, 100)
    for chip, low in ((good, case.off_ns), (bad, case.off_ns - 1), (coarse, case.off_ns)):
        pulses(chip, T0, case.pin, MS - low, MS, 10)
    rule = case.pin.upper() + " low time"
    assert_clean(good)
    assert_too_short(case, bad, coarse, rule, T0 + MS, case.off_ns)


@each_case
@pytest.mark.parametrize("end", ["slow", "fast"])
def test_frequency(case, end):
    limit, factor = (100, 0.96) if end == "slow" else (case.max_hz, 1.04)
    good, bad, period = enabled(case), enabled(case), round(S / limit / factor)
    pulses(good, T0, case.pin, S // limit // 2, S // limit, 10)
    pulses(bad, T0, case.pin, period // 2, period, 10)
    assert_clean(good)
    if period < case.on_ns + case.off_ns:  # so fast that both phases are short too
        assert rules(bad.violations[:2]) == ["PWMDRV high time", "PWMDRV low time"]
        del bad.violations[:2]
    assert_found = assert_advised if case.part == "bd6581gu" else assert_caught  # "typical"
    assert_found(bad, case.pin.upper() + " frequency", T0 + 3 * period, limit * factor, limit)


@each_case
def test_pulses_that_the_chip_does_not_get_break_no_rule(case):
    chip = enabled(case)
    chip.edge(T0, case.pin, 1)
    chip.edge(T0 + 10, case.enable, 0)
    pulses(chip, T0 + 20, case.pin, 10, 20, 10)
    assert chip.current_ma == 0
    assert_clean(chip)


@each_case
def test_a_pulse_cut_by_the_start_of_a_capture_breaks_no_rule(case):
    chip = model(case.part, case.pin)
    chip.begin(S, {case.pin: 1})
    chip.edge(S + 10, case.pin, 0)
    assert_clean(chip)


def sampled(edges, step):
    return [(time // step * step, pin, level) for time, pin, level in edges]


def test_jitter_does_not_split_one_violation_into_many():
    chip = enabled(CASES[3], US)
    feed(chip, sampled(square(T0, "pwm", 10 * US, 20_500, 500), US))
    assert rules(chip.violations) == ["PWM frequency"]


def edges_of(pin, duties, period):
    """One period for each duty, from T0."""
    for i, duty in enumerate(duties):
        yield T0 + i * period, pin, int(duty > 0)
        if duty < 1:
            yield T0 + i * period + round(duty * period), pin, 0


def assert_levels(chip, expected, slack_ms, slack_ma=1e-9):
    """From the first light on, `levels` has just these (ms, mA)."""
    first = next(i for i, (_, ma, _) in enumerate(chip.levels) if ma)
    found = chip.levels[first:]
    assert [ma for _, ma, _ in found] == pytest.approx([ma for _, ma in expected], abs=slack_ma)
    assert [t * 1000 for t, _, _ in found] == pytest.approx([t for t, _ in expected], abs=slack_ms)


@each_case
@pytest.mark.parametrize("step", [0, US], ids=["exact", "sampled"])
@pytest.mark.parametrize(
    "duties",
    [(0.3,), (0.3, 0.7, 0.1), (0.3, 0, 0.6, 0), (0.3, 1, 0.6, 1), (1, 0, 1, 0.5)],
    ids=str,
)
def test_levels_has_one_entry_for_each_duty(case, step, duties):
    for period in (2_000_300, 2_000_500, 2_000_700):
        chip = enabled(case, step)
        edges = edges_of(case.pin, [duty for duty in duties for _ in range(20)], period)
        feed(chip, sampled(edges, step or 1))
        chip.advance(T0 + 20 * len(duties) * period)
        expected = [(2 + 40 * i, case.full_ma * duty) for i, duty in enumerate(duties)]
        assert_levels(chip, expected, slack_ms=2, slack_ma=case.full_ma / 1000)
        assert chip.current_ma == chip.levels[-1][1]


@each_case
def test_levels_follows_a_fade_from_its_first_period(case):
    chip = enabled(case)
    duties = [n / 100 for n in [*range(5, 95), *range(95, 4, -1)]]
    feed(chip, edges_of(case.pin, duties + [0.05], MS))
    assert_levels(chip, [(2 + i, case.full_ma * duty) for i, duty in enumerate(duties)], 1e-6)


@pytest.mark.parametrize(
    "high, period", [(500 * US, 1050 * US), (2 * MS, 8 * MS), (50 * US, 200 * US)]
)
def test_levels_follows_a_change_of_frequency(high, period):
    chip = enabled(CASES[2])
    pulses(chip, pulses(chip, T0, "en", 500 * US, MS, 10), "en", high, period, 10)
    assert_levels(chip, [(2, 10), (12, 20 * high / period)], 1e-6)


@each_case
@pytest.mark.parametrize("level", [0, 1])
def test_levels_of_a_capture_that_starts_within_a_period(case, level):
    chip = model(case.part, case.pin)
    chip.begin(T0, {case.pin: level})
    chip.edge(T0 + 100 * US, case.pin, 0)
    pulses(chip, T0 + 850 * US, case.pin, 250 * US, MS, 10)
    assert chip.levels == [(0.002, case.full_ma / 4, "on")]


def test_blinking_is_not_averaged():
    chip = enabled(CASES[2])
    pulses(chip, T0, "en", S, 2 * S, 4)
    assert_levels(chip, [(2 + 1000 * i, 0 if i % 2 else 20) for i in range(8)], 1e-6)
    assert_clean(chip)


def test_the_wait_before_the_first_pulse_stays_in_levels():
    chip = enabled(CASES[2])
    pulses(chip, T0, "en", MS, 10 * MS, 5)
    assert chip.levels == [(0, 0, "standby"), (0.002, 2, "on")]


@each_case
@pytest.mark.parametrize("seed", range(25))
def test_a_wave_and_its_bare_edges_agree(case, seed):
    rng = random.Random(seed)
    waved, bare, time = enabled(case), enabled(case), T0
    for _ in range(8):
        period = rng.choice([30, 50, 100, 400, 1000, 5000, 10_000, 14_000]) * US
        high = rng.choice([0, 500, 2500, period // 2, period // 3, period - 500, period])
        cycles, off = rng.randrange(6, 60), rng.random() < 0.2
        for chip in (waved, bare):
            if off:
                chip.edge(time - 2, case.enable, 0)
            chip.edge(time - 1, case.enable, 1)
        waved.wave(time, case.pin, high, period)
        if 0 < high < period:
            pulses(bare, time, case.pin, high, period, cycles)
        else:
            bare.edge(time, case.pin, int(high > 0))
        time += cycles * period
        settled = 0 < high < period or cycles * period > 28 * MS  # a stop shows after two periods
        for chip in (waved, bare):
            chip.advance(time - 3)
        if settled:
            assert (bare.state, bare.current_ma) == (waved.state, pytest.approx(waved.current_ma))
        assert [(v.time, v.rule) for v in bare.violations + bare.advice] == [
            (v.time, v.rule) for v in waved.violations + waved.advice
        ]


def test_a_wave_is_judged_anew_when_the_chip_is_enabled():
    chip = model("bd81a44", "en pwm", start_duty=0)
    chip.wave(0, "pwm", 10 * US, 25 * US)
    pulse(chip, "en", S, 2 * S)
    assert_caught(chip, "PWM frequency", S + 75 * US, 40_000, 20_000)


@each_case
def test_dimming_gives_the_frequency_and_duty_of_a_wave_and_of_bare_edges(case):
    waved, bare = enabled(case), enabled(case)
    assert bare.dimming is None
    waved.wave(T0, case.pin, MS, 4 * MS)
    end = pulses(bare, T0, case.pin, MS, 4 * MS, 5)
    assert waved.dimming == bare.dimming == (250, 0.25)
    waved.edge(end, case.enable, 0)
    bare.advance(S)
    assert waved.dimming is bare.dimming is None
