"""The examples beyond the simple tests, unchanged, in the simulator."""

import re
import subprocess
import sys

from pytest import approx

from leddrv.host.cli import main
from tests.test_examples import ROOT

EXAMPLES = ROOT / "examples"


def simulate(capsys, name, *options):
    """Return what the example printed, and the LED current as (seconds, words)."""
    assert main(["simulate", str(EXAMPLES / name), "--wiring", "pico", *options]) == 0
    out = capsys.readouterr().out
    levels = [(float(time), text) for time, text in re.findall(r"(\S+) s  \w+ LEDs (.*)", out)]
    return re.findall(r" s  > (.*)", out), levels


def test_fade_loop(capsys):
    printed, levels = simulate(capsys, "fade_loop.py")
    assert printed == [f"reached {level}" for level in (1.0, 0.2, 1.0, 0.0)]
    assert any(time == approx(1, abs=0.05) and "20 mA" in text for time, text in levels)
    assert levels[-1] == (approx(4, abs=0.1), "0 mA, off")


def test_asyncio_button(capsys):
    presses = "--press", "GP16@0.5", "--press", "GP16@2", "--seconds", "4"
    _, levels = simulate(capsys, "asyncio_button.py", *presses)
    assert [time for time, _ in levels] == approx([0, 0.5, 2, 3], abs=0.05)
    assert " to 50 mA" in levels[1][1] and levels[-1][1] == "0 mA, off"


def test_fault_monitor(capsys):
    printed, levels = simulate(capsys, "fault_monitor.py", "--fault", "led_open@1")
    assert "open string" in printed[0] and printed[-1] == "gave up after 2 restart(s)"
    assert levels[-1][1].endswith(" mA, on")


def test_flicker_free(capsys):
    _, levels = simulate(capsys, "flicker_free.py")
    lit = [float(text.split()[0]) for _, text in levels if text.endswith("on")]
    assert (min(lit), max(lit)) == approx((6.1, 20), abs=0.1)


def test_a_users_own_pytest_file():
    command = [sys.executable, "-m", "pytest", "-q", EXAMPLES / "test_my_backlight.py"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert "2 passed" in result.stdout, result.stdout


def test_the_self_test_asks_for_a_real_board(capsys):
    assert main(["simulate", str(EXAMPLES / "selftest.py"), "--wiring", "pico"]) == 2
    assert "needs a real board" in capsys.readouterr().out
