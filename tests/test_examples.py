"""The examples, unchanged, on mock pins and virtual time, and through Blinka."""

import runpy
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

import pytest

from leddrv.mock import MockHAL
from tests.hal.blinka import pi
from tests.rig import FULL_MA, PARTS, peak_ma

ROOT = Path(__file__).parent.parent
BOARDS = sorted(path.stem for path in ROOT.glob("boards/[!_]*.py"))


def load_board(board):
    """The names that a board file defines."""
    names = runpy.run_path(str(ROOT / "boards" / f"{board}.py"))
    return {name: value for name, value in names.items() if not name.startswith("__")}


def simpletest(part):
    return ROOT / "examples" / f"{part.lower()}_simpletest.py"


def run_example(path, board="pico_micropython", prepare=None, limit_s=10):
    """Run a script with a board file as `wiring` and all four chips wired. Return (hal, chips).

    prepare(hal, chips) is called first, to plan faults. Running past limit_s fails the test.
    """
    wiring = load_board(board)
    hal = MockHAL()
    chips = {part: hal.attach(part, **wiring[part]) for part in PARTS}
    hal.at(limit_s, lambda: pytest.fail(f"{path.name} is still running after {limit_s} s"))
    if prepare:
        prepare(hal, chips)
    with (
        patch("leddrv.hal.pins.default", lambda: hal),
        patch("time.sleep", hal.advance),
        pytest.MonkeyPatch.context() as modules,
    ):
        modules.setitem(sys.modules, "wiring", SimpleNamespace(**wiring))
        runpy.run_path(str(path), run_name="__main__")
    hal.advance(0.01)
    return hal, chips


def assert_came_and_went(chips, part):
    """This chip reached full current, no other lit, and all are dark with no rule broken."""
    peaks = {name: peak_ma(chip) for name, chip in chips.items()}
    # On a Pi 5, BD6581GU stays just over 1 % below full.
    assert peaks == pytest.approx({**dict.fromkeys(chips, 0), part: FULL_MA[part]}, rel=0.011)
    assert [(chip.state, chip.violations) for chip in chips.values()] == [("off", [])] * len(chips)


@pytest.mark.parametrize("board", BOARDS)
@pytest.mark.parametrize("part", PARTS)
def test_simpletest(part, board, capsys):
    hal, chips = run_example(simpletest(part), board, limit_s=4)
    assert_came_and_went(chips, part)
    assert hal.now > 2 and hal.claimed == set()
    assert [line[-3:] for line in capsys.readouterr().out.splitlines()] == [" mA"] * 5


@pytest.mark.parametrize("part", PARTS)
def test_ctrl_c_leaves_a_simpletest_dark(part):
    wired = {}

    def interrupt():
        assert wired[part].current_ma > 0
        raise KeyboardInterrupt

    def prepare(hal, chips):
        wired.update(chips, hal=hal)
        hal.at(1.2, interrupt)

    with pytest.raises(KeyboardInterrupt):
        run_example(simpletest(part), prepare=prepare)
    assert wired[part].state == "off" and wired["hal"].claimed == set()


def test_the_bd81a44_simpletest_reports_a_fault(capsys):
    def prepare(hal, chips):
        hal.at(1.2, lambda: chips["BD81A44"].inject("led_open"))

    run_example(simpletest("BD81A44"), prepare=prepare)
    assert "fault: FAIL1 and FAIL2" in capsys.readouterr().out


@pytest.mark.parametrize("board", [board for board in BOARDS if board.startswith("raspberry_pi")])
def test_simpletests_through_blinka(board, tmp_path):
    (tmp_path / "wiring.py").write_bytes((ROOT / "boards" / f"{board}.py").read_bytes())
    source = """
        import runpy, time, wiring
        from tests.test_examples import PARTS, assert_came_and_went, simpletest
        time.sleep = hal.advance
        for part in PARTS:
            gpios = {name: int(pin[1:]) for name, pin in getattr(wiring, part).items()}
            chip = hal.attach(part, **gpios)
            runpy.run_path(str(simpletest(part)))
            hal.advance(0.01)
            assert_came_and_went({part: chip}, part)
        print("held:", len(pi.held))
    """
    output = pi.run(source, path=[tmp_path]).stdout
    assert output.count(" mA\n") == 20 and output.endswith("held: 0\n")
