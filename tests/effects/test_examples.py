"""The effects' examples, unchanged, on mock pins; and what a program without effects loads."""

import subprocess
import sys

from pytest import approx

from tests.rig import peak_ma
from tests.test_examples import ROOT, run_example


def share(brightness):
    """Of full current, by CIE 1976. A chip's shortest pulse adds up to 1 % to it."""
    return ((100 * brightness + 16) / 116) ** 3


def test_the_notification_keeps_the_users_level(capsys):
    _, chips = run_example(ROOT / "examples/notification_pulse.py")
    chip = chips["BD6581GU"]
    assert peak_ma(chip) > 19 and peak_ma(chip, since=1.8) > 19
    assert [ma for time, ma, _ in chip.levels if time < 3][-1] == approx(20 * share(0.4), abs=0.2)
    assert capsys.readouterr().out == "back at 0.4\n" and chip.violations == []


def test_a_driver_that_uses_no_effect_loads_none_of_their_code():
    source = """if True:
        import sys
        from tests.rig import PARTS, rig
        for part in PARTS:
            with rig(part, brightness=0.5)[2] as light:
                light.off(), light.on(), light.restart()
        print(*sys.modules)
    """
    names = subprocess.check_output([sys.executable, "-c", source], cwd=ROOT, text=True).split()
    unwanted = ("leddrv.effects", "leddrv.background", "leddrv.fade", "leddrv.task")
    assert "leddrv.bd81a44" in names and not [name for name in names if name.startswith(unwanted)]
