"""`leddrv design`: its reports, its exit codes, and the constructor call that it ends with."""

import contextlib
import io
import pydoc
import random
import re
import shlex
from importlib import import_module

import pytest
from pytest import approx

import leddrv
from leddrv.host.chips import CHIPS
from leddrv.host.cli import main
from leddrv.host.design import bd81a44
from leddrv.host.design.command import DESIGNS
from leddrv.mock import MockHAL

PINS = {
    "BD1601MUV": ("en",),
    "BD6581GU": ("rstb", "pwmpow", "pwmdrv"),
    "BD9206EFV": ("stby", "en"),
    "BD81A44": ("en", "pwm", "leden1", "leden2"),
}
BASE = "bd81a44 --riset 100k --rrt 27k"
BOOST = f"{BASE} --topology boost --vcc 7 --leds 7 --vf 3.2"
BUCK_BOOST = f"{BASE} --topology buck-boost --vcc 12 --vout 20"
LINEAR = "bd9206efv --vset 2 --vcc 24 --vf 3.2"


def design(line):
    """The exit code, and the output with its columns and wrapped lines closed up."""
    out = io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(out):
        try:
            code = main(["design", *shlex.split(line.replace("\\\n", ""))])
        except SystemExit as end:
            code = end.code
    return code, re.sub(r" +", " ", re.sub(r"\n {4}(?=[^ \d])", " ", out.getvalue()))


@pytest.mark.parametrize("rbottom", ["1k", "4k7", "10k", "33k"])
@pytest.mark.parametrize("ma, end_v", [(30, 2.83), (29, 2.83), (6.2, 0.638), (6, 0.638)])
def test_a_current_beyond_a_dividers_reach_gets_a_legal_part(ma, end_v, rbottom):
    code, text = design(f"bd9206efv --current {ma}mA --rbottom {rbottom}")[:2]
    vset = float(re.search(r"vset=([\d.]+)", text)[1])
    assert code == 0 and "only 6.38 mA to 28.3 mA" in text
    assert 0.6 <= vset * 4.7 / 5 and vset * 5.3 / 5 <= 3 and abs(vset / end_v - 1) < 0.03


def test_a_long_string_alone_raises_the_start_duty():
    assert "start_duty=0.0032" in design("bd81a44 --leds 12 --vcc 4.5 --rrt 27k")[1]


def test_bd6581gu_gives_at_most_six_times_25_ma():
    assert [design(f"bd6581gu --iout {ma}m")[0] for ma in (150, 151)] == [0, 1]


@pytest.mark.parametrize(
    "line, legal, beyond",
    [
        ("bd1601muv --vbat {}", 5.5, 5.51),
        ("bd1601muv --vbat-min {}", 2.7, 2.69),
        ("bd1601muv --vf {}", 6.75, 6.76),  # 7 V, less the LED pin's 0.25 V
        ("bd1601muv --vf {}", 1.25, 1.24),  # under 1.5 V, the output counts as shorted
        ("bd1601muv --vbat 4.2 --vbat-min 2.7 --vf {}", 5.15, 5.16),  # twice VBAT
        ("bd1601muv --ambient {}", -30, -31),
        ("bd9206efv --vcc {}", 30, 30.1),
        ("bd9206efv --vout {}", 28, 28.1),
        ("bd9206efv --leds 6 --vf 3.2 --vcc {}", 28, 28.1),
        ("bd9206efv --vset 2 --vcc 24 --leds 6 --vf 3.2 --rl 15 --channels 2 --vout {}", 28, 45),
        ("bd9206efv --leds 6 --vf 3.2 --vout {}", 19.9, 19.8),
        ("bd9206efv --ambient {}", -40, -41),
        ("bd6581gu --riseth 24k --vin 12 --inductor 4.7u --vout {}", 42.5, 42.6),
        ("bd6581gu --leds 12 --vf {}", 3.5, 3.51),  # the datasheet's longest string
        ("bd6581gu --vbat 12 --vin-max {}", 42.5, 42.6),
        ("bd6581gu --rsense {}m", 20, 19),  # 130 mV / 6.5 A
        ("bd6581gu --riseth 24k --channels 2 --iout {}m", 50, 51),
        ("bd6581gu --channels 4 --iout {}m", 100, 101),  # four pairs would need eight pins
        ("bd6581gu --dac-voltage {}", 7, 7.1),
        ("bd6581gu --dac-reference {}", 6, 7.1),
        ("bd6581gu --ambient {}", -30, -31),
        ("bd81a44 --topology boost --rovp1 20k --rovp2 {}k", 360, 362),  # 39.9 and 40.11 V
        ("bd81a44 --topology boost --rovp1 20k --rovp2 180k --vcc {}", 18.9, 19),
        ("bd81a44 --topology buck --vcc-max 12 --vout {}", 11, 12),
        ("bd81a44 --duty {}%", 0.01, 0.009),  # 10,000 to 1
        ("bd81a44 --riset 50k --rrt 27k --vcc 35 --theta-ja {}", 166, 167),  # 750 mW, from 25 C
    ],
)
def test_each_rating_ends_where_the_datasheet_says(line, legal, beyond):
    assert [design(line.format(value))[0] for value in (legal, beyond)] == [0, 1]


