"""The real MicroPython interpreter and compiler, on this computer."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
BIN = Path(sys.executable).parent


def micropython(*args):
    env = dict(os.environ, MICROPYPATH=f".frozen:{ROOT}")
    return subprocess.run([BIN / "micropython", *args], env=env, capture_output=True, text=True)


def test_the_drivers_run_on_the_mock():
    result = micropython("-X", "heapsize=8M", Path(__file__).with_name("on_micropython.py"))
    assert result.stdout.splitlines() == [
        "BD1601MUV [15.0, 30.0, 0.0, 7.5, 7.5, 30.0] True off []",
        "BD6581GU [10.0, 20.0, 0.0, 5.0, 5.0, 20.0] True off []",
        "BD9206EFV [10.0, 20.0, 0.0, 5.0, 5.0, 20.0] True off []",
        "BD81A44 [25.0, 50.0, 0.0, 12.5, 12.5, 50.0] True off []",
    ], result.stdout + result.stderr


def test_without_gpio_it_points_to_the_mock():
    result = micropython("-c", "from leddrv import BD1601MUV; BD1601MUV(en=2)")
    assert "RuntimeError" in result.stdout + result.stderr
    assert "MockHAL" in result.stdout + result.stderr


@pytest.mark.parametrize("folder", ["leddrv", "boards"])
def test_every_file_compiles(folder, tmp_path):
    host = ROOT / "leddrv" / "host"
    paths = [path for path in (ROOT / folder).rglob("*.py") if host not in path.parents]
    assert paths
    for path in paths:
        command = [BIN / "mpy-cross", "-o", tmp_path / "out.mpy", path]
        result = subprocess.run(command, capture_output=True, text=True)
        assert (result.returncode, result.stderr) == (0, "")
