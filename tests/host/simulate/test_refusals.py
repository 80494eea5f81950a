"""What the board would not do, and what is not simulated, never passes."""

import builtins
import sys

import pytest

from leddrv import BD81A44
from leddrv.host import boards
from leddrv.host.boards.facts import BOARDS
from leddrv.host.errors import UserError
from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.circuit import PARTS
from leddrv.mock import MockHAL
from tests.host.simulate.running import run  # noqa: F401

# ruff: noqa: F811


LIT = "import machine, board, rp2; from machine import Pin; BD81A44(**wiring.BD81A44)\n"
ON = " on the chip's pin GP"
PIO = "rp2.StateMachine(0, rp2.asm_pio(set_init=(0, 0, 0))(lambda: 0), set_base=Pin(%d))"


@pytest.mark.parametrize(
    "line, name",
    [
        ("machine.SPI(1, sck=Pin(10), mosi=Pin(11))", f"machine.SPI{ON}11"),
        ("machine.SPI(1)", f"machine.SPI{ON}11"),
        ("machine.UART(0, tx=12)", f"machine.UART{ON}12"),
        ("machine.SPI(0).init(sck='GP14')", f"machine.SPI.init{ON}14"),
        ("machine.SoftI2C(scl=11, sda=10)", f"machine.I2C{ON}11"),
        ("import neopixel; neopixel.NeoPixel(12, 8)", f"neopixel.NeoPixel{ON}12"),
        ("import rp2pio; rp2pio.StateMachine(b'', [(Pin(12),)])", f"rp2pio.StateMachine{ON}12"),
        ("import displayio; displayio.Display().backlight = Pin(12)", f"displayio.Display{ON}12"),
        (PIO % 9, f"rp2.StateMachine{ON}11"),
        ("Pin(12, 1, drive=1)", f"the argument drive of machine.Pin{ON}12"),
        ("machine.freq(48_000_000)", "a change of machine.freq"),
        ("machine.mem32[0x40014064] = 5", "a change of machine.mem32"),
        ("ptr32(0x40014064)", "a pointer to an address"),
        (
            "import microcontroller; microcontroller.cpu.frequency = 1",
            "a change of microcontroller.cpu.frequency",
        ),
        ("Pin(12, Pin.ALT)", "mode machine.Pin.ALT of machine.Pin"),
        ("machine.reset()", "machine.reset"),
        ("rp2.DMA()", "rp2.DMA"),
        ("import _thread; _thread.start_new_thread(print, ())", "a thread"),
        ("import threading; threading.Thread(target=print).start()", "a thread"),
        ("import subprocess, sys; subprocess.run([sys.executable, '-V'])", "another process"),
        ("import board, pwmio; pwmio.PWMOut(board.GP8).duty = 1", "pwmio.PWMOut.duty"),
    ],
)
def test_what_could_move_the_light_can_be_caught_but_leaves_no_verdict(run, line, name):
    result = run(f"{LIT}try:\n    {line}\nexcept (OSError, ValueError):\n    print('caught')")
    assert result.cause == f"{name} is not simulated" and "line 4" in result.error
    assert result.lines == ["caught"]


@pytest.mark.parametrize(
    "line",
    [
        PIO % 8,
        "machine.SPI(0, baudrate=12, bits=11); machine.I2C(0); Pin(20, 1, drive=1)",
        "import neopixel; neopixel.NeoPixel(Pin(20), 12)[11] = (12, 12, 12)",
        "import framebuf; framebuf.FrameBuffer(b'', 12, 11, 0).text('GP12', 11, 12)",
        "assert machine.freq() > 0 and machine.mem32[0] == 0",
    ],
)
def test_what_only_looks_like_it_is_stood_in_for(run, line):
    result = run(LIT + line)
    assert result.error is None and result.stand_ins


BACKLIGHT = "import board, busdisplay; busdisplay.BusDisplay(None, b'', backlight_pin=board.GP12)\n"


@pytest.mark.parametrize("then", ["BD81A44(**wiring.BD81A44)", ""])
def test_a_pin_may_turn_out_to_be_the_chips_later(run, then):
    result = run(BACKLIGHT + then)
    assert result.cause == f"busdisplay.BusDisplay{ON}12 is not simulated"
    assert "line 2" in result.error


def test_every_chip_of_the_users_own_wiring_file_counts_but_not_of_a_boards(run):
    source = BACKLIGHT + "BD1601MUV(en='GP2')"
    assert run(source).error is None and "not simulated" in run(source, None).cause


