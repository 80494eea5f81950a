"""The board files, against the chip models and against the facts recorded from upstream.

In the comments, mp: is MicroPython 1c3c2011, and cp: is CircuitPython cd3da4a5.
"""

import ast
import re
import runpy
import sys
import time
from importlib.metadata import distribution
from itertools import permutations
from types import SimpleNamespace

import pytest
from pytest import approx

import leddrv
from leddrv.host.boards.facts import BOARDS as FACTS
from leddrv.host.boards.facts import SAMD_CHANNELS, SAMD_TCCS
from leddrv.mock import MockHAL
from tests.hal.blinka import pi
from tests.rig import PARTS, PINS
from tests.test_examples import BOARDS, ROOT, load_board

RUNTIMES = {"micropython": "MicroPython", "circuitpython": "CircuitPython", "blinka": "Blinka"}
ENABLES = {"BD1601MUV": "en", "BD6581GU": "rstb", "BD9206EFV": "stby", "BD81A44": "en"}

# GPIO: the overlay's func that routes PWM to it, on both models. From Raspberry Pi Linux's
# arch/arm/boot/dts/overlays/pwm-2chan-overlay.dts and Raspberry-Pi-PWM's _hardware.py.
PI_PWM_FUNC = {12: 4, 13: 4, 18: 2, 19: 2}

PIS = [board for board in BOARDS if board.startswith("raspberry_pi")]
each_board = pytest.mark.parametrize("board", BOARDS)
each_dimming = pytest.mark.parametrize("dimming", ["driver", "power"])


def text(board):
    return (ROOT / "boards" / f"{board}.py").read_text()


def split(board):
    """The facts and the runtime of a board file."""
    hardware, runtime = (board, "blinka") if board in PIS else board.rsplit("_", 1)
    return FACTS[hardware], runtime


def names(board, entries):
    """Entries of the tables, as this board file has to spell them."""
    known, runtime = split(board)
    if isinstance(entries, dict):
        entries = entries[runtime]
    if known.numbers and runtime == "micropython":
        return list(entries)
    return [f"{known.prefix}{entry}" for entry in entries]


def pins(board):
    wiring = load_board(board)
    return [wiring[part][name] for part in PARTS for name in PINS[part]]


def enables(board):
    return [load_board(board)[part][name] for part, name in ENABLES.items()]


def pulsed(board, dimming):
    """(pin, default frequency) of the three PWM chips."""
    wiring = load_board(board)
    return [
        (wiring["BD6581GU"]["pwmdrv" if dimming == "driver" else "pwmpow"], 200),
        (wiring["BD9206EFV"]["en"], 1000),
        (wiring["BD81A44"]["pwm"], 1000),
    ]


def test_there_is_a_file_for_each_board_and_runtime():
    both = {f"{name}_{runtime}" for name in FACTS for runtime in ("micropython", "circuitpython")}
    wanted = {name for name in both if not name.startswith("raspberry_pi")}
    wanted = wanted - {"feather_nrf52840_micropython"} | {"raspberry_pi_4", "raspberry_pi_5"}
    assert set(BOARDS) == wanted


@each_board
def test_a_file_is_a_title_and_one_plain_dict_per_chip(board):
    known, runtime = split(board)
    tree = ast.parse(text(board))
    title = ast.get_docstring(tree).splitlines()[0]
    assert title.startswith(known.title) and title.endswith(RUNTIMES[runtime] + ".")
    dicts = {node.target.id: tuple(ast.literal_eval(node.value)) for node in tree.body[1:]}
    assert dicts == PINS and text(board).isascii()


@each_board
@each_dimming
def test_all_four_chips_light_at_once(board, dimming):
    hal, wiring = MockHAL(), load_board(board)
    chips = [hal.attach(part, **wiring[part]) for part in PARTS]
    wiring["BD6581GU"]["dimming"] = dimming
    lights = [getattr(leddrv, part)(**wiring[part], hal=hal, brightness=0.5) for part in PARTS]
    hal.advance(0.5)
    currents = [chip.current_ma for chip in chips]
    assert min(currents) > 3 and currents == approx([x.current_ma for x in lights], rel=1e-3)
    for light in lights:
        light.deinit()
    assert [(chip.state, chip.violations) for chip in chips] == [("off", [])] * 4


@each_board
def test_pins_are_on_the_header_free_and_used_once(board):
    known, _ = split(board)
    free = set(names(board, known.header)) - {*names(board, known.taken), *names(board, known.i2c)}
    assert set(pins(board)) < free and len(set(pins(board))) == len(pins(board))


@each_board
def test_no_pin_that_gates_the_light_can_be_high_at_boot(board):
    gates = {*enables(board), load_board(board)["BD9206EFV"]["en"]}
    assert gates & set(names(board, split(board)[0].risky)) == set()


@pytest.mark.parametrize("board", [b for b in BOARDS if re.match("esp32.*circuitpython|pico2", b)])
def test_a_port_that_lifts_its_pins_names_a_pull_down_for_each_enable(board):
    # cp:ports/espressif/common-hal/microcontroller/Pin.c; cp:shared-bindings/digitalio/__init__.c
    kohm, listed = re.search(r"Fit ([\d.]+) kOhm to ground on ([^.:]+)", text(board)).groups()
    assert re.split(", | and ", listed) == enables(board)
    if board.startswith("esp32"):
        assert 3.3 * float(kohm) / (45 + float(kohm)) < 0.2  # RSTB's low, against the pull-up
    else:
        assert float(kohm) <= 8.2


