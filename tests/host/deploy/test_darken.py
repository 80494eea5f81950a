"""The script that closes a board's lights, run here and on the Unix port.

tests/firmware/test_life.py has a board.
"""

import io
import sys
from contextlib import redirect_stdout
from types import SimpleNamespace

import pytest

from leddrv import BD81A44
from leddrv.host.deploy import darken
from leddrv.host.deploy.remote import connect
from leddrv.mock import MockHAL
from tests import released, unix_port
from tests.host.deploy.folders import library_of


@pytest.mark.parametrize("form", ["source", "py", "mpy", *released.COMMITS])
def test_every_form_and_release_goes_dark(form):
    is_release = form in released.COMMITS
    files = released.installed_by_mip(form) if is_release else library_of("micropython", form)
    program = (
        "import leddrv, machine\n"
        "light = leddrv.BD81A44(en=11, pwm=12, brightness=1.0)\n"
        "leddrv.BD9206EFV(stby=7, en=8, brightness=1.0)\n"  # in no global
    )
    show = "print(*[round(machine.levels[pin]) for pin in (11, 12, 7, 8)])\n"
    lit, dark = unix_port.run(program + show + darken.SCRIPT + show, files).splitlines()
    awake = "1" if form == released.COMMITS[0] else "0"  # the first release keeps no list
    assert (lit, dark) == ("1 1 1 1", f"0 0 {awake} 0")


@pytest.mark.parametrize("form", ["source", "mpy", *released.COMMITS[1:]])
def test_the_background_timer_is_stopped_though_its_light_cannot_be_found(form):
    is_release = form in released.COMMITS
    files = released.installed_by_mip(form) if is_release else library_of("micropython", form)
    program = f"""
import leddrv, machine, sys
class Timer:
    ONE_SHOT, running = 0, False
    def __init__(self, number): pass
    def init(self, **options): Timer.running = True
    def deinit(self): Timer.running = False
machine.Timer = Timer
if not hasattr(leddrv, "closers"):
    from leddrv.hal.micropython import closers, shared_timer as home
else:  # where the build has put them
    import leddrv.background as home
    closers = leddrv.closers
home._SCHEDULING = [sys.platform]
if hasattr(home, "SHARED"):
    home.SHARED = home.SharedTimer()
leddrv.BD9206EFV(stby=7, en=8).start_pulse(background=True)
closers.clear()
print(Timer.running)
{darken.SCRIPT}
print(Timer.running)
"""
    assert unix_port.run(program, files).split() == ["True", "False"]


@pytest.mark.parametrize("home", ["leddrv.hal.micropython", "leddrv"])
def test_a_light_that_fails_to_close_spares_no_other_and_is_reported(home, monkeypatch, capsys):
    hal = MockHAL()
    chip = hal.attach("bd81a44", en=1, pwm=2)
    light = BD81A44(en=1, pwm=2, brightness=1.0, hal=hal)
    at_soft_reset = []

    def broken():
        raise OSError("no expander")

    def soft_reset(keys):
        assert keys == b"\x04"
        hal.advance(0.02)
        at_soft_reset.append(chip.current_ma)

    class Port:
        device_name, mounted, in_raw_repl = "COM9", False, False

        serial = SimpleNamespace(write=soft_reset)

        def enter_raw_repl(self, soft_reset, timeout_overall):
            assert not soft_reset

        def read_until(self, count, ending, timeout_overall):
            return ending

        def exec_raw(self, script):
            board = SimpleNamespace(modules={home: back_end})
            with monkeypatch.context() as patch, redirect_stdout(io.StringIO()) as printed:
                patch.setitem(sys.modules, "sys", board)
                exec(script, {})
            return printed.getvalue().encode(), b""

        def close(self):
            pass

    back_end = SimpleNamespace(closers=[light.deinit, broken])
    monkeypatch.setattr("mpremote.commands.SerialTransport", lambda *args, **options: Port())
    monkeypatch.setattr("leddrv.host.deploy.remote.Remote", lambda transport: None)
    hal.advance(0.02)
    assert chip.current_ma > 0
    with connect("COM9"):
        assert at_soft_reset == [0]
    assert capsys.readouterr().err == "warning: a light may still be on: OSError('no expander')\n"
