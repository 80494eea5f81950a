"""A level gives the light that it gave in the release."""

import pytest

from tests.compatibility import probe
from tests.compatibility.reference import ask_release, ask_release_each

FULL_MA = {"BD6581GU": 20, "BD9206EFV": 20, "BD81A44": 50}
OPTIONS = [
    *(("BD6581GU", {"frequency": hz}) for hz in (100, 200, 3000, 9000)),
    ("BD6581GU", {"frequency": 1000, "dimming": "power"}),
    *(("BD9206EFV", {"frequency": hz}) for hz in (100, 1000, 10_000)),
    *(("BD81A44", {"frequency": hz}) for hz in (100, 1000, 20_000)),
]
MOCKS = [
    {"pwm_steps": 255},
    {"pwm_steps": 1024, "pwm_solid": False},
    {"pwm_steps": 4096},
    {"pwm_steps": 65535},
]
# Even steps, then the dim end and the bright end, where the chips' limits are
SHARES = [
    *(n / 101 for n in range(102)),
    *(0.7**n for n in range(4, 40)),
    *(1 - 0.5**n for n in range(5, 18)),
    *(0.08, 0.25, 0.5, 1, 0),
]


def assert_same_steps(name, values):
    arguments = "BD1601MUV", {}, {}, name, values
    old, new = ask_release(probe.sweep, *arguments), probe.sweep(*arguments)
    assert len({ma for ma, _, _ in old} - {0}) == 64
    assert [value for value, was, now in zip(values, old, new) if was[:2] != now[:2]] == []
    assert [now[2] for now in new] == pytest.approx([was[2] for was in old], abs=1e-3)


def test_a_brightness_gives_the_same_step():
    assert_same_steps("brightness", [1e-300, 1e-9, *(n / 5000 for n in range(5001))])


def test_the_steps_change_at_the_same_brightness():
    boundaries = ask_release(probe.step_boundaries)
    assert_same_steps("brightness", [at + by for at in boundaries for by in (-1e-6, 1e-6)])


def test_a_current_gives_the_same_step():
    halves = [n * 30 / 128 for n in range(129)]  # each step, and each tie between two
    assert_same_steps("current_ma", [1e-9, *halves, *(n / 20 for n in range(601))])


def test_a_step_gives_the_same_current():
    assert_same_steps("step", [*range(65), *range(64, -1, -1)])


@pytest.mark.parametrize("name", ["brightness", "duty", "current_ma"])
def test_the_pwm_chips_give_the_same_current(name):
    calls = [
        (part, options, mock, name, [x * FULL_MA[part] for x in SHARES])
        if name == "current_ma"
        else (part, options, mock, name, SHARES)
        for part, options in OPTIONS
        for mock in MOCKS
    ]
    for call, old in zip(calls, ask_release_each(probe.sweep, calls), strict=True):
        part, options, mock, _, values = call
        count_ma = FULL_MA[part] / mock["pwm_steps"] * (1 + 1e-9)
        nanosecond_ma = FULL_MA[part] * options["frequency"] / 1e9  # the mock's own rounding
        for value, was, now in zip(values, old, probe.sweep(*call), strict=True):
            where = f"{part} {options} {mock}: {name} = {value}"
            assert (now[0] > 0) == (was[0] > 0) == (value > 0), where
            assert abs(now[0] - was[0]) <= max(0.005 * was[0], count_ma + nanosecond_ma), where
            assert abs(now[1] - was[1]) <= max(0.005 * was[1], count_ma), where
            assert name != "brightness" or now[2] == value, where