@pytest.mark.parametrize("board", sorted(set(BOARDS) - set(PIS)))
def test_the_back_end_finds_every_pin(board, monkeypatch):
    known, runtime = split(board)
    header = names(board, known.header)

    class Pin:
        def __init__(self, name):
            if name not in header:
                raise ValueError("invalid pin")
            self.name = name

    modules = {
        "machine": SimpleNamespace(Pin=Pin),
        "board": SimpleNamespace(**{str(name): Pin(name) for name in header}),
        "microcontroller": SimpleNamespace(Pin=Pin, pin=None),
        "digitalio": SimpleNamespace(),
        "supervisor": SimpleNamespace(ticks_ms=None),
    }
    for name, module in modules.items():
        monkeypatch.setitem(sys.modules, name, module)
    for name in ("ticks_ms", "ticks_us"):
        monkeypatch.setattr(time, name, None, raising=False)
    find = runpy.run_path(str(ROOT / "leddrv/hal" / runtime / "__init__.py"))["find"]
    assert [find(pin).name for pin in pins(board)] == pins(board)


# Espressif and Nordic route any of four timers to any output, so only RP2 and SAMD can clash.


@pytest.mark.parametrize("board", [board for board in BOARDS if board.startswith("pico")])
@each_dimming
def test_each_chip_has_its_own_rp2_slice(board, dimming):
    assert len({int(pin[2:]) // 2 % 8 for pin, _ in pulsed(board, dimming)}) == 3


@pytest.mark.parametrize("board", [board for board in BOARDS if "_w_" in board])
def test_a_wireless_pico_is_wired_like_the_plain_one_and_leaves_the_radio_alone(board):
    known, runtime = split(board)
    assert load_board(board) == load_board(board.replace("_w_", "_"))
    gpios = known.names[runtime]
    assert {gpios[pin] for pin in pins(board)}.isdisjoint({23, 24, 25, 29})
    assert gpios.keys().isdisjoint({"GP23", "GP24", "GP25", "GP29"})  # upstream has no such names


def samd_clashes(runtime, wanted):
    """Whether the port, opening these (pin, Hz) in order, has to disturb a running output."""
    hertz, used = {}, set()
    for pin, hz in wanted:
        options = [(tcc, output % SAMD_CHANNELS[tcc]) for tcc, output in SAMD_TCCS[pin]]
        idle = [option for option in options if option[0] not in hertz]
        if runtime == "micropython":  # mp:ports/samd/pin_af.c: an idle TCC, or else the first
            choices = idle + options
        else:  # cp:ports/atmel-samd/common-hal/pwmio/PWMOut.c: join a like one, or the last idle
            like = sorted(o for o in options if hertz.get(o[0]) == hz and o not in used)
            choices = like + idle[::-1]
        if not choices or choices[0] in used or hertz.setdefault(choices[0][0], hz) != hz:
            return True
        used.add(choices[0])
    return False


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
@each_dimming
def test_samd_timers_suffice_in_any_order_of_construction(runtime, dimming):
    orders = permutations(pulsed(f"feather_m4_express_{runtime}", dimming))
    assert [order for order in orders if samd_clashes(runtime, order)] == []
    assert samd_clashes(runtime, [("D5", 200), ("D6", 1000), ("D9", 500)])  # three on two TCCs


@pytest.mark.parametrize("board, module", list(zip(PIS, ["raspi_4b", "raspi_5"])))
def test_blinka_has_the_names_for_this_model(board, module):
    path = f"adafruit_blinka/board/raspberrypi/{module}.py"
    source = distribution("adafruit-blinka").locate_file(path).read_text()
    assert set(pins(board)) <= set(re.findall(r"^(D\d+) = pin\.\1$", source, re.M))


@pytest.mark.parametrize("board", PIS)
def test_each_pulsed_pi_pin_has_its_overlay_line(board):
    gpios = {int(pin[1:]) for mode in ("driver", "power") for pin, _ in pulsed(board, mode)}
    routes = re.findall(r"pin2?=(\d+),func2?=(\d)", text(board))
    assert {(int(g), int(f)) for g, f in routes} == {(g, PI_PWM_FUNC[g]) for g in gpios}


@pytest.mark.parametrize("board", PIS)
@each_dimming
def test_all_four_chips_at_once_through_blinka(board, dimming):
    result = pi.run(f"""
        import leddrv
        pi.hardware_pwm = {{12, 13}}  # BD6581GU is left with software PWM
        wiring = {load_board(board)}
        chips = [
            hal.attach(part, **{{name: int(pin[1:]) for name, pin in pins.items()}})
            for part, pins in wiring.items()
        ]
        wiring["BD6581GU"]["dimming"] = {dimming!r}
        lights = [getattr(leddrv, part)(**pins, brightness=0.5) for part, pins in wiring.items()]
        hal.advance(0.5)
        for chip, light in zip(chips, lights):
            assert 3 < chip.current_ma == approx(light.current_ma, rel=1e-3)
            light.deinit()
            print(chip.state, chip.violations)
    """)
    assert result.stdout == "off []\n" * 4