def test_a_negative_value_may_have_a_unit():
    assert [design(f"{BASE} --ambient {value}")[0] for value in ("-40C", "-41C")] == [0, 1]


class Dac:
    value = 0


def build(text, **parts):
    """Run the code that a report ends with, on a model of a board with these `parts`."""
    part, hal = text.partition("\n")[0], MockHAL()
    pins = {pin: pin.upper() for pin in PINS[part]}
    chip = hal.attach(part, **pins, **parts)
    names = {part: getattr(leddrv, part), "pins": {**pins, "hal": hal}, "dac": Dac()}
    exec(text.partition("wiring as pins\n")[2].replace("\n ", "\n").strip(), names)
    return hal, chip, names["light"]


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        (BASE, ["string 50 mA", "frequency 300 kHz", "109.2 ms", "soft start: --css"]),
        ("BD81A44EFV-M --riset 100kΩ", ["BD81A44(**pins, riset=100_000)"]),
        ("bd81a44 --current 80mA", ["E24 62 kohm gives 80.65 mA (chosen)", "E96 61.9 kohm"]),
        ("bd81a44 --current 120m", ["E96 42.2 kohm gives 118.5 mA (chosen)"]),
        ("bd81a44 --fosc 200k", ["rrt=40_200"]),
        ("bd81a44 --ovp 32 --rovp1 22k", ["E24 330 kohm gives 32 V (chosen)"]),
        ("bd81a44 --vf 3.2 --dvf 0.3 --leds 8", ["29.1 V", "ROVP2, over 286.3 kohm"]),
        ("bd81a44 --soft-start 66ms", ["E24 100 nF", "from the datasheet's boost example"]),
        ("bd81a44 --fz 3k --cpc 10n", ["E96 5.36 kohm gives 2.969 kHz"]),
        (f"{BASE} --ripple 0.4", ["E24 43 uF gives 387.6 mV"]),
        (f"{BOOST} --cpc 10n --css 100n --duty 1%", ["46.31 ms", "0.0029, start_ms=161)"]),
        (
            f"{BUCK_BOOST} --inductor 22µH --rcs 75m --cout 40u --rovp1 20k --rovp2 360k",
            ["peak coil current 1.268 A", "7.937 uH to 30 uH", "discharge_ms=8, start_duty=0)"],
        ),
        (f"{BASE} --topology buck --vcc 12 --vcc-max 30 --vout 9 --inductor 22u", ["from 30 V"]),
        ("bd6581gu --current 18m --starting-current 50u", ["riseth=26_700", "12 kohm gives 50 uA"]),
        ("bd6581gu --vin 6 --vout 39 --iout 80m --inductor 4u7", ["1.152 A (continuous)"]),
        ("bd6581gu --riseth 24k --vin 9 --vin-max 21 --leds 8 --vf 3", ["dissipation 179.1 mW"]),
        ("bd6581gu --peak-current 1", ["at most 70 mohm", "E24 68 mohm"]),
        ("bd6581gu --rstb-supply 2.9 --channels 3", ["at most 1.86 kohm"]),
        ("bd6581gu --dac-voltage 0.4 --rdac 27k", ["dac argument needs --rdac 24k"]),
        ("bd6581gu --current 40m", ["join for each 2", "strings 3", "riseth=24_000"]),
        ("bd6581gu --current 60m --rstb-supply 2.9", ["strings 2", "60 mA", "most 6.452 kohm"]),
        ("bd6581gu --riseth 24k --joined 2 --vin 12 --vout 28 --inductor 4u7", ["current 120 mA"]),
        ("bd6581gu --joined 2 --dac-reference 3.3 --current 20m", ["full_scale_ma = 10"]),
        ("bd6581gu --riseth 24k --vbat 5", ["dissipation 97.5 mW", "1.1 W", "join VREG"]),
        ("bd9206efv --rtop 15k --rbottom 10k", ["18.8 mA to 21.2 mA", "VREG 212 uA"]),
        ("bd9206efv --current 28.2m --rbottom 10k", ["E96 7.68 kohm gives 28.28 mA", "4 % more"]),
        ("bd9206efv --rtop 100 --rbottom 150 --vref 5", ["vset=3)"]),
        (f"{LINEAR.replace('--vset 2', '--rtop 15k --rbottom 10k')} --leds 6", ["730.6 mW"]),
        ("bd81a44 --riset 42k", ["5 % more", "only up to 100 mA"]),
        ("bd9206efv --current 20m --rbottom 10k", ["E24 15 kohm gives 20 mA", "vset=2)"]),
        (f"{LINEAR} --leds 5 --rl 15 --ambient 85", ["7.7 V", "370 ohm", "1.664 W", "1.044 W"]),
        ("bd1601muv", ["17: 7.97", "64: 30.00"]),
        ("bd1601muv --current 12mA", ["11.72 mA", "light.step = 25"]),
        ("bd1601muv --current 20mA", ["19.69 mA", "(**pins, max_step=42)"]),
        ("bd1601muv --current 15mA", ["LED 15 mA", "max_step=32"]),
        # Just under 3.45 V, the gain is 1.5: 3.45 V x 3.5 mA, and 1.975 V x 120 mA
        ("bd1601muv --vbat 4.2 --vf 3.2", ["249.1 mW", "3.45 V"]),
        ("bd1601muv --vbat 4.2 --vbat-min 3.5 --vf 3.2", ["130.1 mW"]),
        ("bd1601muv --step 40 --vbat 5 --vf 3", ["at step 40", "(**pins, max_step=40)"]),
    ],
)
def test_a_sound_circuit(line, expected):
    code, text = design(line)
    assert code == 0 and [part for part in expected if part not in text] == [], text


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("bd1601muv --current 0.3m", "under the limit of 468.7 uA"),
        (  # 21 V x 5.1 mA, and 8.6 V x 120 mA on the LED pins; 1.1 W less 35 x 8.8 mW
            "bd6581gu --riseth 24k --vin 9 --vin-max 21 --leds 4 --vf 3 --ambient 60",
            "1.139 W, over the limit of 792 mW",
        ),
        ("bd6581gu --vin 9 --vin-max 21 --leds 3 --vf 3", "LED pin voltage is 11.6 V"),
        ("bd6581gu --vin 9 --vin-max 24", "highest VBAT"),
        ("bd81a44 --riset 41k", "122 mA, over the limit of 120 mA"),
        ("bd81a44 --riset 41666", "120.002 mA, over the limit of 120 mA"),
        ("bd81a44 --riset 4k7", "stays dark"),
        ("bd81a44 --rrt 3k6", "2.25 MHz, over"),
        ("bd81a44 --rrt 41k", "197.6 kHz, under"),
        ("bd81a44 --vcc 12 --vcc-max 36", "highest VCC"),
        ("bd81a44 --css 10n", "CSS"),
        ("bd81a44 --cout 680u", "COUT"),
        ("bd81a44 --rpc 100k --cpc 10n", "compensation zero"),
        ("bd81a44 --leds 8 --dvf 0.4", "Vf variation"),
        ("bd81a44 --vout 29.1 --rovp1 20k --rovp2 270k", "latch off as open"),
        ("bd81a44 --vout 8 --rovp1 20k --rovp2 360k", "counts as a short"),
        ("bd81a44 --ovp 45", "VDISC"),
        (f"{BUCK_BOOST} --inductor 22u --rcs 150m", "lowest current limit"),
        (f"{BUCK_BOOST} --inductor 47u --rcs 75m", "window"),
        (f"{BASE} --vcc 5 --vout 20 --inductor 1m", "can dim"),
        (f"{BOOST} --vcc-max 24", "boost cannot"),
        (f"{BASE} --topology buck --vcc 12 --vout 20", "buck cannot"),
        (f"{BOOST} --cpc 10n --css 100n --duty 0.2%", "false short"),
        (f"{BASE} --vcc 12 --ambient 125 --theta-ja 128.5", "junction"),
        ("bd6581gu --risetl 4k7", "starting current"),
        ("bd6581gu --vin 24", "give --vbat"),
        ("bd6581gu --leds 13 --vf 3.5", "overvoltage"),
        ("bd6581gu --leds 12 --dvf 0.4", "LED pin"),
        ("bd6581gu --vin 2.7 --vout 42", "switching duty"),
        ("bd6581gu --vin 12 --vout 10", "boost cannot"),
        ("bd6581gu --inductor 3.3u", "at the limit"),
        ("bd6581gu --peak-current 1 --rsense 0.1", "current limit"),
        ("bd6581gu --rstb-supply 1.8", "high level"),
        ("bd6581gu --rstb-supply 2.9 --rstb-resistor 6k8", "voltage on RSTB"),
        ("bd6581gu --dac-reference 3.3 --current 24m", "wanted current"),
        ("bd6581gu --rdac 10k", "DAC at 0 V"),
        (f"{LINEAR} --leds 7 --dvf 0.2", "no longer regulated"),
        (f"{LINEAR} --leds 2 --ambient 85", "RL must be from"),
        ("bd9206efv --vcc 5", "VCC"),
        ("bd9206efv --rtop 10k --rbottom 15k", "5.3 V is 3.18 V"),
        ("bd9206efv --rtop 110k --rbottom 15k", "4.7 V is 564 mV"),
        ("bd9206efv --rtop 150 --rbottom 100", "load on VREG is 21.2 mA"),
        ("bd6581gu --current 40m --channels 4", "LED pins is 8"),
        ("bd6581gu --current 160m", "per LED pin"),
        ("bd6581gu --riseth 24k --vbat 12 --leds 12 --dvf 0.25 --ambient 85", "733.2 mW, over"),
        ("bd6581gu --ambient 86", "ambient"),
        ("bd1601muv --vbat 5.5 --vf 2 --ambient 85", "433.2 mW, over the limit of 364 mW"),
        ("bd1601muv --vbat 6", "VBAT"),
        ("bd1601muv --current 40m", "wanted current"),
    ],
)
def test_a_broken_limit(line, reason):
    code, text = design(line)
    assert code == 1 and reason in text.partition("LIMITS BROKEN")[2], text


