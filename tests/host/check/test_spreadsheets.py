"""Tables whose times a spreadsheet has rewritten, or that have none."""

import pytest

from tests.host.check.capture_files import US
from tests.host.check.screens import window

STYLES = [(",", ",", '"'), (";", ".", ""), ("\t", ",", ""), ("\t", ".", "")]


def changes(times, delimiter, label="Time [us]"):
    rows = (f"{time}{delimiter}{index % 2}\n" for index, time in enumerate(times))
    return f"{label}{delimiter}EN\n" + "".join(rows)


def grouped(times, mark, quote, form=","):
    marks = str.maketrans(",.", ",." if mark == "," else ".,")
    return [quote + format(time, form).translate(marks) + quote for time in times]


def doubts(check, content):
    return [note for note in check.report(content)["notes"] if "could be either" in note]


@pytest.mark.parametrize("delimiter, mark, quote", STYLES)
@pytest.mark.parametrize(
    "times, form, sure",
    [
        ([0, 995, 1000, 2020], ",", True),  # only as thousands do they rise
        ([0, 2020, 1_002_020], ",", True),
        ([0, 2020, 2025.5], ",.1f", True),
        ([0, 2020, 2025, 4000], ",", False),
    ],
)
def test_thousands_are_read_as_thousands(check, delimiter, mark, quote, times, form, sure):
    content = changes(grouped(times, mark, quote, form), delimiter)
    assert [time for time, _ in check.samples(content, "EN")] == [time * US for time in times]
    assert len(doubts(check, content)) == (not sure)


@pytest.mark.parametrize(
    "times, delimiter, sure",
    [
        (["0", "2.020", "2.025"], ",", True),
        (["0,000", "2,020", "2,025"], ";", True),
        (["0", "2,02", "2,025"], ";", True),
        (["0", "2.020", "3"], ";", True),
        (["1.000", "2.020", "2.025"], ";", False),
        (['"1,000"', '"2,020"', '"2,025"'], ",", False),
    ],
)
def test_decimals_stay_decimals_and_a_doubt_is_named(check, times, delimiter, sure):
    content = changes(times, delimiter)
    assert check.samples(content, "EN")[1][0] == 2020
    assert ["taken as a decimal mark" in note for note in doubts(check, content)] == [True][sure:]


def test_thousands_that_start_far_down_are_named(check):
    assert "thousands separators" in check.refusal(changes(grouped(range(1100), ".", ""), ";"))


def fast_pwm(form, periods):
    """21.5 kHz, which is too fast for BD81A44, sampled at 1 MHz."""
    volts = (3.3 * (n * 0.0215 % 1 < 0.5) for n in range(round(periods / 0.0215)))
    return "Time (s),PWM (V)\n" + "".join(f"{n / 1e6:{form}},{v}\n" for n, v in enumerate(volts))


def test_an_oscilloscopes_times_of_three_digits_are_refused(check):
    message = check.refusal(fast_pwm(".2E", 200), chip="bd81a44")
    assert "has only three digits; export the times with more digits, or give --rate" in message
    assert check.report(fast_pwm(".2E", 200), "--rate=1MHz", chip="bd81a44")["result"] == "broken"


def test_three_digits_will_do_if_none_was_lost(check):
    assert check.report(fast_pwm(".2E", 20), chip="bd81a44")["result"] == "broken"


@pytest.mark.parametrize("names", [["CH1"], ["CH1", "CH2"]])
def test_a_start_and_an_increment_time_rows_with_no_index(check, names):
    head = f"{','.join(names)},Start,Increment,\n{'Volt,' * len(names)}-6e-3,1e-5\n"
    waves = list(zip(window(5, 0.3, 0.001), window(5, 0.6, 0.001)))
    content = head + "".join(
        "".join(f"{v:.2e}," for v in row[: len(names)]) + "\n" for row in waves
    )
    for name, duty in zip(names, (0.3, 0.6)):
        report = check.report(content, "--pin", f"pwm={name}", chip="bd81a44")
        (level,) = report["levels"]
        assert (level["frequency"], level["duty"]) == pytest.approx((500, duty))
        assert (report["start"], report["end"]) == pytest.approx((-6e-3, 4e-3), abs=1.1e-5)
        assert (report["result"], report["resolution"]) == ("pass", 1e-5)
