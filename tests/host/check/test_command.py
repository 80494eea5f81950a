"""`leddrv check`: verdicts and reports. The limits are the datasheets'."""

import os
import tracemalloc
from contextlib import redirect_stdout

import pytest

from leddrv.host.check import feed
from leddrv.host.check.readers import text as text_reader
from leddrv.host.cli import main
from tests.host.check.capture_files import MS, US, rules, train, vcd
from tests.mock.models.waveforms import square

LOW_RULE = "EN low between 100 and 640 us"


def lit(report):
    return [(level["time"], level["ma"]) for level in report["levels"] if level["ma"]]


def test_a_train_is_one_line(check):
    code, out, _ = check.run(vcd(train(MS, 32), 5 * MS))
    assert code == 0 and out.endswith("BD1601MUV: no datasheet rule broken\n")
    (line,) = [line for line in out.splitlines() if "changes" in line]
    assert line.split() == "0.001310000 s 15 mA on, step 32 (32 changes in 310 us)".split()


def test_a_wrap_shows_its_flash(check):
    edges = train(MS, 3) + [(9 * MS, "en", 0)] + train(9 * MS + 5 * US, 63)
    last = check.report(vcd(edges, 20 * MS))["levels"][-1]
    assert (last["step"], last["ma"], last["peak_ma"], last["changes"]) == (2, 0.9375, 30, 63)


def test_a_violation_has_its_time_value_and_limit(check):
    capture = vcd(train(MS, 1) + [(2 * MS, "en", 0), (2300 * US, "en", 1)], 5 * MS)
    found = check.report(capture)["violations"]
    assert found[0]["section"] and found == [
        {
            "time": 0.0023,
            "rule": LOW_RULE,
            "measured": 300e-6,
            "limit": 100e-6,
            "unit": "s",
            "count": 1,
            "section": found[0]["section"],
        }
    ]
    code, out, _ = check.run(capture)
    assert code == 1 and f"0.002300000 s  {LOW_RULE}: 300 us, limit 100 us" in out


@pytest.mark.parametrize(
    "capture",
    [
        vcd(train(0, 9), MS),  # starts in a train, high
        vcd(train(5 * US, 9), MS),  # and low
        vcd(train(MS, 9, US), 2 * MS, "1 MHz"),  # one sample may be under 50 ns
        vcd([(0, "en", 0)], 5 * MS),
    ],
)
def test_undecided_is_neither_a_pass_nor_a_failure(check, capture):
    report = check.report(capture)
    assert report["result"] == "undecided" and not report["violations"]
    assert report["levels"][-1]["step"] in (None, 0)
    code, out, _ = check.run(capture)
    assert code == 0 and "undecided" in out.splitlines()[-1] and "no datasheet rule" not in out


def test_a_coarse_capture_warns_of_unseen_pulses(check):
    assert "can miss" in check.run(vcd(train(MS, 3), 2 * MS, "1 MHz"))[1]
    assert "can miss" not in check.run(vcd(train(MS, 3), 2 * MS, "24 MHz"))[1]


@pytest.mark.parametrize("rate, result", [("1 MHz", "broken"), ("200 kHz", "undecided")])
def test_a_long_low_is_undecided_if_legal_pulses_could_hide_in_it(check, rate, result):
    capture = vcd([(3 * MS, "en", 1), (190 * MS, "pwm", 1)], 200 * MS, rate)
    report = check.report(capture, chip="bd81a44")
    assert report["result"] == result
    assert rules(report["violations"] + report["undecided"]) == ["PWM low time while EN is high"]