@pytest.mark.parametrize(
    "line",
    [
        "bd81a44 --riset 300k",
        "bd81a44 --fosc 5M",
        "bd81a44 --channels 5",
        f"{BOOST} --cpc 10u --css 100n",
        "bd6581gu --current 30m --joined 1",
        "bd9206efv --vset 3.3",
        "bd9206efv --vset 0",
        "bd1601muv --step 65",
    ],
)
def test_what_the_constructor_refuses_is_not_printed(line):
    code, text = design(line)
    assert code == 1 and "No constructor arguments fit" in text and "**pins" not in text


@pytest.mark.parametrize(
    ("line", "word"),
    [
        ("", "CHIP"),
        ("bd9999", "bd81a44"),
        ("bd81a44 --riset 0", "over 0"),
        ("bd81a44 --riset=-5k", "over 0"),
        ("bd81a44 --riset nan", "'nan'"),
        ("bd81a44 --riset 1e300", "--riset"),
        ("bd81a44 --inductor 22uF", "in H"),
        ("bd81a44 --current 50", "50 A"),
        ("bd81a44 --efficiency 80", "80%"),
        ("bd81a44 --leds 2.5", "whole"),
        ("bd81a44 --riset 100k --current 50m", "not both"),
        ("bd81a44 --ovp 1", "--ovp"),
        ("bd81a44 --vcc 12 --vcc-max 9", "--vcc-max"),
        (f"{BUCK_BOOST} --inductor 22u --esr 1 --ripple 0.1", "--esr alone"),
        ("bd6581gu --riseth 24k --dac-voltage 0.2", "replaces"),
        ("bd6581gu --vin 12 --vin-max 9", "cannot be below"),
        ("bd6581gu --vf 3 --dvf 3", "less than --vf"),
        ("bd1601muv --vbat 3 --vbat-min 4", "cannot be below"),
        ("bd9206efv --vset 3 --rbottom 10k --vref 2.5", "no divider"),
    ],
)
def test_unusable_input_is_one_line(line, word):
    code, text = design(line)
    assert code == 2 and text.count("\n") == 1 and word in text, text


