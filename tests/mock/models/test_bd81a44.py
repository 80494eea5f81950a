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
    rules,
)

LONG_LOW = "PWM low time while EN is high"
DIM_START = "PWM duty during start-up"


def lit(wired="", ties=None, **options):
    """At full duty from 0; the time is 1 s."""
    chip = model("bd81a44", "en pwm " + wired, ties, **options)
    chip.edge(0, "pwm", 1)
    chip.edge(0, "en", 1)
    chip.advance(S)
    return chip


def synced(high, period, cycles=20, **options):
    """EN rises after SYNC's third period. Return the chip and the end of the last period."""
    chip = model("bd81a44", "en sync", **options)
    time = pulses(chip, 0, "sync", high, period, 3)
    chip.edge(time, "en", 1)
    return chip, pulses(chip, time, "sync", high, period, cycles)


@pytest.mark.parametrize("riset, ma", [(100_000, 50), (250_000, 20), (50_000, 100)])
def test_riset(riset, ma):
    assert lit(riset=riset).current_ma == pytest.approx(ma)


@pytest.mark.parametrize("one, two, strings", [(0, 0, 4), (1, 0, 3), (0, 1, 2), (1, 1, 1)])
def test_leden_table_driven_and_tied(one, two, strings):
    driven = model("bd81a44", "en pwm leden1 leden2")
    driven.edge(0, "en", 1)
    driven.edge(MS, "leden1", one)
    driven.edge(MS, "leden2", two)
    driven.edge(2 * MS, "pwm", 1)
    for chip in (driven, model("bd81a44", "", {"leden1": bool(one), "leden2": bool(two)})):
        assert (chip.strings, chip.current_ma) == (strings, 50)
        assert_clean(chip)


@pytest.mark.parametrize("discharge_ms, limit", [(0, 2 * MS), (1, 2 * MS), (8, 8 * MS)])
def test_en_low_time(discharge_ms, limit):
    good, bad, coarse = (lit(discharge_ms=discharge_ms, resolution_ns=r) for r in (0, 0, US))
    for chip, low in ((good, limit), (bad, limit - US), (coarse, limit)):
        pulse(chip, "en", S, S + low, 0)
    assert_clean(good)
    assert_caught(bad, "EN low time", S + limit - US, (limit - US) / S, limit / S)
    assert_undecided(coarse, "EN low time")


@pytest.mark.parametrize("rrt, khz", [(27_000, 300), (8100, 1000), (3750, 2160)])
def test_pwm_low_for_32768_clocks_latches_until_en_restarts(rrt, khz):
    limit = round(32768 / khz * MS)
    good, bad, coarse = (lit(rrt=rrt, resolution_ns=r) for r in (0, 0, US))
    for chip, low in ((good, limit - 1), (bad, limit + US), (coarse, limit)):
        pulse(chip, "pwm", S, S + low, 0)
    assert rules(good.advice) == ["PWM low long enough to stop some chips"] and not good.violations
    assert_undecided(coarse, LONG_LOW)
    assert (good.state, bad.state, bad.current_ma) == ("on", "latched", 0)
    assert bad.output("fail1") == bad.output("fail2") == 1
    pulse(bad, "en", 2 * S, 3 * S, 0)
    assert bad.current_ma == 50
    assert_caught(bad, LONG_LOW, S + limit, (limit + US) / S, limit / S)


@pytest.mark.parametrize("rrt, low_khz, high_khz", [(27_000, 285, 315), (3900, 1800, 2200)])
def test_oscillator_table(rrt, low_khz, high_khz):
    chip = lit(rrt=rrt)
    pulse(chip, "pwm", S, 2 * S, 0)
    assert low_khz < 32.768 / chip.violations[0].limit < high_khz


def test_pwm_low_counts_from_en():
    chip = model("bd81a44", "en pwm")
    chip.edge(S, "en", 1)
    chip.edge(2 * S, "pwm", 1)
    assert_caught(chip, LONG_LOW, S + 109_226_667, 1, 0.109227)


def started_at(high, period=MS, **options):
    chip = model("bd81a44", "en pwm", **options)
    chip.wave(0, "pwm", high, period)
    chip.edge(0, "en", 1)
    chip.advance(S)
    return chip


def test_the_boost_example_must_not_start_below_0_29_percent():
    """t1 is 46.3 ms at 1 % and grows as 1/duty; t2 is 160.3 ms."""
    assert_clean(started_at(10 * US))
    assert_clean(started_at(2900))
    bad = started_at(2800)
    assert rules(bad.violations) == [DIM_START]
    found = bad.violations[0]
    assert found.time == pytest.approx(0.1603, abs=5e-5)
    assert (found.measured, found.limit) == pytest.approx((0.28, 46.3 / 160.3), rel=0.005)
    assert (bad.state, bad.output("fail2")) == ("latched", 0)


@pytest.mark.parametrize("drop_ms, state", [(161, "on"), (100, "latched")])
def test_the_duty_may_drop_after_t2(drop_ms, state):
    chip = model("bd81a44", "en pwm")
    chip.edge(0, "en", 1)
    pulses(chip, pulses(chip, 0, "pwm", 2900, MS, drop_ms), "pwm", US, MS, 200)
    assert chip.state == state


