"""What programs for a vendor's display board do before they switch the light on."""

from pathlib import Path

import pytest
from pytest import approx

from tests.host.simulate.running import run  # noqa: F401
from tests.host.simulate.test_command import simulate  # noqa: F401

# ruff: noqa: F811
ON = "\nBD81A44(**wiring.BD81A44).on()"
FILL = """
%s
def fill(buffer):
    for i in range(320 * 240):
        buffer[i] = 0
fill(bytearray(320 * 240))
print("filled")
"""


@pytest.mark.parametrize("emitter", ["native", "viper"])
def test_a_line_of_native_code_costs_a_microsecond(run, emitter):
    result = run(FILL % f"@micropython.{emitter}" + ON, "pico_micropython")
    assert result.ms == [approx(2 * 320 * 240 / 1000, abs=1)] and result.chip.current_ma == 50


def test_an_endless_native_loop_ends_when_time_is_up(run):
    assert run("@micropython.viper\ndef spin():\n    while True: pass\nspin()", seconds=0.1).stopped


def test_a_run_that_never_lit_says_so(simulate):
    source = "light = BD81A44(**wiring.BD81A44)" + FILL % "" + "light.on()"
    code, out, _ = simulate(source, "--quiet", "--seconds", "1")
    assert (code, out) == (0, "BD81A44: no datasheet rule broken, but it never lit\n")


@pytest.mark.parametrize(
    "change, read",
    [
        ("import machine; machine.freq(240_000_000)", "machine.freq()"),
        ("from microcontroller import cpu; cpu.frequency = 240_000_000", "cpu.frequency"),
    ],
)
def test_the_clock_may_change_while_no_light_is_open(run, change, read):
    result = run(f"{change}\nwith BD1601MUV(en=2): pass\n{change}\nprint({read}){ON}")
    assert (result.error, result.lines) == (None, ["240000000"])


def test_the_clock_may_not_change_under_a_pwm_made_by_hand(run):
    result = run("import machine; machine.PWM(machine.Pin(12), 200); machine.freq(48_000_000)")
    assert result.cause == "a change of machine.freq is not simulated"


def test_a_vendors_module_runs_with_the_stand_in_that_the_error_names(simulate):
    source = "from picographics import PicoGraphics, PEN_P4\nPicoGraphics(PEN_P4).update()" + ON
    code, _, err = simulate(source)
    assert code == 2 and "line 3" in err and "--stand-in picographics" in err
    code, out, err = simulate(source, "--stand-in", "picographics")
    assert (code, err) == (0, "stand-in: picographics.PicoGraphics\n") and "50 mA, on" in out
    assert simulate(source)[0] == 2


def test_a_vendors_module_in_the_wiring_file_stands_in_too(simulate):
    Path("wiring.py").write_text("import pimoroni\nBD81A44 = {'en': 11, 'pwm': 12}")
    assert simulate(ON, "--stand-in", "pimoroni")[0] == 0


def test_a_vendors_module_may_not_have_a_chips_pin(simulate):
    source = ON + "\nimport tft; tft.Display(backlight=12)"
    code, _, err = simulate(source, "--stand-in", "tft")
    assert code == 2 and "tft.Display on the chip's pin" in err


@pytest.mark.parametrize(
    "file, line",
    [
        ("tft.mpy", "import tft"),
        ("lib/tft.mpy", "from tft import Display"),
        ("lib/tft/label.mpy", "from tft import label"),
        ("lib/tft/label.mpy", "import tft.label"),
    ],
)
def test_a_library_that_is_there_only_compiled_is_named(simulate, file, line):
    Path(file).parent.mkdir(parents=True, exist_ok=True)
    Path(file).write_bytes(b"M\6")
    code, _, err = simulate(line + ON)
    assert code == 2 and f"{Path(file)} runs only on a board" in err
    assert simulate(line + ON, "--stand-in", "tft")[0] == 0


@pytest.mark.parametrize("name", ["machine", "time", "leddrv", "wiring", "tft.label", ""])
def test_what_cannot_be_stood_in_for_is_refused(simulate, name):
    code, out, err = simulate(ON, "--stand-in", name)
    assert (code, out) == (2, "") and f"not {name!r}" in err