def test_a_pin_that_the_board_would_not_give_away_costs_no_verdict(run):
    result = run(f"{LIT}try:\n    {BACKLIGHT}except ValueError as error:\n    print(error)")
    assert (result.lines, result.error) == (["GP12 in use"], None)


@pytest.mark.parametrize(
    "line, cause",
    [
        ("import machine; machine.Pin(2).vlaue(1)", "machine.Pin.vlaue is not simulated"),
        ("import os; os.posix_spawnp('true', ['true'], {})", "another process is not simulated"),
        ("import queue; queue.Queue().get()", "a wait for another thread is not simulated"),
        ("import RPi.GPIO as GPIO; GPIO.setup(32, GPIO.OUT)", "RPi.GPIO.setup is not simulated"),
    ],
)
def test_the_rest_is_refused_by_name(run, line, cause):
    assert cause in run(line, None).cause


@pytest.mark.parametrize("board", ["pico", "raspberry_pi_4"])
def test_a_library_cannot_reach_hardware_that_the_pc_has_loaded(run, tmp_path, monkeypatch, board):
    import serial.tools.list_ports

    monkeypatch.setattr(serial.tools.list_ports, "comports", lambda: ["the PC's"])
    library = tmp_path / "site-packages"
    library.mkdir()
    source = "from serial.tools.list_ports import comports; print(list(comports()))"
    (library / "example.py").write_text(source)
    monkeypatch.syspath_prepend(library)
    real_import = builtins.__import__
    result = run("import importlib; importlib.import_module('example')", board)
    assert "ModuleNotFoundError" in result.cause if board == "pico" else result.lines == ["[]"]
    assert sys.modules["serial"] is serial and builtins.__import__ is real_import


@pytest.mark.parametrize(
    "board, found",
    [
        ("pico_micropython", ["machine"]),
        ("pico_circuitpython", ["board"]),
        ("pico", ["machine", "board"]),
    ],
)
def test_probing_for_the_runtime_is_fine(run, board, found):
    source = """
        for name in ("machine", "board", "esp32", "my_settings"):
            try:
                print(__import__(name).__name__)
            except ImportError:
                pass
    """
    result = run(source, board)
    assert (result.lines, result.error) == (found, None)


def test_the_scripts_own_module_may_have_a_firmware_modules_name(run, tmp_path):
    (tmp_path / "keypad.py").write_text("ROWS = 4")
    assert run("import keypad; print(keypad.ROWS)").lines == ["4"]


def test_a_program_that_runs_inside_an_import_can_be_run_again(run, tmp_path):
    (tmp_path / "app.py").write_text("import time\nprint('app')\ntime.sleep(99)")
    assert [run("import app").lines for _ in range(2)] == [["app"], ["app"]]


def test_a_traceback_has_the_scripts_files_and_none_of_ours(run, tmp_path):
    (tmp_path / "screen.py").write_text("def dim(light):\n    light.brightness = 7\n")
    error = run("import screen\nscreen.dim(BD9206EFV(**wiring.BD9206EFV))").error
    assert [line.strip() for line in error.splitlines() if "File" in line] == [
        f'File "{tmp_path / "main.py"}", line 3, in <module>',
        f'File "{tmp_path / "screen.py"}", line 2, in dim',
    ]


TWO_LIGHTS = (
    "BD81A44(**wiring.BD81A44); BD6581GU(rstb=17, pwmpow=%r, dimming='power', frequency=%d)"
)
PWM = "from machine import *; "


@pytest.mark.parametrize(
    "board, source, cause",
    [
        ("pico", "BD1601MUV(en='GP99')", "en: this board has no pin 'GP99'"),
        ("pico", "BD1601MUV(en='D2')", "en: this board has no pin 'D2'"),
        ("esp32_devkitc_micropython", "BD1601MUV(en='IO4')", "no pin 'IO4'"),
        ("esp32_devkitc", "BD1601MUV(en=34)", "can only be input"),
        ("pico", "import machine; machine.Pin(30)", "invalid pin 30"),
        ("pico", "import board; board.GP99", "no attribute 'GP99'"),
        ("pico", "import machine; machine.ADC(5)", "has no ADC"),
        ("pico", "import machine; machine.ADC(26).atten(3)", "no attribute 'atten'"),
        ("pico", "import machine; machine.Timer(0)", "Timer doesn't exist"),
        ("pico", "import machine; machine.WDT(timeout=9000)", "timeout exceeds 8388"),
        ("pico_circuitpython", "time.sleep_ms(1)", "no attribute 'sleep_ms'"),
        ("pico", "BD81A44(en='GP12', pwm='GP11')", "en on GP12, but the wiring file has pwm there"),
        ("pico", TWO_LIGHTS % ("GP13", 200), "GP13 at 200 Hz shares its PWM timer with GP12"),
        ("pico", TWO_LIGHTS % ("GP28", 1000), "GP28 shares its PWM channel with GP12"),
        ("pico", PWM + "PWM(Pin(12), freq=1000); PWM(Pin(13)).freq(50)", "shares its PWM timer"),
        (
            "feather_m4_express_micropython",
            PWM + "PWM('D5', 200); PWM('D6', 1000); PWM('D9', 500)",
            "D9 at 500 Hz shares its PWM timer with D5",
        ),
        (
            "pico",
            "import board, digitalio; BD1601MUV(en=2); digitalio.DigitalInOut(board.GP2)",
            "GP2 in use",
        ),
    ],
)
def test_it_fails_where_the_board_would(run, board, source, cause):
    assert cause in run(source, board).cause