@pytest.mark.parametrize(
    ("line", "parts", "ma"),
    [
        ("bd81a44 --current 80m --fosc 2M", {"riset": 62e3, "rrt": 4020}, 80.6452),
        ("bd6581gu --current 18m", {"riseth": 26.7e3}, 17.978),
        ("bd9206efv --rtop 22k --rbottom 10k", {"vset": 1.5625}, 15.625),
    ],
)
def test_driver_and_model_give_the_reported_current(line, parts, ma):
    text = design(line)[1]
    hal, chip, light = build(text, **parts)
    light.duty = 1
    hal.advance(0.3)
    assert f"current per string {ma:.4g} mA" in text and not chip.violations
    assert (light.full_scale_ma, chip.current_ma) == approx((ma, ma), rel=1e-4)


def test_the_step_the_dac_level_and_the_channels_reach_the_chip():
    assert build(design("bd1601muv --current 15m")[1])[1].current_ma == approx(15)
    _, chip, light = build(design(f"{BASE} --channels 3")[1])
    light.on()
    assert chip.strings == 3
    light = build(design("bd6581gu --dac-reference 3.3 --dac-voltage 0.4")[1])[2]
    assert light.full_scale_ma == 7.69


@pytest.mark.parametrize("rrt", [3900, 27_000])
@pytest.mark.parametrize(("cpc", "css"), [(10e-9, 100e-9), (47e-9, 47e-9), (100e-9, 470e-9)])
def test_a_dim_start_is_safe_with_the_printed_arguments(rrt, cpc, css):
    text = design(f"bd81a44 --rrt {rrt} --leds 8 --vcc 6 --cpc {cpc} --css {css}")[1]
    duty = bd81a44.safe_start_duty(leds=8, vcc=6, cpc=cpc, css=css, fosc=8.1e9 / rrt)
    without = re.sub(r"start_duty=[\d.]+", "start_duty=0", text)
    for report, state in ((text, "on"), (without, "latched")):
        hal, chip, light = build(report, rrt=rrt, css=css, start_duty=duty)
        light.duty = 0.0015
        hal.advance(0.5)
        assert chip.state == state and bool(chip.violations) == (state == "latched")


