"""`start_effect()`: the user's own shape."""

from functools import partial

import pytest
from pytest import approx

from tests.effects.forms import FORMS, spells
from tests.rig import FULL_MA, PARTS, rig


def heartbeat(phase):
    return 1 if phase < 0.1 or 0.2 <= phase < 0.3 else 0


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("part", PARTS)
def test_it_plays_each_round_and_puts_the_light_back(part, form):
    hal, chip, light = rig(part, brightness=0.4)
    before, began = chip.current_ma, hal.now
    form(hal, partial(light.start_effect, heartbeat, 1, 2))
    assert hal.now - began == approx(2, abs=0.04)
    beats = [seconds for seconds, ma in spells(chip) if ma == FULL_MA[part]]
    assert beats == [approx(0.1, abs=0.021)] * 4
    assert (light.brightness, chip.current_ma, chip.violations) == (0.4, before, [])


@pytest.mark.parametrize("form", FORMS[:3])
@pytest.mark.parametrize("bad, error", [(2, ValueError), (None, TypeError)])
def test_a_shape_that_goes_wrong_ends_with_the_light_put_back(form, bad, error):
    hal, _, light = rig("BD9206EFV", brightness=0.4)
    with pytest.raises(error, match=r"shape\(phase\) must be"):
        form(hal, partial(light.start_effect, lambda phase: 1 if phase < 0.5 else bad, 1))
    assert light.brightness == 0.4


@pytest.mark.parametrize(
    "arguments, name",
    [
        ((0.5, 1), "shape"),
        ((lambda phase: -1, 1), "shape"),
        ((heartbeat, 0.001), "seconds"),
        ((heartbeat, 1, -1), "times"),
    ],
)
def test_bad_arguments_leave_a_running_effect_alone(arguments, name):
    _, _, light = rig("BD9206EFV")
    running = light.start_fade(1, 1)
    with pytest.raises((TypeError, ValueError), match=f"^{name}"):
        light.start_effect(*arguments)
    assert running.update()