@pytest.mark.parametrize(
    "board, source",
    [
        ("pico", TWO_LIGHTS % ("GP13", 1000)),
        ("pico", "BD81A44(**wiring.BD81A44).deinit(); " + PWM + "PWM(Pin(13), freq=50)"),
        ("pico", "BD81A44(en=11, pwm='GPIO12')"),
        (None, TWO_LIGHTS % ("GP13", 200)),
        (None, "BD1601MUV(en='GP99')"),
    ],
)
def test_and_not_where_it_would_not(run, board, source):
    result = run(source, board)
    assert (result.error, result.warnings) == (None, [])


def test_retuning_a_pin_retunes_the_light_on_its_slice(run):
    source = "BD81A44(**wiring.BD81A44).duty = 0.5; PWM(Pin(13), freq=1000).freq(50); time.sleep(1)"
    result = run(PWM + source)
    assert [event[2:] for event in result.bench.events if event[1] == "GP12"][-1][1] == 20_000_000
    assert "retunes GP12" in result.warnings[0]


def test_a_pin_that_differs_from_the_wiring_file_is_a_warning(run):
    (warning,) = run("BD81A44(en='GP11', pwm='GP13')").warnings
    assert warning.endswith("pwm on GP13, but the wiring file has it on GP12")


@pytest.mark.parametrize("stem", [path.stem for path in sorted(boards.FOLDER.glob("[!_]*.py"))])
def test_every_board_file_lights_all_four_chips_on_its_board(run, stem):
    source = "; ".join(f"{part}(**wiring.{part}, brightness=0.5)" for part in PARTS)
    result = run(source + "; time.sleep(0.5)", stem)
    assert (result.error, result.warnings) == (None, [])
    assert [chip.model.state for chip in result.bench.chips] == ["on"] * 4


@pytest.mark.parametrize("name", BOARDS)
def test_each_header_pin_is_a_pin_of_its_own(name):
    bench, facts = Bench({}, name), BOARDS[name]
    pins = {bench.find(f"{facts.prefix}{entry}") for entry in facts.header}
    assert None not in pins and len(pins) == len(facts.header)


def test_an_unknown_board_is_refused():
    with pytest.raises(UserError, match="no board feather_nrf52840_micropython; there are pico"):
        Bench({}, "feather_nrf52840_micropython")


def test_a_near_miss_of_a_property_is_one_warning(run):
    result = run("""
        light = BD9206EFV(**wiring.BD9206EFV)
        for _ in range(3):
            light.brightnes = 1
        light.room, light.brightness = "hall", 1
    """)
    (warning,) = result.warnings
    assert "main.py:4: BD9206EFV has no brightnes" in warning and "mean brightness?" in warning
    assert "__setattr__" not in vars(BD81A44)


@pytest.mark.parametrize("attached, driven", [("GP11", 11), (11, "GP11"), ("IO11", "D11")])
def test_the_mock_takes_two_spellings_for_one_pin(attached, driven):
    hal = MockHAL()
    chip = hal.attach("bd81a44", en=attached, pwm="GP12")
    light = BD81A44(en=driven, pwm=12, brightness=1, hal=hal)
    hal.advance(0.3)
    assert chip.current_ma == pytest.approx(50) and hal.level(attached) == hal.level(driven) == 1
    assert hal.claimed == {driven, 12} == {pin for _, pin, _, _ in hal.events}
    light.deinit()
    assert hal.claimed == set() and hal.level(attached) == 0
    with pytest.raises(ValueError, match="given twice"):
        BD81A44(en=attached, pwm=driven, hal=hal)
