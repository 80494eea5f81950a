"""`leddrv deploy` onto folders. test_serial.py has the serial side."""

import errno
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from leddrv.host import boards
from leddrv.host.cli import main
from leddrv.host.deploy import build, device_files, drive
from tests.host.deploy.folders import contents, deploy, mount

CHIPS = list(device_files.chips())


def test_a_drive_gets_the_built_form_and_its_runtimes_wiring(circuitpy):
    expected = contents(circuitpy)
    expected["wiring.py"] = (boards.FOLDER / "pico_circuitpython.py").read_bytes()
    expected |= {f"lib/leddrv/{name}": text for name, text in build.joined("circuitpython").items()}
    deploy("--board", "pico")
    assert contents(circuitpy) == expected


def test_source_copies_the_packages_own_files(micropython, capsys):
    deploy("--source")
    names = device_files.select("micropython", CHIPS)
    expected = {name: (device_files.PACKAGE / name).read_bytes() for name in names}
    assert contents(micropython.root / "lib/leddrv") == expected
    assert "mpy-cross" not in capsys.readouterr().out


def test_micropython_gets_compiled_files_with_no_flag(micropython, capsys):
    deploy("--board", "pico")
    files = contents(micropython.root / "lib/leddrv")
    assert set(files) == {name[:-2] + "mpy" for name in build.joined("micropython")}
    assert {content[:2] for content in files.values()} == {b"M\x06"}
    assert micropython.read("wiring.py") == (boards.FOLDER / "pico_micropython.py").read_bytes()
    assert "mpy-cross" not in capsys.readouterr().out


def test_a_second_run_writes_nothing(circuitpy, monkeypatch, capsys):
    deploy("--board", "pico")
    monkeypatch.delattr(drive.Drive, "write")
    deploy("--board", "pico")
    assert "\n0 of " in capsys.readouterr().out


def test_a_chip_that_is_already_there_is_updated_with_the_new_one(circuitpy):
    library = circuitpy / "lib/leddrv"
    deploy("--chip", "BD81A44")
    (library / "sync.py").write_text("old")
    (library / "notes.txt").write_text("mine")
    deploy("--chip", "bd9206efv")
    assert {path.stem for path in library.glob("bd*")} == {"bd81a44", "bd9206efv"}
    assert (library / "sync.py").read_bytes() == build.joined("circuitpython")["sync.py"]
    assert (library / "notes.txt").read_text() == "mine"


def test_a_changed_wiring_file_is_replaced_only_by_force(circuitpy, refusal):
    wiring = circuitpy / "wiring.py"
    wiring.write_text("mine = 1")
    before = contents(circuitpy)
    assert "--force" in refusal("--board", "pico")
    assert contents(circuitpy) == before
    deploy("--force")
    assert wiring.read_text() == "mine = 1"
    deploy("--board", "pico", "--force")
    assert wiring.read_bytes() == boards.find("pico", "circuitpython").read_bytes()


def test_an_unchanged_board_file_gives_way_to_the_users_own(circuitpy):
    crlf = boards.find("pico", "circuitpython").read_text("utf-8").replace("\n", "\r\n")
    (circuitpy / "wiring.py").write_bytes(crlf.encode())
    Path("own.py").write_text("mine = 1", encoding="utf-8-sig")
    deploy("--board", "own.py")
    assert (circuitpy / "wiring.py").read_bytes() == b"mine = 1"


@pytest.mark.parametrize("failing", ["backlight", "wiring"])
def test_a_failure_half_way_leaves_the_board_as_it_was(failing, circuitpy, monkeypatch, refusal):
    deploy()
    for name in ("wiring.py", "lib/leddrv/__init__.py", "lib/leddrv/backlight.py"):
        (circuitpy / name).write_text("before")
    before, write = contents(circuitpy), drive.Drive.write

    def fill_up(self, path, content):
        write(self, path, content[:10])
        if failing in path:
            raise OSError(errno.ENOSPC, "No space left on device", path)

    monkeypatch.setattr(drive.Drive, "write", fill_up)
    assert "No space" in refusal("--board", "pico", "--force")
    assert contents(circuitpy) == before


@pytest.mark.parametrize(
    "version, installed, words",
    [
        (5, True, "loads version 5"),
        (0, True, "names no version"),
        (6, False, "pip install mpy-cross"),
    ],
)
def test_with_no_fitting_compiler_the_board_gets_py_unless_mpy_insists(
    version, installed, words, micropython, monkeypatch, refusal, capsys
):
    micropython.mpy_version = version
    if not installed:
        monkeypatch.setitem(sys.modules, "mpy_cross", None)
    assert words in refusal("--mpy")
    assert contents(micropython.root) == {}
    deploy()
    assert contents(micropython.root / "lib/leddrv") == build.joined("micropython")
    (note,) = [line for line in capsys.readouterr().out.splitlines() if "mpy" in line.split("/")[0]]
    assert words in note and "sooner" in note


