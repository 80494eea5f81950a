"""The instrument cluster and the handheld, unchanged, in the simulator."""

import pytest
from pytest import approx

from leddrv.host.testing import simulate
from tests.test_examples import ROOT

UP, DOWN = "GP16", "GP17"


def run_example(name, board, **options):
    run = simulate(ROOT / "examples" / name, wiring=board, **options)
    assert run.violations == [] and run.warnings == [] and run.stand_ins == []
    return run


def share(brightness):
    """Of full current, by CIE 1976."""
    return ((brightness + 0.16) / 1.16) ** 3


def cluster(daylight=((1, 0),), knob=((1, 0),), celsius=((25, 0),), **options):
    """Each input is a list of (value, time). A TMP36 gives 0.5 V, and 10 mV for each degree."""
    heat = [((0.5 + degrees / 100) / 3.3, time) for degrees, time in celsius]
    inputs = {"GP26": daylight, "GP27": knob, "GP28": heat}
    analog = [f"{pin}={level}@{time}" for pin, points in inputs.items() for level, time in points]
    return run_example("instrument_cluster.py", "pico_micropython", analog=analog, **options)


def cluster_ma(brightness):
    return approx(50 * share(brightness), rel=0.03, abs=0.06)


def test_the_cluster_follows_the_daylight_down_to_its_floor():
    run = cluster(daylight=[(1, 1), (0.5, 1.1), (0.5, 6), (0, 6.1)], seconds=10)
    assert [run.current_ma(at) for at in (1, 6, 10)] == [cluster_ma(b) for b in (1, 0.5, 0.15)]


def test_the_knob_scales_the_daylight_and_cannot_switch_off():
    run = cluster(daylight=[(0.8, 0)], knob=[(1, 1), (0.5, 2), (0.5, 3), (0, 4)], seconds=5)
    levels = (0.8, 0.8 * 0.575, 0.15)
    assert [run.current_ma(at) for at in (1, 3, 5)] == [cluster_ma(level) for level in levels]


def test_heat_limits_the_current_and_the_level_comes_back():
    run = cluster(celsius=[(110, 1), (85, 1.1), (85, 7), (25, 7.1)], seconds=10)
    assert max(ma for time, ma, _ in run.chip.levels if time < 1) <= 12.5
    assert [run.current_ma(at) for at in (1, 7, 10)] == approx([12.5, 31.25, 50], rel=0.01)


def test_the_cluster_comes_back_from_a_long_short():
    run = cluster(faults=["output_short@1+9"], seconds=20)
    assert run.current_ma(at=6) == 0 and run.current_ma(at=20) == cluster_ma(1)
    assert run.printed[-1] == "recovered after 5 restart(s)"


def handheld(*presses, **options):
    return run_example("handheld.py", "pico_circuitpython", presses=presses, **options)


def handheld_ma(brightness):
    """The nearest of the chip's 64 equal steps, where the dimmest level is the first."""
    return approx(30 / 64 * round(1 + 63 * share(brightness)))


def test_a_tap_is_one_step_and_a_held_key_repeats_to_the_end():
    run = handheld(f"{UP}@1+0.4", f"{UP}@2+2", f"{DOWN}@5+3", seconds=9)
    levels = (0.6, 0.65, 0.7, 1, 0.1)
    assert [run.current_ma(at) for at in (0.9, 1.9, 2.45, 4.9, 9)] == list(map(handheld_ma, levels))
    assert run.current_ma(at=9) > 0


def test_the_repeat_ends_with_the_press():
    run = handheld(f"{UP}@1+0.76", seconds=3)  # a step at once, and after 0.5, 0.6 and 0.7 s
    assert run.current_ma(at=3) == handheld_ma(0.8)


def test_it_dims_when_idle_and_the_next_key_only_wakes_it():
    run = handheld(f"{UP}@12+1", seconds=14)
    assert [run.current_ma(at) for at in (9.9, 11, 14)] == list(map(handheld_ma, (0.6, 0.1, 0.6)))


@pytest.mark.parametrize("waking", [[], [f"{DOWN}@0+1"]], ids=["a tap", "the key is still down"])
def test_it_sleeps_dark_and_wakes_at_the_users_level(waking):
    before = handheld(*(f"{UP}@{time}" for time in (1, 2, 3, 4)), seconds=60)
    assert 34 < before.seconds < 35 and before.current_ma(at=33.9) > 0
    assert before.chip.state == "off"
    after = handheld(*waking, nvm=before.nvm, seconds=2)
    assert after.current_ma(at=2) == before.current_ma(at=5) == handheld_ma(0.8)
