import functools
from contextlib import nullcontext
from types import SimpleNamespace

import pytest

from leddrv.host.cli import main
from leddrv.host.deploy import build, choose, device_files, drive, mpy, remote
from tests.host.deploy.folders import fill, mount

_JOINED = functools.cache(build.joined)
_COMPILED, _COMPILE = {}, mpy._compile


def _compile_once(label, start, name, text):
    if isinstance(start, functools.partial):  # a test's own compiler
        return _COMPILE(label, start, name, text)
    if (name, text) not in _COMPILED:
        _COMPILED[name, text] = _COMPILE(label, start, name, text)
    return _COMPILED[name, text]


@pytest.fixture(autouse=True)
def built_once(monkeypatch):
    monkeypatch.setattr(mpy, "_compile", _compile_once)
    monkeypatch.setattr(build, "joined", lambda runtime, chips=(): _JOINED(runtime, (*chips,)))


@pytest.fixture(autouse=True)
def unplugged(monkeypatch, tmp_path):
    """No test sees this computer's ports or drives."""
    monkeypatch.setattr("serial.tools.list_ports.comports", list)
    monkeypatch.setattr(drive, "sys", SimpleNamespace(platform="linux"))
    monkeypatch.setattr(drive, "_MOUNT_FOLDERS", [str(tmp_path / "media")])
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def circuitpy(unplugged):
    return mount("CIRCUITPY")


@pytest.fixture
def micropython(monkeypatch, tmp_path):
    """A folder in the place of the board that mpremote would find."""
    (tmp_path / "flash").mkdir()
    board = drive.Drive(tmp_path / "flash", "micropython")
    board.mpy_version, board.root = 6, tmp_path / "flash"
    monkeypatch.setattr(remote, "connect", lambda port: nullcontext(board))
    return board


@pytest.fixture
def release(monkeypatch, tmp_path):
    """Returns a function that makes a package of these files the version to deploy."""
    ever = []

    def make(*names):
        package = tmp_path / f"package{len(ever)}"
        fill(package, dict.fromkeys(names, b"pass"))
        ever.extend(names)
        monkeypatch.setattr(device_files, "PACKAGE", package)
        monkeypatch.setattr(build, "joined", lambda runtime: dict.fromkeys(names, b"pass"))
        monkeypatch.setattr(choose, "EVER_SHIPPED", ever)

    return make


@pytest.fixture
def refusal(capsys):
    def run(*args):
        assert main(["deploy", *args]) == 2
        error = capsys.readouterr().err
        assert error.count("\n") == 1
        return error

    return run