def test_a_restart_waits_for_the_discharge():
    text = design(f"{BUCK_BOOST} --cout 220u")[1]
    for report, fine in ((text, True), (text.replace("discharge_ms=44, ", ""), False)):
        hal, chip, light = build(report, discharge_ms=3 * 20 * 220e-3 / 4 / 0.076, start_duty=0)
        light.duty = 1
        hal.advance(0.2)
        light.restart()
        assert (not chip.violations) == fine


TYPICAL = {
    "ohm": ["75m", "15", "5k1", "20k", "27k", "41k", "100k", "360k", "1u", "1G"],
    "A": ["50u", "6m", "20m", "25m", "120m", "1", "1n", "5"],
    "V": ["0.2", "0.6", "2", "2.1", "2.25", "3.2", "5", "12", "24", "39", "1u", "1k"],
    "Hz": ["3k", "300k", "1M", "2.2M", "1", "1G"],
    "H": ["4u7", "22u", "1p", "0.1"],
    "F": ["2n", "10n", "100n", "40u", "1e-15", "10m"],
    "s": ["66ms", "1n", "10"],
    "%": ["1%", "80%", "1", "1n"],
    "C": ["-273", "0", "85", "1k"],
    "C/W": ["25.1", "1m", "10k"],
    "count": ["1", "3", "4", "7", "1000"],
}


@pytest.mark.parametrize("chip", CHIPS)
def test_any_mix_of_values_ends_cleanly_in_a_call_that_works(chip):
    rng, built = random.Random(1), 0
    options = [option for group in DESIGNS[chip].options.values() for option in group]
    for _ in range(150):
        share, flags = rng.random(), {}
        for option in options:
            if rng.random() < share and option.instead_of not in flags:
                values = option.choices or TYPICAL[option.unit] + ["0"] * option.zero
                flags[option.flag] = rng.choice(values)
        line = " ".join([chip, *(f"{flag}={value}" for flag, value in flags.items())])
        code, text = design(line)
        assert (code == 1) == ("LIMITS BROKEN" in text), line
        assert not re.search(r"\b(nan|inf|None)\b", text), line
        if code == 2:
            assert text.count("\n") == 1, line
        elif "**pins" in text:
            built += not build(text)[1].violations
    assert built > 10


@pytest.mark.parametrize("chip", ["", *CHIPS])
def test_the_examples_in_the_help_break_no_limit(chip, capsys):
    with pytest.raises(SystemExit):
        main(["design", *chip.split(), "--help"])
    examples = capsys.readouterr().out.partition("examples:")[2].split("leddrv design")[1:]
    assert examples and [design(line)[0] for line in examples] == [0] * len(examples)


@pytest.mark.parametrize("chip", CHIPS)
def test_the_help_that_the_manual_points_to_has_every_flag_and_function(chip):
    text = "".join(design(f"{chip} --help")[1].split())
    for group in DESIGNS[chip].options.values():
        for option in group:
            assert option.help and option.flag in text and "".join(option.help.split()) in text
    module = import_module(f"leddrv.host.design.{chip}")
    page = pydoc.plaintext.document(module)
    for name in module.__all__:
        assert f"{name}(" in page and getattr(module, name).__doc__.splitlines()[0] in page
