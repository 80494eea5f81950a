"""The wire list, against the datasheets and the board files."""

import re

import pytest

from leddrv.host.boards import FOLDER
from leddrv.host.cli import main
from tests.host.wiring.pin_tables import PACKAGES, PI_HEADER, PICO_HEADER
from tests.test_examples import BOARDS, load_board

ENABLES = {"bd1601muv": "EN", "bd6581gu": "RSTB", "bd9206efv": "STBY", "bd81a44": "EN"}
INVERTED = "through an inverter on 3.3 V"


def expand(numbers):
    spelled = re.sub(
        r"(\d+)-(\d+)", lambda m: ", ".join(map(str, range(int(m[1]), int(m[2]) + 1))), numbers
    )
    return spelled.split(", ")


@pytest.mark.parametrize("chip", PACKAGES)
def test_every_pin_is_listed_once_under_the_datasheets_number(wires, chip):
    pins = wires("pico", "--chip", chip)
    numbered = {name: row[0] for name, row in pins.items() if row[0] not in ("", "back")}
    for index, package in enumerate(PACKAGES[chip]):
        listed = [
            (number, name)
            for name, numbers in numbered.items()
            for number in expand(numbers.split(" / ")[index])
        ]
        assert sorted(listed) == sorted(package.items())


@pytest.mark.parametrize("board, header", [("pico2_w", PICO_HEADER), ("raspberry_pi_4", PI_HEADER)])
def test_every_gpio_has_its_header_pin(wires, own, board, header):
    for gpio, place in header.items():
        goes_to = wires(own("BD9206EFV", en=gpio), "--board", board)["EN"][1]
        assert goes_to.startswith(f"GPIO{gpio} (pin {place})")


@pytest.mark.parametrize("board, logic, ground", [("pico", 36, 3), ("raspberry_pi_5", 1, 6)])
def test_the_supplies_have_their_header_pins(wires, board, logic, ground):
    notes = wires(board, "--chip", "bd81a44")["notes"][1]
    assert f"3.3 V (pin {logic}) and GND (pin {ground})" in notes


@pytest.mark.parametrize("board", BOARDS)
def test_each_board_gives_its_files_pins_and_its_pull_downs(wires, board):
    strong = "4.7" if "pico2" in board else "2.2" if re.match("esp32.*circuit", board) else None
    for chip, enable in ENABLES.items():
        pins = wires(board, "--chip", chip)
        for name, pin in load_board(board)[chip.upper()].items():
            assert re.match(rf"(GPIO)?{pin}\b", pins[name.upper()][1])
        kohm = strong or ("100" if chip == "bd1601muv" else None)
        pull = pins[enable][1].partition("; ")[2].removesuffix(" on the processor's side")
        assert pull == (f"{kohm} kOhm to GND" if kohm else "")
        assert "at boot" not in pins["notes"][1]


@pytest.mark.parametrize(
    "options, expected",
    [
        # The datasheet's table 1
        ({"channels": 4}, {"LEDEN1": "GND", "LEDEN2": "GND", "LED4": "power stage"}),
        ({"channels": 3}, {"LEDEN1": "VREG", "LEDEN2": "GND", "LED4": "open"}),
        ({"channels": 2}, {"LEDEN1": "GND", "LEDEN2": "VREG", "LED3": "open"}),
        ({"channels": 1}, {"LEDEN1": "VREG", "LEDEN2": "VREG", "LED1": "power stage"}),
        ({"pwm": None}, {"PWM": "VREG", "FAIL1": "open", "SYNC": "GND", "SHDETEN": "GND"}),
        ({"shdeten_level": 1}, {"SHDETEN": "VREG"}),
        ({"riset": 62e3, "rrt": 3900}, {"ISET": "62 kOhm to GND", "RT": "3.9 kOhm to GND"}),
        ({"fail2": 3}, {"FAIL2": "GPIO3; 100 kOhm to 3.3 V"}),
        ({"fail1": 3, "fail2": "GP3"}, {"FAIL2": "GPIO3; joined to FAIL1"}),
        (
            {"invert": "en"},
            {"EN": f"GPIO1 {INVERTED}; 4.7 kOhm to 3.3 V on the processor's side"},
        ),
        (
            {"fail1": 3, "invert": ["fail1"]},
            {"FAIL1": f"GPIO3 {INVERTED}; 100 kOhm to 3.3 V on the chip's side"},
        ),
    ],
)
def test_bd81a44_follows_its_options(wires, own, options, expected):
    pins = wires(own("BD81A44", en=1, **options))
    assert {name: pins[name][1] for name in expected} == expected