def sampled(edges, step):
    """What an analyser keeps: each channel's level at every sample."""
    levels = {(-(-time // step) * step, pin): level for time, pin, level in edges}
    return [(time, pin, level) for (time, pin), level in levels.items()]


def saleae(edges, end):
    levels = dict.fromkeys((pin for _, pin, _ in edges), 0)
    rows = ["Time [s]," + ",".join(levels)]
    for time, pin, level in [(0, *edges[0][1:2], 0), *sorted(edges), (end, *max(edges)[1:])]:
        levels[pin] = level
        rows.append(f"{time / 1e9:.9f}," + ",".join(map(str, levels.values())))
    return "\n".join(rows) + "\n"


ALIASED = {  # legal waves: chip, enable pin, pin, high, period, one sample
    "short highs": ("bd9206efv", "stby", "en", 4 * US, 5_003_000, 10 * US),
    "short lows": ("bd9206efv", "stby", "en", 4_999_000, 5_003_000, 10 * US),
    "near the rate": ("bd6581gu", "rstb", "pwmdrv", 50_250, 100_500, 100 * US),
    "SYNC near the rate": ("bd81a44", "en", "sync", 1666, 3333, 4 * US),
    "SYNC at the rate": ("bd81a44", "en", "sync", 1666, 3333, 3300),
}


@pytest.mark.parametrize("case", ALIASED)
def test_an_alias_is_no_violation(check, case):
    chip, enable, pin, high, period, step = ALIASED[case]
    lead = -20 * period if pin == "sync" else 2 * MS
    edges = [(3 * MS, enable, 1), *square(3 * MS + lead, pin, high, period, 2000)]
    capture = vcd(sampled(edges, step), 3 * MS + lead + 2001 * period, f"{1e9 / step:f} Hz")
    assert check.report(capture, chip=chip)["result"] == "undecided"


def test_an_uneven_60_hz_is_too_slow(check):
    rises = [round(n * 1000 / 60) * MS + 9 * MS for n in range(60)]  # as from a 1 ms tick
    edges = [(MS, "stby", 1), *((t + n * 8 * MS, "en", 1 - n) for t in rises for n in (0, 1))]
    report = check.report(vcd(edges, 1100 * MS, "1 MHz"), chip="bd9206efv")
    assert rules(report["violations"]) == ["EN frequency"]


@pytest.mark.parametrize("lead, result", [(2 * US, "broken"), (100 * US, "pass")])
def test_rstb_may_not_be_pulsed_along_with_pwmpow(check, lead, result):
    edges = [*square(MS, "rstb", 2 * MS, 5 * MS, 9), *square(MS + lead, "pwmpow", MS, 5 * MS, 9)]
    report = check.report(vcd(edges, 50 * MS), chip="bd6581gu")
    assert report["result"] == result
    assert set(rules(report["violations"])) <= {"RSTB pulsed along with PWMPOW"}


@pytest.mark.parametrize("rate, result", [("1 MHz", "undecided"), ("24 MHz", "pass")])
def test_a_lone_edge_may_be_a_whole_train(check, rate, result):
    assert check.report(vcd(train(MS, 1), 2 * MS, rate))["result"] == result


@pytest.mark.parametrize("low_ms, result", [(69, "pass"), (71, "pass"), (110, "broken")])
def test_a_low_that_latches_only_some_chips_is_no_violation(check, low_ms, result):
    edges = [(0, "pwm", 1), (3 * MS, "en", 1), (9 * MS, "pwm", 0), ((9 + low_ms) * MS, "pwm", 1)]
    assert check.report(vcd(edges, 300 * MS), chip="bd81a44")["result"] == result


@pytest.mark.parametrize(
    "high, cycles, result",
    [(27_500, 25, "broken"), (29_500, 25, "pass"), (4000, 14, "undecided"), (29_500, 14, "pass")],
)
def test_a_dim_start_at_100_hz_seen_whole_or_in_part(check, high, cycles, result):
    edges = [(3 * MS, "en", 1), *square(4 * MS, "pwm", high, 10 * MS, cycles)]
    assert check.report(vcd(edges, (4 + 10 * cycles) * MS), chip="bd81a44")["result"] == result


def test_round_times_alone_hide_no_pulses(check):
    assert check.report(saleae(train(MS, 9), 2 * MS))["levels"][-1]["step"] == 9
    edges = [(3 * MS, "en", 1), (2 * MS, "pwm", 1), (9 * MS, "pwm", 0), (290 * MS, "pwm", 1)]
    capture = saleae(edges, 300 * MS)
    assert check.report(capture, chip="bd81a44")["result"] == "broken"
    assert check.report(capture, "--rate", "10k", chip="bd81a44")["result"] == "undecided"


def test_a_limit_of_ours_says_so_and_can_be_changed(check):
    capture = vcd([(MS, "stby", 1), (1600 * US, "en", 1)], 5 * MS)
    code, out, _ = check.run(capture, chip="bd9206efv")
    assert code == 0 and "our own reading" in out and "--regulator-ms" in out
    assert check.report(capture, "--regulator-ms", "0.5", chip="bd9206efv")["advice"] == []


@pytest.mark.parametrize("lead_us", [200, 0, -500])
def test_a_limit_that_the_user_gave_is_a_violation(check, lead_us):
    capture = vcd([(MS, "stby", 1), (MS + lead_us * US, "en", 1)], 30 * MS)
    assert check.run(capture, "--regulator-ms", "5", chip="bd9206efv")[0] == 1
    assert check.run(capture, "--regulator-ms", "1", chip="bd9206efv")[0] == 1
    ours = check.report(capture, chip="bd9206efv")
    assert (ours["result"], ours["circuit"]["regulator_ms"]) == ("pass", 1)


@pytest.mark.parametrize("form", [[], ["--json"]])
@pytest.mark.parametrize(
    "chip, edges, strictly",
    [
        ("bd9206efv", [(MS, "stby", 1), (3 * MS, "en", 1)], 0),
        ("bd9206efv", [(MS, "stby", 1), (1200 * US, "en", 1)], 1),  # advice
        ("bd1601muv", [(100 * US, "en", 1)], 1),  # undecided
    ],
)
def test_strict_fails_on_advice_and_on_undecided_rules(check, chip, edges, strictly, form):
    capture = vcd(edges, 5 * MS)
    assert check.run(capture, *form, chip=chip)[0] == 0
    assert check.run(capture, *form, "--strict", chip=chip)[0] == strictly


def test_like_undecided_points_are_one_line_of_text(check):
    edges = [edge for i in range(1, 31) for edge in square(i * MS, "en", US, 6 * US, 1)]
    edges += [edge for i in range(1, 31) for edge in square(i * MS + 9 * US, "en", 9 * US, MS, 1)]
    capture = vcd(edges, 32 * MS, "1 MHz")
    assert len(check.report(capture)["undecided"]) == 30
    (line,) = [line for line in check.run(capture)[1].splitlines() if "high time" in line]
    assert "30 times" in line


@pytest.mark.parametrize(
    "chip, enable, pin, options, full_ma",
    [
        ("bd6581gu", "rstb", "pwmdrv", [], 20),
        ("bd6581gu", "rstb", "pwmpow", ["--riseth", "48k"], 10),
        ("bd9206efv", "stby", "en", ["--vset", "3V0"], 30),
        ("BD81A44EFV-M", "en", "pwm", ["--riset", "50k", "--css", "0.1uF"], 100),
    ],
)
def test_pwm_is_one_level(check, chip, enable, pin, options, full_ma):
    edges = [(3 * MS, "D0", 1), *square(5 * MS, "D1", MS, 4 * MS, 3000)]
    pins = ["--pin", f"{enable.upper()}=d0", "--pin", f"{pin}=D1"]
    report = check.report(vcd(edges, 12_003 * MS), *pins, *options, chip=chip)
    assert report["result"] == "pass" and report["edges"] == 6001
    assert [ma for _, ma in lit(report)] == [pytest.approx(full_ma / 4)]


def test_a_run_is_counted_to_its_end_and_rules_come_in_order(check):
    edges = [(3 * MS, "en", 1), *square(4 * MS, "pwm", 500, 100 * US, 3000)]
    edges += [(100 * MS + 9, "leden1", 1), (200 * MS + 9, "leden1", 0)]
    found = check.report(vcd(edges, 304 * MS), chip="bd81a44")["violations"]
    assert [(v["rule"].split()[0], v["count"]) for v in found] == [
        ("PWM", 3000),
        ("LEDEN1", 1),
        ("LEDEN1", 1),
    ]


@pytest.mark.parametrize("rise, result", [(3600 * US, "pass"), (2 * MS, "broken")])
def test_leden_may_follow_en_as_a_tie_to_vreg_does_but_not_lead_it(check, rise, result):
    edges = [(3 * MS, "en", 1), *square(3 * MS, "pwm", 50 * US, 100 * US, 100), (13 * MS, "en", 0)]
    edges += [(rise, "leden1", 1), (300 * MS, "leden1", 0)]
    assert check.report(vcd(sorted(edges), 400 * MS), chip="bd81a44")["result"] == result


def test_the_start_duty_is_explained_and_can_be_switched_off(check):
    capture = vcd([(3 * MS, "en", 1), *square(3 * MS, "pwm", 5 * US, 5 * MS, 60)], 300 * MS)
    code, out, _ = check.run(capture, chip="bd81a44")
    assert code == 1 and "duty during start-up" in out and "--start-duty 0" in out
    for duty, result in (("0", "pass"), ("0.05%", "pass"), ("0.01", "broken")):
        assert check.report(capture, "--start-duty", duty, chip="bd81a44")["result"] == result


def test_the_discharge_time_lengthens_the_least_low(check):
    capture = vcd([(9 * MS, "en", 1), (10 * MS, "en", 0), (13 * MS, "en", 1)], 20 * MS)
    assert check.report(capture, chip="bd81a44")["result"] == "pass"
    report = check.report(capture, "--discharge-ms", "5ms", chip="bd81a44")
    assert rules(report["violations"]) == ["EN low time"]


def test_vset_is_judged_while_stby_stays_high(check):
    capture = vcd([(0, "stby", 1), (5 * MS, "en", 1)], 9 * MS)
    assert rules(check.report(capture, "--vset", "3.3", chip="bd9206efv")["violations"]) == ["VSET"]


def test_a_tied_pin_counts(check):
    capture = vcd(list(square(MS, "pwmdrv", MS, 4 * MS, 9)), 36 * MS)
    assert check.report(capture, chip="bd6581gu")["result"] == "pass"
    report = check.report(capture, "--pin", "failsel=HIGH", chip="bd6581gu")
    assert rules(report["violations"]) == ["FAILSEL high with PWM on PWMDRV"]
    assert "Assumed: RSTB tied high, PWMPOW tied high" in check.run(capture, chip="bd6581gu")[1]


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    "chip, pins", [("bd6581gu", ("rstb", "pwmpow")), ("bd81a44", ("en", "leden1"))]
)
def test_an_order_within_one_sample_is_undecided(check, chip, pins, order):
    dimming = [(5 * MS, "pwmpow", 0), (8 * MS, "pwmpow", 1)] * ("pwmpow" in pins)
    capture = vcd([(3 * MS, pin, 1) for pin in pins[::order]] + dimming, 9 * MS, "1 MHz")
    assert check.report(capture, chip=chip)["result"] == "undecided"


def test_a_pulse_that_ends_with_the_enable_pin_breaks_no_rule(check):
    edges = [(MS, "rstb", 1), (2 * MS, "pwmpow", 1), (2010 * US, "pwmpow", 0)]
    capture = vcd([*edges, (2010 * US, "rstb", 0)], 9 * MS)
    assert check.report(capture, chip="bd6581gu")["result"] == "pass"


def test_flags_are_told_only_while_they_mean_something(check):
    edges = [(3 * MS, "en", 1), (4 * MS, "fail1", "z"), (9 * MS, "fail1", 0), (12 * MS, "fail2", 1)]
    capture = vcd([*edges, (14 * MS, "en", 0), (15 * MS, "fail2", 0)], 20 * MS)
    report = check.report(capture, chip="bd81a44")
    assert report["result"] == "pass"
    assert [tuple(flag.values()) for flag in report["flags"]] == [
        (0.005, "fail2", True),
        (0.009, "fail1", True),
        (0.012, "fail2", False),
    ]


def test_x_at_the_start_only_delays_the_check(check):
    report = check.report(vcd([(0, "en", "x"), (MS, "en", 0), *train(2 * MS, 4)], 9 * MS))
    assert report["result"] == "pass" and "starts at 0.001" in report["notes"][0]


def test_z_makes_the_step_unknown_until_the_next_switch_off(check):
    edges = [*train(MS, 4), (3 * MS, "en", "z"), (4 * MS, "en", 0), *train(6 * MS, 2)]
    report = check.report(vcd(edges, 9 * MS))
    assert [level["step"] for level in report["levels"]] == [None, 0, 4, None, 0, 2]
    assert report["result"] == "undecided"


def test_edges_beside_a_floating_pin_are_not_passed_over(check):
    edges = [(0, "pwm", "z"), (3 * MS, "en", 1), (4 * MS, "en", 0), (5 * MS, "pwm", 1)]
    report = check.report(vcd([*edges, (9 * MS, "en", 1)], 10 * MS), chip="bd81a44")
    assert rules(report["undecided"]) == ["pins change while PWM is still x or z"]


@pytest.mark.parametrize(
    "chip, options, message",
    [
        ("bd1601muv", ["--pin", "en=D7"], "no channel 'D7'; the channels are: D0, D1"),
        ("bd1601muv", [], "--pin en=CHANNEL; the channels are: D0, D1"),
        ("bd1601muv", ["--pin", "en=high"], "which channel"),
        ("bd1601muv", ["--pin", "en=D1"], "EN is x or z to the end"),
        ("bd1601muv", ["--pin", "pwm=D0"], "no pin 'pwm'; it has en"),
        ("bd1601muv", ["--pin", "D0"], "NAME=CHANNEL"),
        ("bd1601muv", ["--pin", "en=D0", "--pin", "EN=D1"], "twice"),
        ("bd1601muv", ["--riset", "100k"], "--riset is for bd81a44"),
        ("bd81a44", ["--pin", "en=D0", "--pin", "fail1=low"], "output"),
        ("bd81a44", ["--riset", "100"], "100 is outside 1 kohm"),
        ("bd81a44", ["--start-ms", "nan"], "outside"),
        ("bd81a44", ["--rate", "fast"], "'fast'"),
        ("bd99", [], "bd9206efv"),
    ],
)
def test_a_wrong_option_is_one_line(check, chip, options, message):
    capture = vcd([(MS, "D0", 1), (0, "D1", "x")], 2 * MS)
    assert message in check.refusal(capture, *options, chip=chip)


def test_plot_draws_a_chart_but_never_over_the_capture(check, tmp_path):
    capture, chart = vcd(train(MS, 4), 5 * MS), tmp_path / "chart.svg"
    assert check.run(capture, "--plot", chart)[0] == 0 and "<svg" in chart.read_text()
    chart.unlink()
    chart.symlink_to(check.path)
    assert "overwrite" in check.refusal(capture, "--plot", chart)
    assert check.path.read_text() == capture


@pytest.mark.parametrize("options", [[], ["--json"]])
def test_memory_does_not_grow_with_levels_or_violations(check, options, monkeypatch):
    monkeypatch.setattr(feed, "_LEVELS_KEPT", 100)
    monkeypatch.setattr(text_reader, "_BLOCK", 4096)

    def peak(rounds):
        edges = []
        for start in range(MS, rounds * 2 * MS, 2 * MS):
            edges += square(start, "en", 5 * US, (200 + start // MS % 4 * 90) * US, 2)
        argv = ["check", str(check.write(vcd(edges, 2 * rounds * MS))), "--chip", "bd1601muv"]
        tracemalloc.start()
        try:
            with open(os.devnull, "w") as out, redirect_stdout(out):
                assert main(argv + options) == 1
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    assert peak(1000) + 100_000 > peak(2500)