def test_a_copy_that_hides_the_library_is_pointed_out(circuitpy, capsys):
    (circuitpy / "leddrv").mkdir()
    deploy()
    assert "hides lib/leddrv" in capsys.readouterr().err


def test_a_doubtful_drive_or_wiring_file_is_pointed_out(circuitpy, capsys):
    deploy("--board", "pico")
    assert capsys.readouterr().err == ""
    Path("program.py").write_text("from leddrv import BD81A44\nlight = BD81A44(en=2)\n")
    deploy("--board", "program.py", "--drive", str(circuitpy / "lib"))
    errors = capsys.readouterr().err
    assert "program.py has no dict for a chip" in errors and "has no boot_out.txt" in errors


def test_a_raspberry_pi_gets_only_a_wiring_file_here(tmp_path, refusal):
    deploy("--board", "raspberry_pi_5")
    assert contents(tmp_path) == {"wiring.py": (boards.FOLDER / "raspberry_pi_5.py").read_bytes()}
    Path("wiring.py").write_text("mine = 1")
    assert "--force" in refusal("--board", "raspberry_pi_5")


def test_every_board_file_is_listed_and_found(capsys):
    deploy("--list-boards")
    names = [line.split()[0] for line in capsys.readouterr().out.splitlines()]
    found = {path for name in names for path in boards.variants(name).values()}
    assert "pico" in names and found == set(boards.FOLDER.glob("[!_]*.py"))
    assert all(boards.find(path.stem) == boards.find(str(path)) == path for path in found)


@pytest.mark.parametrize("args", [[], ["--port", "./absent"], ["--drive", "absent"]])
def test_no_board(args, refusal):
    Path("media/CIRCUITPY").mkdir(parents=True)  # a mount point with nothing mounted
    assert "no board found" in refusal(*args)


def test_two_drives_need_a_choice(circuitpy, refusal):
    other = mount("CIRCUITPY 1")
    assert str(other) in refusal()
    deploy("--drive", str(other))
    assert (other / "lib").exists() and not (circuitpy / "lib").exists()


def test_windows_drives_are_found_by_letter(monkeypatch):
    monkeypatch.setattr(drive, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr("os.path.isfile", lambda path: path == Path("E:\\", "boot_out.txt"))
    assert drive.find_drives() == [Path("E:\\").resolve()]


@pytest.mark.parametrize(
    "args, words",
    [
        (["--board", "pcio"], "pico, pico2"),
        (["--board", "pico_micropython"], "is for MicroPython, but the board runs CircuitPython"),
        (["--board", "latin.py"], "save it as UTF-8"),
        (["--board", "raspberry_pi_4", "--drive", "."], "only writes ./wiring.py"),
        (["--mpy-cross", ""], "--mpy-cross is empty"),
        (["--source", "--mpy"], "--source copies files uncompiled"),
        (["--source", "--mpy-cross", "mine"], "--source copies files uncompiled"),
        (["--port", ""], "--port is empty"),
    ],
)
def test_unusable_input_copies_nothing(args, words, circuitpy, refusal):
    Path("latin.py").write_text("mine = 1  # 5 µs", encoding="cp1252")
    assert words in refusal(*args)
    assert list(contents(circuitpy)) == ["boot_out.txt"]


@pytest.mark.parametrize(
    "options, words",
    [
        ('"fail_1": 14', "fail_1"),
        ('"riset": "62k"', "riset"),
        ('"riset": 41_000', "limit 120 mA"),
        ('"fail1": unknown', "NameError"),
        ('"fail1": 12', "given twice"),
        ('"fail1": 14', None),
        ('"fail1": (14, 12)', "given twice"),
        ('"fail1": (14, 15), "max_ma": 20', None),
    ],
)
def test_a_wiring_file_gets_a_warning_if_wiring_refuses_it(options, words, circuitpy, capsys):
    Path("own.py").write_text(f'BD81A44 = {{"en": 11, "pwm": 12, {options}}}')
    assert (main(["wiring", "own.py"]) != 0) == bool(words)
    capsys.readouterr()
    deploy("--board", "own.py")
    warning = capsys.readouterr().err
    assert words in warning if words else not warning, warning
    assert (circuitpy / "wiring.py").read_text() == Path("own.py").read_text()
