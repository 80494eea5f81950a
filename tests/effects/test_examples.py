"""The effects' examples, unchanged, on mock pins; and what a program without effects loads."""

import subprocess
import sys
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from pytest import approx

from tests.rig import peak_ma
from tests.test_examples import ROOT, run_example


def share(brightness):
    """Of full current, by CIE 1976. A chip's shortest pulse adds up to 1 % to it."""
    return ((100 * brightness + 16) / 116) ** 3


def currents(name, part, times, plan=lambda hal: None):
    """Run an endless example, look at the current at these times, and press Ctrl-C."""
    seen, wired = [], {}

    def prepare(hal, chips):
        def interrupt():
            raise KeyboardInterrupt

        wired.update(chips)
        plan(hal)
        for time in times:
            hal.at(time, lambda: seen.append(chips[part].current_ma))
        hal.at(times[-1] + 0.5, interrupt)

    with pytest.raises(KeyboardInterrupt):
        run_example(ROOT / "examples" / name, prepare=prepare, limit_s=60)
    assert (wired[part].current_ma, wired[part].violations) == (0, [])
    return seen


def test_the_dashboard_follows_the_daylight(monkeypatch):
    def plan(hal):
        adc = SimpleNamespace(read_u16=lambda: 65535 if hal.now < 3 else 0)
        monkeypatch.setitem(sys.modules, "machine", SimpleNamespace(ADC=lambda gpio: adc))

    day, dusk, night = currents("ambient_dashboard.py", "BD81A44", (2.9, 4, 6), plan)
    assert (day, night) == approx((50, 50 * share(0.1)), abs=0.1)
    assert dusk == approx(50 * share(0.5), rel=0.1)


def test_the_screen_dims_when_idle_and_wakes_on_the_button(monkeypatch):
    machine = Mock()
    monkeypatch.setitem(sys.modules, "machine", machine)

    def plan(hal):
        hal.at(13.5, lambda: machine.Pin().irq.call_args.args[0](machine.Pin()))

    seen = currents("idle_dimming.py", "BD9206EFV", (9, 13, 14, 27), plan)
    assert seen == approx([20, 20 * share(0.2)] * 2, abs=0.1)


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
