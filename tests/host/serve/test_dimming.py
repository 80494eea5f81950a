"""The dimmer's options. A `Lamp` runs here on a mock clock that only the test moves."""

from types import SimpleNamespace

import pytest

from leddrv.host.client import Client
from leddrv.host.serve.lamp import Lamp
from leddrv.host.serve.state import Level, StateFile
from leddrv.mock import MockHAL

IDLE = {"dim_after_s": 2, "off_after_s": 10}
PINS = {"BD9206EFV": {"stby": 1, "en": 2}, "BD81A44": {"en": 1, "pwm": 2, "fail1": 3, "fail2": 4}}


class Kiosk:
    def __init__(self, folder, part="BD9206EFV", **options):
        self.hal = MockHAL()
        self.chip = self.hal.attach(part, **PINS[part])
        pins = PINS[part] | {"hal": self.hal}
        self.lamp = Lamp(part, pins, StateFile(folder / "state"), False, **options)

    def after(self, seconds):
        """Update only when the lamp asks for it, as the server does."""
        end = self.hal.now + seconds
        while self.hal.now < end:
            self.lamp.update()
            wait_s = self.lamp.wait_s
            self.hal.advance(max(0.01, min(end - self.hal.now, 1e9 if wait_s is None else wait_s)))
        status = self.lamp.status()
        assert (self.chip.current_ma > 0) == (status["brightness"] > 0)
        return status["state"], status["level"], round(status["brightness"], 2)

    def set(self, level, fade_s=0):
        self.lamp.set(level, fade_s)
        return self.after(0.1)


@pytest.mark.parametrize("level, dimmed", [(0.8, 0.1), (0.03, 0.03)])
def test_idling_keeps_the_level_and_wake_brings_it_back(tmp_path, level, dimmed):
    kiosk = Kiosk(tmp_path, **IDLE)
    with kiosk.lamp:
        assert kiosk.set(level) == ("on", level, level)
        assert kiosk.after(3) == ("dimmed", level, dimmed)
        assert kiosk.set("wake") == ("on", level, level)
        assert kiosk.after(9) == ("dimmed", level, dimmed)
        assert kiosk.after(2) == ("asleep", level, 0) and kiosk.lamp.wait_s is None
    assert StateFile(tmp_path / "state").load() == (True, level)


def test_a_step_counts_from_the_users_level_and_wake_does_not_undo_off(tmp_path):
    kiosk = Kiosk(tmp_path, **IDLE)
    for idle_s in (2.1, 3, 11):  # while it dims, dimmed, and asleep
        kiosk.set("80%")
        kiosk.after(idle_s)
        assert kiosk.set("-10%") == ("on", 0.7, 0.7)
    assert kiosk.set("off") == kiosk.set("wake") == ("off", 0.7, 0)


def test_a_long_fade_is_not_cut_by_idling_or_by_wake_but_by_the_same_level(tmp_path):
    kiosk = Kiosk(tmp_path, **IDLE)
    kiosk.set("100%", fade_s=20)
    assert kiosk.after(4.9) == ("on", 1, 0.25)
    kiosk.set("wake")
    assert not kiosk.lamp.dimmer.is_arriving
    assert kiosk.after(16) == ("on", 1, 1)
    assert kiosk.after(2) == ("dimmed", 1, 0.1)
    kiosk.set("50%", fade_s=20)
    assert kiosk.set("50%") == ("on", 0.5, 0.5)


def test_with_a_floor_only_off_is_dark(tmp_path):
    kiosk = Kiosk(tmp_path, floor=0.05)
    assert kiosk.set("5%") == kiosk.set("-10%") == ("on", 0.05, 0.05)
    assert kiosk.set("1%") == ("on", 0.01, 0.05)
    assert kiosk.set("+2%") == ("on", 0.07, 0.07)
    assert kiosk.set("0%") == kiosk.set("-10%") == ("off", 0.07, 0)


@pytest.mark.parametrize("was_on", [False, True])
@pytest.mark.parametrize("start", ["last", "on", "off"])
def test_how_it_starts(tmp_path, start, was_on):
    file = StateFile(tmp_path / "state")
    file.save_soon(Level(was_on, 0.02))
    file.flush()
    is_on = {"last": was_on, "on": True, "off": False}[start]
    kiosk = Kiosk(tmp_path, start=start, floor=0.05)
    with kiosk.lamp:
        assert kiosk.lamp.status()["brightness"] == 0.05 * is_on
        assert kiosk.after(1) == ("on" if is_on else "off", 0.02, 0.05 * is_on)
        assert any(ma for _, ma, _ in kiosk.chip.levels) == is_on
    assert file.load() == (is_on, 0.02)


def test_a_supply_dip_does_not_wake_a_dimmed_light(tmp_path, monkeypatch):
    kiosk = Kiosk(tmp_path, "BD81A44", dim_after_s=1)
    monkeypatch.setattr(
        "leddrv.host.serve.lamp.time", SimpleNamespace(monotonic=lambda: kiosk.hal.now)
    )
    kiosk.set("90%")
    kiosk.chip.inject("undervoltage")
    assert kiosk.after(6) == ("off", 0.9, 0)
    kiosk.chip.clear("undervoltage")
    assert kiosk.after(3.5) == ("dimmed", 0.9, 0.1)


def test_the_options_reach_the_dimmer(service):
    service.start(*"--floor 20% --dim-after 0.01min --off-after 1.5s --start on".split())
    changes = Client(service.socket).watch()
    assert service.set("wake") == 1
    assert any(reply.items() >= {"state": "dimmed", "brightness": 0.2}.items() for reply in changes)
    assert any(reply.items() >= {"state": "asleep", "brightness": 0}.items() for reply in changes)
    assert service.set("wake") == 1
    service.stop()


@pytest.mark.parametrize(
    "flag, value", [("--floor", "5"), ("--floor", "x"), ("--dim-after", "0"), ("--off-after", "2d")]
)
def test_a_wrong_option_is_named_before_anything_is_opened(service, flag, value, capsys):
    assert service.run("serve", "--mock", "--wiring", str(service.wiring), flag, value) == 2
    assert flag in capsys.readouterr().err and list(service.home.iterdir()) == [service.wiring]
