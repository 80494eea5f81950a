"""Hand-made waveforms for the chip models. Times are in nanoseconds."""

import pytest

from leddrv.mock import make_model

US, MS, S = 10**3, 10**6, 10**9


def model(part, wired, ties=None, resolution_ns=0, **circuit):
    chip = make_model(part, dict.fromkeys(wired.split()) | (ties or {}), **circuit)
    chip.resolution_ns = chip.blind_ns = resolution_ns
    return chip


def square(start, pin, high, period, cycles):
    """The edges of a square wave, as (time, pin, level)."""
    for rise in range(start, start + cycles * period, period):
        yield rise, pin, 1
        yield rise + high, pin, 0


def feed(chip, edges):
    for edge in edges:
        chip.edge(*edge)


def pulses(chip, start, pin, high, period, cycles):
    """Feed a square wave as bare edges. Return when its last period ends."""
    feed(chip, square(start, pin, high, period, cycles))
    return start + cycles * period


def pulse(chip, pin, start, end, level=1):
    chip.edge(start, pin, level)
    chip.edge(end, pin, 1 - level)


def rules(found):
    return [violation.rule for violation in found]


def assert_clean(chip):
    assert chip.violations + chip.advice + chip.undecided == []


def assert_undecided(chip, rule):
    assert chip.violations == [] and rules(chip.undecided) == [rule]


def assert_caught(chip, rule, time_ns, measured=None, limit=None):
    """Just this rule is broken. measured and limit are in seconds, hertz or percent."""
    assert rules(chip.violations) == [rule] and chip.advice + chip.undecided == []
    _assert_finding(chip.violations[0], time_ns, measured, limit)


def assert_advised(chip, rule, time_ns, measured=None, limit=None):
    """No rule is broken, and there is just this advice."""
    assert rules(chip.advice) == [rule] and chip.violations + chip.undecided == []
    _assert_finding(chip.advice[0], time_ns, measured, limit)


def _assert_finding(found, time_ns, measured, limit):
    assert found.section
    assert found.time == pytest.approx(time_ns / S, abs=2e-9)
    expected = (measured, limit)
    if limit is not None:
        expected = pytest.approx(expected, rel=1e-4, abs=1e-13)
    assert (found.measured, found.limit) == expected