@pytest.mark.parametrize(
    "part, options, expected",
    [
        (
            "BD6581GU",
            {"pwmdrv": 4},
            {
                "RSTB": "220 Ohm to 3.3 V",
                "PWMPOW": "220 Ohm to 3.3 V",
                "PWMDRV": "GPIO4 through 220 Ohm; 2.2 kOhm to GND on the processor's side",
            },
        ),
        (
            "BD6581GU",
            {"rstb": 4, "pwmpow": 5, "dimming": "power", "latch_faults": True},
            {
                "PWMPOW": "GPIO5 through 220 Ohm",
                "PWMDRV": "VREG",
                "FAILSEL": "VREG",
                "ISETL": "open",
            },
        ),
        (
            "BD6581GU",
            {"rstb": 4, "pwmpow": 4, "pwmdrv": 5, "riseth": 30e3},
            {
                "PWMPOW": "GPIO4 through 220 Ohm; joined to RSTB",
                "FAILSEL": "GND",
                "ISETH": "30 kOhm to GND",
            },
        ),
        (
            "BD6581GU",
            {"pwmdrv": 4, "dac": "any", "dac_reference_v": 3.3},
            {"ISETH": "24 kOhm to DAC; 470 kOhm to GND"},
        ),
        (
            "BD9206EFV",
            {"en": 4, "vset": 1},  # a fifth of VREG's 5 V, with E96 parts
            {"STBY": "VCC", "VSET": "40.2 kOhm to VREG; 10 kOhm to GND", "TEST": "GND"},
        ),
        ("BD9206EFV", {"stby": 4, "dac": "any", "dac_reference_v": 3}, {"VSET": "DAC"}),
        ("BD81A44", {"en": 4, "leden1": 5}, {"LEDEN1": "GPIO5; 2.2 kOhm to GND"}),
    ],
)
def test_ties_and_pulls_on_an_espressif_board(wires, own, part, options, expected):
    pins = wires(own(part, **options), "--board", "esp32_s3_devkitc")
    assert {name: pins[name][1] for name in expected} == expected


def test_a_vset_that_vreg_cannot_give_gets_no_divider(wires, own):
    pins = wires(own("BD9206EFV", stby=4, vset=2.9024), "--exact-vset")
    assert pins["VSET"][1] == "an exact 2.9024 V"


def test_a_copy_of_a_board_file_is_known_by_its_first_line(wires, own):
    source = (FOLDER / "pico2_circuitpython.py").read_text().replace('"GP11"', '"GP22"')
    assert wires(own(source), "--chip", "bd81a44")["EN"][1] == "GP22 (pin 29); 4.7 kOhm to GND"


def test_an_unknown_board_is_asked_for(wires, own):
    pins = wires(own("BD81A44", en="PA5"))
    assert pins["EN"][1] == "PA5" and "--board" in pins["notes"][1]


def test_a_gate_on_a_pin_that_starts_high_is_pointed_out(wires, own):
    notes = wires(own("BD81A44", en="D4", fail1="D5"), "--board", "raspberry_pi_4")["notes"][1]
    assert re.findall(r"(\w+) may be high at boot.* (\w+)\.", notes) == [("D4", "EN")]


@pytest.mark.parametrize(
    "source",
    [
        "from machine import Pin\nBD1601MUV = {'en': Pin(2, Pin.OUT)}",
        "import board\nBD1601MUV = {'en': board.GP2}",
    ],
)
def test_a_file_may_make_its_own_pins(wires, own, source):
    assert "2 (pin 4)" in wires(own(source), "--board", "pico")["EN"][1]


@pytest.mark.parametrize(
    "port, board, place",
    [
        ("/dev/ttyAMA0", "raspberry_pi_4", f" (pin {PI_HEADER[14]})"),
        ("/dev/ttyAMA0", "raspberry_pi_5", f" (pin {PI_HEADER[14]})"),
        ("/dev/ttyUSB0", "raspberry_pi_4", ""),
    ],
)
def test_a_serial_port_is_its_tx_which_idles_high(wires, own, port, board, place):
    pins = wires(own("BD1601MUV", en=port), "--board", board)
    assert pins["EN"][1].startswith(f"TX of {port}{place};") and "idles high" in pins["notes"][1]


@pytest.mark.parametrize(
    "options, argv, message",
    [
        (None, "pico", "choose with --chip"),
        (None, "pico --chip bd1", "has no BD1"),
        (None, "nowhere", "neither a file"),
        (None, "pico --board pico2", "--board is for a file of your own"),
        (None, "esp32_devkitc --chip bd81a44", "depend on the runtime"),
        ({"en": 1}, "--board uno", "no board uno"),
        ({"en": "GP77"}, "--board pico", "Pico has no pin 'GP77'"),
        ({"en": 1, "pwm": 1}, "", "given twice"),
        ({"en": 1, "riset": 100}, "", "riset"),
        ({"en": 1, "channels": "3"}, "", "channels"),
        ({"en": 1, "invert": "pwm"}, "", "pwm"),
        ({"en": 1, "colour": 2}, "", "colour"),
        ({"pwm": 1}, "", "'en'"),
    ],
)
def test_bad_input_gets_one_line_and_no_list(own, capsys, options, argv, message):
    file = [str(own("BD81A44", **options))] if options else []
    assert main(["wiring", *file, *argv.split()]) == 2
    out, err = capsys.readouterr()
    assert out == "" and message in err and err.count("\n") == 1
