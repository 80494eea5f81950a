"""Soft resets, sleep and a change of clock, with the very snippets of docs/reset-and-sleep.md."""

from contextlib import closing

import pytest

from leddrv.host.deploy.remote import connect
from tests import released
from tests.emulator import ROOT, Console, Pico, device_files
from tests.firmware.test_install import an_image

BD6581GU = {"rstb": 3, "pwmpow": 4, "pwmdrv": 6}
BD81A44 = {"en": 11, "pwm": 12}
WIRING = {"wiring.py": (ROOT / "boards/pico_micropython.py").read_bytes()}

# One light in a global, one in a local, and one in a `with`.
PROGRAM = b"""
import leddrv, time, wiring
kept = leddrv.BD1601MUV(**wiring.BD1601MUV, brightness=0.3)
def main():
    local = leddrv.BD6581GU(**wiring.BD6581GU, brightness=0.3)
    with leddrv.BD9206EFV(**wiring.BD9206EFV, brightness=0.3):
        time.sleep_ms(15)
        print("running")
        while True:
            time.sleep_ms(1)
main()
"""


@pytest.mark.xdist_group("install")
@pytest.mark.parametrize("version", ["this", "released"])
def test_deploy_leaves_dark_what_it_stopped(version, monkeypatch, capsys):
    library = device_files() if version == "this" else released.installed_by_mip()
    files = released.compiled(library) | WIRING | {"program.py": PROGRAM}
    with closing(Pico(an_image("micropython"), files)) as pico:
        pico.attach("bd1601muv", en=2)
        pico.attach("bd6581gu", **BD6581GU)
        pico.attach("bd9206efv", stby=7, en=8)
        console = Console(pico)
        console.type(b"exec(open('program.py').read())\x04", b"running")
        assert all(chip.current_ma > 1 for chip in pico.chips)
        monkeypatch.setattr("serial.serial_for_url", lambda *args, **options: console)
        with connect("pico"):
            pico.wait(15)
        assert [chip.current_ma for chip in pico.chips] == [0, 0, 0]
        assert [chip.violations for chip in pico.chips] == [[], [], []]
        high = {gpio for gpio, level in {g: level for _, g, level in pico.edges}.items() if level}
        assert high == (set() if version == "this" else {3, 4})  # the release's local: only its PWM
    assert capsys.readouterr().err == ""
