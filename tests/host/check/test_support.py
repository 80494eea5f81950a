"""A verdict is the one that the samples support, no weaker and no stronger."""

import pytest

from tests.host.check.capture_files import MS, US, rules, vcd
from tests.host.check.screens import DIMMING, judged, scope
from tests.host.check.test_report import section
from tests.mock.models.waveforms import square


def sampled(hertz, rate, seconds, duty=0.5, phase=0.1):
    return [3.3 * ((n * hertz / rate + phase) % 1 < duty) for n in range(round(seconds * rate) + 1)]


@pytest.mark.parametrize("chip, pin, _, __", DIMMING)
@pytest.mark.parametrize("phase", [0, 0.3, 0.7])
def test_five_clean_periods_prove_50_hz(check, chip, pin, _, __, phase):
    wave = sampled(50, 25_000, 0.1, phase=phase)
    report = check.report(scope(40e-6, **{pin: wave}), chip=chip)
    (found,) = report["advice" if chip == "bd6581gu" else "violations"]
    assert (found["rule"], found["limit"]) == (f"{pin.upper()} frequency", 100)
    assert found["measured"] == pytest.approx(50, rel=0.01) and not report["undecided"]
    assert [round(level["frequency"]) for level in report["levels"]] == [50]


@pytest.mark.parametrize(
    "hertz, rate, duty",
    [(19_950, 20_000, 0.5), (20_550, 20_600, 0.5), (10_050, 5000, 0.5), (12_525, 25_000, 0.001)],
)
def test_a_legal_wave_that_only_looks_slow_is_no_violation(check, hertz, rate, duty):
    wave = sampled(hertz, rate, 0.2, duty, phase=0.0005)
    assert check.report(scope(1 / rate, pwm=wave), chip="bd81a44")["result"] == "undecided"


def sessions(pin, start):
    """Three that start 22.7 ms apart. The last dims at 5 kHz, and then is steady."""
    first, second, third = (start + n * 22_700 * US for n in range(3))
    edges = [*square(first, pin, 16_800 * US, second - first, 2)]
    return [*edges, *square(third, pin, 100 * US, 200 * US, 25), (third + 5 * MS, pin, 1)]


@pytest.mark.parametrize("start", [15 * MS, 200 * MS])
@pytest.mark.parametrize(
    "chip, enable, pin",
    [("bd9206efv", None, "en"), ("bd9206efv", "stby", "en"), ("bd81a44", "en", "pwm")],
)
def test_three_sessions_are_not_slow_pwm(check, chip, enable, pin, start):
    edges = sessions(pin, start)
    if enable:
        edges += list(square(start - 2 * MS, enable, 19 * MS, 22_700 * US, 3))[:-1]
    report, text = judged(check, vcd(edges, start + 60 * MS, "10 MHz"), chip)
    lit = [level["frequency"] for level in report["levels"] if level["ma"]]
    assert (report["result"], lit) == ("pass", [None, None, 5000, None])
    assert "44" not in text.splitlines()[0]


def test_sessions_that_the_enable_pin_parts_are_never_pwm(check):
    edges = [*square(MS, "stby", 19 * MS, 22 * MS, 8), *square(3 * MS, "en", 16 * MS, 22 * MS, 8)]
    report = check.report(vcd(edges, 180 * MS, "10 MHz"), chip="bd9206efv")
    lit = [(level["ma"], level["frequency"]) for level in report["levels"] if level["ma"]]
    assert (report["result"], lit) == ("pass", [(20, None)] * 8)


def test_undecided_points_are_listed_beside_a_violation_of_their_rule(check):
    lows = [(2 * MS, 300 * US)] + [((3 + n) * MS, 100 * US) for n in range(14)]
    edges = [edge for at, low in lows for edge in ((at, "en", 0), (at + low, "en", 1))]
    edges += [((3 + n) * MS + 500 * US + d * US, "en", d // 5) for n in range(14) for d in (0, 5)]
    report, text = judged(check, vcd([(MS, "en", 1), *edges], 20 * MS, "1 MHz"), "bd1601muv")
    assert sum(found["count"] for found in report["undecided"]) == 14
    (line,) = section(text, "Undecided")
    assert "EN low between 100 and 640 us: 100 us" in line and "14 times" in line


def test_undecided_pulses_are_listed_beside_the_frequency_that_causes_them(check):
    edges = [(MS, "en", 1), *square(2 * MS, "pwm", 900, 1800, 50)]
    report, text = judged(check, vcd(edges, 2090 * US, "5 MHz"), "bd81a44")
    assert rules(report["violations"]) == ["PWM frequency"]
    assert "PWM high time" in section(text, "Undecided")[0]
