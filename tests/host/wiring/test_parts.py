"""The parts that each datasheet's text requires, with their values and ends."""

import re

import pytest

from leddrv.host.design.preferred import nearest
from tests.host.design.test_command import design
from tests.host.wiring.pin_tables import PACKAGES

AT_PINS = {
    # Application Parts Selection Method
    "bd1601muv": {
        "VBAT": "1 uF, 10 V (CIN) to GND",
        "VOUT": "1 uF, 10 V (COUT) to GND",
        "C1P": "1 uF, 10 V (C1) to C1N",
        "C1N": "1 uF, 10 V (C1) to C1P",
        "C2P": "1 uF, 10 V (C2) to C2N",
        "C2N": "1 uF, 10 V (C2) to C2P",
        **{f"LED{n}": "one LED: cathode this side, anode to VOUT" for n in "1234"},
    },
    # The list for figure 19, and the equation for VLED
    "bd9206efv": {
        "VCC": "10 uF, 50 V to GND",
        "VREG": "1 uF, 10 V to GND",
        **{f"LED{n}": "15 Ohm, then 5 LEDs: cathode this side, anode to Vo" for n in "123456"},
    },
    # Layout, Selection of External Parts, and Control Signal input Timing
    "bd6581gu": {
        "VBAT": "10 uF, 25 V to GND",
        "VREG": "1 uF, 10 V to GND",
        **dict.fromkeys(("RSTB", "PWMPOW", "PWMDRV", "FAILSEL"), "through 220 Ohm"),
    },
    # PCB Board External Components List
    "bd81a44": {
        "VCC": "10 uF, 50 V to GND",
        "VREG": "2.2 uF, 10 V to GND",
        "SS": "0.1 uF, 16 V to GND",
    },
}
IN_THE_STAGE = {
    "bd6581gu": [
        "L|4.7 uH|VBAT|Tr's drain",
        "Tr|N-MOSFET, 60 V|L (drain)|RSENSE (source)|gate to SW",
        "RSENSE|just under 70 mV / coil peak|Tr's source|GND",
        "SBD|Schottky, 60 V|Tr's drain|VOUT",
        "COUT|2.2 uF, 50 V|VOUT|GND",
        "wire|SENSP|RSENSE's Tr end",
        "wire|SENSN|RSENSE's GND end",
        "wire|VDET|VOUT",
        "LEDs|up to 12 in series|VOUT (anode)|LEDn (cathode)",
    ],
    "bd81a44": [
        "fuse|the current limit or more|VCC|RCS|boost",
        "RCS|under 0.17 V / peak current|VCC|CS",
        "M1|RSS070N05FRA|CS (drain)|SW (source)|buck, buck-boost; gate straight to OUTH",
        "D1|RB050L-40DD|SW|DGND",
        "CBOOT|0.1 uF, 16 V|BOOT|SW|buck, buck-boost",
        "wire|VDISC|VOUT|buck, buck-boost",
        "L1|22 uH|see the figure|see the figure",  # the text gives neither end
        "M2|RSS070N05FRA|D2|DGND",
        "D2|RB050L-40DD|M2|VOUT",
        "COUT|four of 10 uF, 50 V|VOUT|DGND",
        "ROVP2|360 kOhm|VOUT|OVP",
        "ROVP1|20 kOhm|OVP|GND",
        "RPC|5.1 kOhm|see figure 24",
        "CPC|0.01 uF, 50 V|see figure 24",
        "LEDs|a string per pin|VOUT (anode)|LEDn (cathode)",
    ],
}
FIGURES = {
    "bd6581gu": "figure 25 (driver dimming) or 27 (power dimming)",
    "bd81a44": "figure 1 (buck-boost), 20 (boost) or 21 (buck)",
}


@pytest.mark.parametrize("chip", PACKAGES)
def test_each_pin_has_its_required_part(wires, chip):
    pins = wires("pico", "--chip", chip)
    assert {name: part for name, part in AT_PINS[chip].items() if part not in pins[name][1]} == {}


@pytest.mark.parametrize("vset", [0.639, 0.65, 1, 2, 2.8, 2.83])
def test_the_divider_is_sold_and_is_legal_at_every_tolerance(wires, own, vset):
    goes_to = wires(own("BD9206EFV", stby=4, vset=vset))["VSET"][1]
    upper, lower = map(float, re.findall(r"([\d.]+) kOhm", goes_to))
    assert [nearest(kohm, "E96") for kohm in (upper, lower)] == [upper, lower]
    assert 5 / (1 + upper / lower) == pytest.approx(vset, rel=0.025)
    assert 4.7 / (1 + upper * 1.01 / (lower * 0.99)) >= 0.6
    assert 5.3 / (1 + upper * 0.99 / (lower * 1.01)) <= 3


def test_bd9206efvs_strings_do_not_overheat_it_at_any_current(wires):
    pins = wires("pico", "--chip", "bd9206efv")
    ohms, leds = re.match(r"(\d+) Ohm, then (\d+) LEDs", pins["LED1"][1]).groups()
    vf, vout = re.search(r"LEDs of (\S+) V and a Vo of (\S+) V", pins["notes"][1]).groups()
    strings = f"--vout {vout} --leds {leds} --vf {vf} --rl {ohms}"
    assert design(f"bd9206efv --vset 3 --vcc 30 --ambient 85 {strings}")[0] == 0


@pytest.mark.parametrize("chip", ["bd1601muv", "bd9206efv"])
def test_a_chip_without_a_coil_is_given_whole(wires, chip):
    assert "power stage" not in str(wires("pico", "--chip", chip))


@pytest.mark.parametrize("chip", IN_THE_STAGE)
def test_a_converter_lists_its_stage_and_names_its_figure(wires, chip):
    pins = wires("pico", "--chip", chip)
    heading, table = pins["notes"][1].split("\n\n")[0].split("Remark\n")
    assert FIGURES[chip] in heading
    for row, expected in zip(table.splitlines(), IN_THE_STAGE[chip], strict=True):
        assert re.sub("  +", "|", row).startswith(expected)
    staged = {re.sub(r"\d", "n", name) for name in pins if pins[name][1] == "power stage"}
    assert staged and staged <= set(re.findall(r"\w+", table))


@pytest.mark.parametrize("chip", ["bd1601muv", "bd6581gu"])
def test_vbat_is_never_under_the_logic_level(wires, chip):
    pins = wires("pico", "--chip", chip)
    assert pins["VBAT"][1].startswith("3.3 to ") and "be above VBAT" in pins["notes"][1]


@pytest.mark.parametrize(
    "invert, says",
    [
        ((), []),
        ("pwmdrv", ["processor's 3.3 V only"]),
        ("rstb", ["processor's 3.3 V only", "2.25 V at up to 0.74 mA"]),
    ],
)
def test_an_inverter_is_fed_by_the_processor_and_must_drive_rstb(wires, own, invert, says):
    notes = wires(own("BD6581GU", rstb=3, pwmdrv=4, invert=invert))["notes"][1]
    assert re.findall("processor's 3.3 V only|2.25 V at up to 0.74 mA", notes) == says
    assert ("inverter" in notes) == bool(invert)


def test_bd1601muvs_en_does_not_float_behind_an_inverter_that_is_off(wires, own):
    goes_to = wires(own("BD1601MUV", en=2, invert="en"))["EN"][1]
    assert goes_to.endswith("100 kOhm to GND on the chip's side")
