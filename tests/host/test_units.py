"""Values as typed on a schematic."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from leddrv.host.units import format_value, parse


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("100k", "", 100e3),
        ("100K", "ohm", 100e3),
        ("4k7", "ohm", 4700),
        ("4k7\N{OHM SIGN}", "ohm", 4700),
        ("4R7", "", 4.7),
        ("R47", "ohm", 0.47),
        ("220R", "ohm", 220),
        ("220R", "", 220),
        ("3V3", "V", 3.3),
        ("4u7", "H", 4.7e-6),
        ("4.7u", "", 4.7e-6),
        ("4.7\N{MICRO SIGN}H", "H", 4.7e-6),
        ("4.7\N{GREEK SMALL LETTER MU}H", "H", 4.7e-6),
        ("70m", "ohm", 0.07),
        ("1M", "", 1e6),
        ("1m", "", 1e-3),
        ("1Meg", "ohm", 1e6),
        ("2.2MHz", "Hz", 2.2e6),
        ("300 khz", "Hz", 300e3),
        ("100k\N{GREEK CAPITAL LETTER OMEGA}", "ohm", 100e3),
        ("100kohm", "\N{OHM SIGN}", 100e3),
        ("100 kOhms", "ohm", 100e3),
        ("1e3", "", 1000),
        ("1E-3k", "", 1),
        ("1%", "", 0.01),
        ("0.5 %", "%", 0.005),
        (" 50mA ", "A", 0.05),
        ("10ms", "s", 0.01),
        ("-40°C", "C", -40),
        (".5", "", 0.5),
        ("0", "V", 0),
    ],
)
def test_parse(text, unit, value):
    assert parse(text, unit) == value


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        *((text, "") for text in ("", "nan", "inf", "-inf", "1e999", "k", "k7", "4k7k", "4.7k7")),
        *((text, "") for text in ("1_000", "4,7", "1 2", "1e", "--1", "0x10", "50mA")),
        ("4.7uF", "H"),
        ("1%", "V"),
        ("4R7", "F"),
        ("3V3", "A"),
    ],
)
def test_nonsense_is_named(text, unit):
    with pytest.raises(ValueError) as error:
        parse(text, unit)
    assert repr(text) in str(error.value)


@pytest.mark.parametrize(
    ("value", "unit", "text"),
    [
        (0.05, "A", "50 mA"),
        (300e3, "Hz", "300 kHz"),
        (4.7e-6, "H", "4.7 uH"),
        (100e3, "", "100k"),
        (999.99, "V", "1 kV"),
        (-0.0, "V", "0 V"),
        (-0.25, "V", "-250 mV"),
        (0.015, "%", "1.5 %"),
        (0.5, "C", "0.5 C"),
        (1e20, "Hz", "1e+20 Hz"),
        (float("inf"), "s", "inf s"),
    ],
)
def test_format(value, unit, text):
    assert format_value(value, unit) == text


@settings(derandomize=True, max_examples=200, deadline=None)
@given(st.floats(1e-15, 1e15), st.sampled_from(["", "ohm", "Hz", "H", "s", "%", "C"]))
def test_what_is_formatted_parses(value, unit):
    assert parse(format_value(value, unit), unit) == pytest.approx(value, rel=5.1e-4, abs=0)


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text("0123456789.eE+-kmMuRV% ", max_size=8))
def test_any_text_is_a_number_or_is_named(text):
    try:
        assert abs(parse(text, "V")) < float("inf")
    except ValueError as error:
        assert repr(text) in str(error)


@pytest.mark.parametrize(
    "text, seconds", [("2min", 120), ("1.5 h", 5400), ("1e1MIN", 600), ("2ms", 0.002), ("2", 2)]
)
def test_a_time_may_be_in_minutes_or_hours(text, seconds, capsys):
    assert parse(text, "s") == seconds and not capsys.readouterr().err


@pytest.mark.parametrize("text, unit", [("2min", "V"), ("2h", ""), ("2kmin", "s"), ("1h30", "s")])
def test_only_a_plain_time_is_in_minutes_or_hours(text, unit):
    with pytest.raises(ValueError, match="is not"):
        parse(text, unit)


@pytest.mark.parametrize(
    "text, seconds, told", [("30m", 0.03, "30 ms"), ("1m30", 0.0013, "1.3 ms")]
)
def test_a_bare_m_is_milli_and_in_a_time_a_warning(text, seconds, told, capsys):
    assert parse(text, "A") == seconds and not capsys.readouterr().err
    assert parse(text, "s") == seconds
    assert f"is read as {told}; for minutes, write min" in capsys.readouterr().err
