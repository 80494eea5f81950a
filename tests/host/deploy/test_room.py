"""`leddrv deploy` onto a small flash. tests/firmware/test_small_flash.py has real firmware."""

import re
from contextlib import nullcontext

import pytest

from leddrv.host.deploy import build, choose, device_files, remote
from tests import released, unix_port
from tests.host.deploy.flash import NRF52840, Pyboard
from tests.host.deploy.folders import deploy, fill, library_of

MINE = {"main.py": b"# mine\n" * 300, "wiring.py": b"# pins\n" * 100}
NAMED = "leddrv.fade, leddrv.effects.signals, leddrv.effects.follow, leddrv.hal"


@pytest.fixture
def nrf(monkeypatch):
    board = NRF52840()
    monkeypatch.setattr(remote, "connect", lambda port: nullcontext(board))
    return board


@pytest.fixture
def pyboard(monkeypatch, tmp_path):
    board = Pyboard(tmp_path / "flash")
    monkeypatch.setattr(remote, "connect", lambda port: nullcontext(board))
    monkeypatch.setattr("os.fsync", lambda descriptor: None)
    return board


@pytest.fixture
def grown(monkeypatch):
    """The library with one more optional module of 2 kB, and with every module changed."""
    real = build.joined
    more = {"more.py": f"TEXT = b'{'x' * 2000}'\n".encode()}

    def joined(runtime, chips=()):
        files = real(runtime, chips)
        return {name: text + b"NEW = 1\n" * (len(text) > 80) for name, text in files.items()} | more

    def grow():
        monkeypatch.setattr(build, "joined", joined)
        monkeypatch.setattr(choose, "EVER_SHIPPED", (*choose.EVER_SHIPPED, *more))

    return grow


def write(board, files):
    for path, content in files.items():
        board.write(path, content)


def run(board, script):
    files = {path: text for path, text in board.contents().items() if path.startswith("lib/")}
    return unix_port.run(script, files).strip()


def fades(board, part):
    pin = unix_port.WIRINGS[part].rpartition("=")[2]
    script = f"""
        import machine, sys, time
        class Stopped:  # so that a busy computer cannot spoil a train
            sleep_ms, sleep_us, ticks_ms = time.sleep_ms, time.sleep_us, time.ticks_ms
            ticks_us = (lambda: 0) if {part == "BD1601MUV"} else time.ticks_us
        sys.modules["time"] = Stopped
        import leddrv
        light = leddrv.{part}({unix_port.WIRINGS[part]})
        assert not [name for name in sys.modules if name.startswith("leddrv.")]
        light.fade(1, 0.002)
        print(machine.levels[{pin}])
    """
    return float(run(board, script)) > 0.9


@pytest.mark.parametrize("part", unix_port.WIRINGS)
def test_one_chip_fits_an_empty_nrf52840_and_can_be_updated_there(part, nrf, grown):
    deploy("--chip", part)
    write(nrf, MINE)
    write(nrf, {"main.py": MINE["main.py"]})  # there is room to save it again
    assert fades(nrf, part)
    names = nrf.names("lib/leddrv")
    grown()
    deploy()
    assert nrf.names("lib/leddrv") == names and MINE.items() <= nrf.contents().items()
    script = f"""
        import sys, {NAMED}
        leddrv.{part}({unix_port.WIRINGS[part]}).start_blink()
        print(leddrv.NEW, leddrv.fade.NEW, [name for name in sys.modules if "signals" in name])
    """
    assert run(nrf, script) == "1 1 ['leddrv.effects.signals']"


def test_a_part_that_was_left_out_is_named_and_can_be_had(nrf, capsys):
    script = """
        import leddrv
        try:
            print(leddrv.FaultMonitor)
        except ImportError as error:
            print(error)
    """
    deploy("--chip", "bd81a44")
    assert re.search("left out: .*monitor.* --only bd81a44", capsys.readouterr().out)
    assert run(nrf, script) == "no module named 'leddrv.monitor'"
    deploy("--only", "bd81a44", "monitor")
    deploy()
    assert run(nrf, script) == "<class 'FaultMonitor'>"


@pytest.mark.parametrize("options", [[], ["--source", "--chip", "bd81a44"]])
def test_what_cannot_fit_changes_nothing_and_each_cure_works(options, nrf, refusal):
    error = refusal(*options)
    assert nrf.names("") == set() and "delete" not in error
    chips = re.findall(r"--only (\w+)", error)
    assert chips == (options[2:] or list(device_files.chips()))
    for chip in chips:  # each takes the place of the last
        deploy("--only", chip)
        assert fades(nrf, chip.upper())


def test_deleting_as_much_as_it_says_is_just_enough(nrf, refusal):
    write(nrf, {f"{number}.log": bytes(4000) for number in range(9)})
    before = nrf.contents()
    kb = int(re.search(r"delete (\d+) kB", refusal("--chip", "bd81a44"))[1])
    assert nrf.contents() == before
    for number in range(kb // 4):
        assert "nothing was copied" in refusal("--chip", "bd81a44")
        nrf.remove(f"{number}.log")
    deploy("--chip", "bd81a44")
    assert fades(nrf, "BD81A44") and nrf.blocks()[2] == 0


@pytest.mark.parametrize(
    "options, words",
    [(["--only", "monitor"], "needs a chip"), (["--only", "bd81a44", "monitr"], "monitor")],
)
def test_a_wrong_use_of_only_is_refused(options, words, nrf, refusal):
    assert words in refusal(*options)
    assert nrf.names("") == set()


def last_release():
    return released.deployed("4cf440b", "micropython")


def test_a_pyboard_is_updated_from_the_last_release_and_again_after_it_has_grown(pyboard, grown):
    mine = MINE | {"lib/leddrv/mine.py": b"a = 1", "data.bin": bytes(2000)}
    fill(pyboard.root, last_release() | mine)
    deploy()
    assert pyboard.contents() == library_of("micropython", "mpy") | mine
    grown()
    deploy()
    assert run(pyboard, f"import leddrv.more, {NAMED}; print(leddrv.NEW)") == "1"
    assert mine.items() <= pyboard.contents().items()


@pytest.mark.parametrize("is_update", [False, True])
def test_a_cut_in_place_says_half_copied_and_the_next_run_mends_it(is_update, pyboard):
    mine = MINE | {"data.bin": bytes(8000)}
    fill(pyboard.root, mine | (last_release() if is_update else {}))
    write = pyboard.write

    def cut(path, content):
        write(path, content[:100])
        if "fade" in path and content:
            pyboard.remove = None  # nothing more reaches the board
            raise SystemExit

    pyboard.write = cut
    with pytest.raises(SystemExit):
        deploy()
    del pyboard.write, pyboard.remove
    script = "try:\n import leddrv\nexcept ImportError as error:\n print(error)"
    assert run(pyboard, script) == "leddrv is half copied: run leddrv deploy again"
    deploy("--chip", "bd81a44")
    chips = [] if is_update else ["bd81a44"]
    assert pyboard.contents() == library_of("micropython", "mpy", *chips) | mine
