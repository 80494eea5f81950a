"""`leddrv deploy` onto a board that has an older version."""

import errno

import pytest

from leddrv.host import boards
from leddrv.host.deploy import device_files, drive
from tests import released
from tests.host.deploy.folders import contents, deploy, fill

MINE = {
    "code.py": b"import leddrv",
    "linear.py": b"outside the library",
    "lib/other/hal/timed.py": b"another library",
    "lib/leddrv/mine.py": b"among the drivers",
    "lib/leddrv/mine.mpy": b"compiled",
    "lib/leddrv/linear.py.bak": b"a copy",
    "lib/leddrv/hal/mp_mine.py": b"named like the library's",
    "lib/leddrv/hal/blinka/mine.py": b"in another runtime's folder",
    "lib/leddrv/notes/tasks.py": b"in a folder of its own",
}


def library(runtime, chips=None):
    names = device_files.select(runtime, chips or device_files.chips())
    return {f"lib/leddrv/{name}": (device_files.PACKAGE / name).read_bytes() for name in names}


@pytest.mark.parametrize("chip", [None, "bd1601muv", "bd81a44"])
def test_over_the_releases_own_deploy(chip, circuitpy):
    fill(circuitpy, MINE)
    mine = contents(circuitpy)
    options = ["--chip", chip] if chip else []
    released.python("-m", "leddrv.host", "deploy", "--drive", circuitpy, *options)
    assert "lib/leddrv/hal/cp_pwm.py" in contents(circuitpy)
    deploy(*options)
    assert contents(circuitpy) == mine | library("circuitpython", chip and [chip])


@pytest.mark.parametrize("form", ["py", "mpy"])
def test_over_a_release_with_the_files_of_every_runtime(form, micropython, capsys):
    old = released.installed_by_mip()
    old = released.compiled(old) if form == "mpy" else old
    fill(micropython.root, old | MINE)
    deploy("--chip", "bd81a44")  # the other chips are there, so they stay
    assert contents(micropython.root) == MINE | library("micropython")
    gone = set(old) - set(library("micropython"))
    assert f"\n{len(gone)} old file(s)" in capsys.readouterr().out


def entries(root):
    return {path.relative_to(root).as_posix() for path in root.rglob("*")}


def test_a_folder_that_became_a_module_does_not_stay_to_hide_it(release, circuitpy):
    release("a/__init__.py", "a/b/__init__.py", "c/__init__.py")
    deploy()
    (circuitpy / "lib/leddrv/c/mine.txt").touch()
    release("a.py")
    deploy()
    assert entries(circuitpy / "lib/leddrv") == {"a.py", "c", "c/mine.txt"}


@pytest.mark.parametrize("method", ["write", "make_folders"])
def test_a_full_drive_leaves_no_folder_to_hide_an_old_module(
    method, release, circuitpy, monkeypatch, refusal
):
    release("a.py")
    deploy()
    before, real = entries(circuitpy), getattr(drive.Drive, method)

    def fill_up(self, path, *content):
        real(self, path, *content)
        if "leddrv/a" in path:
            raise OSError(errno.ENOSPC, "No space left on device", path)

    release("a/__init__.py")
    monkeypatch.setattr(drive.Drive, method, fill_up)
    assert "No space" in refusal()
    assert entries(circuitpy) == before


def test_a_pulled_cable_hides_nothing_and_the_next_run_tidies_up(release, circuitpy, refusal):
    release("a.py")
    deploy()
    write = drive.Drive.write

    def gone(*args):
        raise OSError("connection lost")

    def last_write(self, path, content):
        write(self, path, content[:1])
        patch.setattr(drive.Drive, "remove", gone)
        gone()

    release("a/__init__.py")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(drive.Drive, "write", last_write)
        assert "connection lost" in refusal()
    assert entries(circuitpy / "lib/leddrv") == {"a.py", "a.__init__.py.leddrv-new"}
    release("b.py")
    deploy()
    assert entries(circuitpy / "lib/leddrv") == {"b.py"}


def test_a_released_board_file_is_replaced_unless_it_was_changed(circuitpy, refusal):
    wiring = circuitpy / "wiring.py"
    old = [path.read_bytes() for path in (released.tree() / "boards").glob("[!_]*.py")]
    for content in old:
        wiring.write_bytes(content)
        deploy("--board", "pico")
        assert wiring.read_bytes() == boards.find("pico", "circuitpython").read_bytes()
    wiring.write_bytes(old[0] + b"# mine\n")
    assert "--force" in refusal("--board", "pico")