def test_the_default_start_duty_follows_start_ms():
    assert_clean(started_at(3700, start_ms=128))
    assert_caught(started_at(3000, start_ms=128), DIM_START, 128 * MS, 0.3, 46.3 / 128)
    assert_clean(started_at(US, start_ms=0))


@pytest.mark.parametrize("start_ms, t2_ms", [(50, 128), (180, 160.33)])
def test_it_follows_no_further_than_a_smaller_legal_css(start_ms, t2_ms):
    found = started_at(2600, start_ms=start_ms).violations[0]
    assert (found.rule, found.limit) == (DIM_START, pytest.approx(46.3 / t2_ms, rel=0.001))


def test_other_circuits_have_other_start_limits():
    assert_clean(started_at(US, start_duty=0))
    assert_caught(started_at(10 * US, start_duty=0.02, start_ms=50), DIM_START, 50 * MS, 1, 2)


@pytest.mark.parametrize(
    "rrt, good, bad, limit",
    [
        (27_000, 2778, 2760, 360e3),
        (27_000, 4166, 4200, 240e3),
        (3900, 455, 450, 2200e3),
        (40_500, 5000, 5050, 200e3),
    ],
)
def test_sync_frequency(rrt, good, bad, limit):
    assert_clean(synced(good // 2, good, rrt=rrt)[0])
    assert_caught(synced(bad // 2, bad, rrt=rrt)[0], "SYNC frequency", 3 * bad, S / bad, limit)


@pytest.mark.parametrize("good, bad, limit", [(1200, 1197, 40), (1800, 1803, 60)])
def test_sync_duty(good, bad, limit):
    assert_clean(synced(good, 3000)[0])
    assert_caught(synced(bad, 3000)[0], "SYNC duty", 9000, bad / 30, limit)


def test_sync_near_its_limits_is_undecided_when_sampled():
    assert_undecided(synced(1400, 2800, resolution_ns=100)[0], "SYNC frequency")
    assert_undecided(synced(1300, 3500, resolution_ns=100)[0], "SYNC duty")


def test_sync_stops_after_en():
    (good, end), (bad, _) = synced(1500, 3000), synced(1500, 3000)
    good.edge(end, "en", 0)
    for chip in (good, bad):
        chip.advance(MS)
    assert_clean(good)
    assert_caught(bad, "SYNC stopped while EN is high", end - 1500)


def test_sync_starts_before_en():
    chip = lit("sync")
    pulses(chip, S, "sync", 1500, 3000, 20)
    assert_advised(chip, "SYNC started while EN is high", S)


@pytest.mark.parametrize("cycles", [0, 20])
def test_a_capture_that_starts_just_before_en_blames_nothing_on_sync(cycles):
    chip = model("bd81a44", "en sync")
    chip.begin(0, {"en": 0, "sync": 0})
    chip.edge(US, "en", 1)
    chip.advance(pulses(chip, 1500, "sync", 1500, 3000, cycles) if cycles else MS)
    assert_clean(chip)


def test_a_capture_that_starts_running_does_not_judge_the_start():
    chip = model("bd81a44", "en pwm")
    chip.begin(0, {"en": 1, "pwm": 0})
    pulses(chip, US, "pwm", US, 10 * MS, 30)
    assert chip.current_ma == pytest.approx(50 / 10_000)
    assert_clean(chip)


def blinked(*highs_ms, **circuit):
    """At 1 % duty, where the datasheet's boost example takes 46.3 ms to start."""
    chip = model("bd81a44", "en pwm", **circuit)
    chip.wave(0, "pwm", 10 * US, MS)
    for number, high_ms in enumerate(highs_ms):
        pulse(chip, "en", number * S, number * S + high_ms * MS)
    return chip


def test_blinks_that_end_before_the_boost_is_up_earn_advice_once():
    rule = "EN high too briefly for a boost to start"
    assert_advised(blinked(*[45] * 8), rule, 2 * S + 45 * MS, 0.045, 0.0463)


@pytest.mark.parametrize("highs_ms", [[47] * 4, [10], [10, 10, 500, 10, 10], [1] * 4])
def test_long_enough_blinks_and_changes_of_mind_earn_none(highs_ms):
    assert_clean(blinked(*highs_ms))


def test_a_circuit_that_is_no_boost_may_blink_briefly():
    assert_clean(blinked(10, 10, 10, start_duty=0))


@pytest.mark.parametrize("wave_ms, state", [(7, "on"), (8, "latched")])
def test_a_wave_that_starts_low_prolongs_the_low_before_it(wave_ms, state):
    """With 4 kOhm on RT, 32768 clocks take 16.2 ms. The first rise is 9 ms into the wave."""
    chip = model("bd81a44", "en pwm", rrt=4000)
    chip.edge(0, "en", 1)
    chip.wave(wave_ms * MS, "pwm", MS, 10 * MS, low_first=True)
    chip.advance(S)
    assert (chip.state, chip.current_ma) == (state, pytest.approx(5 if state == "on" else 0))
    assert [found.rule for found in chip.violations] == [LONG_LOW] * (state == "latched")
