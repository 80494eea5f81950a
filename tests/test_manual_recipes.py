"""Each recipe of docs/recipes.md, as it is printed, in the simulator."""

import re
from pathlib import Path

import pytest
from pytest import approx

from leddrv.host.testing import simulate
from tests import manual

RECIPES = {
    block.heading: block.code
    for block in manual.blocks("docs/recipes.md")
    if block.language == "python"
}
OPENING = RECIPES.pop("A light and its dimmer")
FULL_MA = {"BD1601MUV": 30, "BD6581GU": 20, "BD9206EFV": 20, "BD81A44": 50}


class Cook:
    def __init__(self, part):
        self.part = part

    def run(self, heading, then="", **options):
        Path("main.py").write_text(
            OPENING.replace("BD9206EFV", self.part) + RECIPES[heading] + then
        )
        run = simulate("main.py", wiring="pico", **options)
        assert run.violations == [] and run.warnings == []
        return run

    def ma(self, brightness):
        """CIE 1931's current for a brightness, give or take the chip's floor and its step."""
        full = FULL_MA[self.part]
        return approx(full * ((brightness + 0.16) / 1.16) ** 3, abs=full / 50)


@pytest.fixture(params=FULL_MA)
def cook(request, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return Cook(request.param)


def test_every_recipe_has_a_test():
    source = Path(__file__).read_text(encoding="utf-8")
    assert set(re.findall(r'cook\.run\(\s*"([^"]+)"', source)) == set(RECIPES)


def test_the_light_dims_goes_dark_and_wakes_on_the_button(cook):
    run = cook.run("Waking on a button", seconds=23, presses=["GP16@22"])
    levels = [run.current_ma(at) for at in (9.9, 11, 21, 23)]
    assert levels == [cook.ma(0.5), cook.ma(0.1), 0, cook.ma(0.5)] and levels[1] > 0


def test_a_notification_pulses_twice_and_the_dimmer_carries_on(cook):
    run = cook.run("A notification", "import time\ntime.sleep(11)\n", seconds=11)
    bright = [run.current_ma(at) > 0.75 * FULL_MA[cook.part] for at in (0.41, 0.81, 1.21)]
    assert bright == [True, False, True]
    assert [run.current_ma(at) for at in (3, 11)] == [cook.ma(0.5), cook.ma(0.1)]


def test_0_to_255(cook):
    then = "import time\nfor n in (204, 0, 1, 255):\n    set_backlight(n)\n    time.sleep(1)\n"
    run = cook.run("0 to 255 from a UI library", then, seconds=4)
    assert [run.current_ma(at) for at in (0.9, 1.9)] == [cook.ma(0.8), 0]
    assert 0 < run.current_ma(at=2.9) < 0.5 and run.chip.current_ma == FULL_MA[cook.part]
