"""Compiling for CircuitPython, whose compiler pip cannot install.

A script stands in for it. It writes the header of mp_raw_code_save() in CircuitPython 10.2.1's
py/persistentcode.c, and then the source's name.
"""

import os
import sys
from pathlib import Path

import pytest

from tests.host.deploy.folders import contents, deploy

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-in is a script with a #! line")

HEADER = b"C\x06\x00\x1f"
COMPILED = {"leddrv/a.mpy": HEADER + b"leddrv.a", "leddrv/b/c.mpy": HEADER + b"leddrv.b.c"}
PLAIN = {"leddrv/a.py": b"pass", "leddrv/b/c.py": b"pass"}


@pytest.fixture(autouse=True)
def small(release, circuitpy, monkeypatch):
    release("a.py", "b/c.py")
    (circuitpy / "boot_out.txt").write_text("Adafruit CircuitPython 10.2.1 on 2026-05-13; Pico")
    monkeypatch.setenv("PATH", os.pathsep.join(os.path.abspath(name) for name in ("venv", "bin")))


def compiler(folder, header):
    path = Path(folder, "mpy-cross")
    path.parent.mkdir(exist_ok=True)
    path.write_text(
        f"#!{sys.executable}\nimport pathlib, sys\n*_, name, _, output, _ = sys.argv\n"
        f"pathlib.Path(output).write_bytes({header!r} + name.encode())"
    )
    path.chmod(0o755)
    return str(path)


def test_circuitpythons_compiler_is_found_behind_micropythons(circuitpy):
    deploy()
    compiler("venv", b"M\x06\x00\x1f")
    compiler("bin", HEADER)
    deploy()
    assert contents(circuitpy / "lib") == COMPILED


def test_only_mpy_compiles_for_a_firmware_of_unknown_version(circuitpy, capsys):
    (circuitpy / "boot_out.txt").write_text("Adafruit CircuitPython 99.0.0 on 2040-01-01; Pico")
    compiler("bin", HEADER)
    deploy()
    assert contents(circuitpy / "lib") == PLAIN and "not known" in capsys.readouterr().out
    deploy("--mpy")
    assert contents(circuitpy / "lib") == COMPILED


def test_a_compiler_that_cannot_run_is_passed_over(circuitpy, capsys):
    Path(compiler("venv", HEADER)).write_bytes(b"\x7fELF for another processor")
    deploy()
    assert contents(circuitpy / "lib") == PLAIN and "cannot run" in capsys.readouterr().out
    compiler("bin", HEADER)
    deploy()
    assert contents(circuitpy / "lib") == COMPILED


def test_a_compiler_can_be_named(circuitpy):
    deploy("--mpy-cross", compiler(".", HEADER))
    assert contents(circuitpy / "lib") == COMPILED


@pytest.mark.parametrize(
    "header, words",
    [
        (b"M\x06\x00\x1f", "is MicroPython's compiler, but the board runs CircuitPython"),
        (b"C\x05\x02\x1f", "writes .mpy version 5, but the firmware loads version 6"),
        (b"\x7fELF", "writes no .mpy"),
    ],
)
def test_a_wrong_compiler_is_refused_by_its_header(header, words, circuitpy, refusal):
    assert words in refusal("--mpy-cross", compiler("bin", header))
    assert words in refusal("--mpy")
    assert list(contents(circuitpy)) == ["boot_out.txt"]
    deploy()
    assert contents(circuitpy / "lib") == PLAIN


def test_circuitpythons_compiler_is_refused_for_micropython(micropython, circuitpy, refusal):
    (circuitpy / "boot_out.txt").unlink()
    assert "is CircuitPython's compiler" in refusal("--mpy-cross", compiler("bin", HEADER))


def test_a_compiler_that_is_missing_or_cannot_run_is_named(refusal):
    assert "CircuitPython's mpy-cross is not on PATH" in refusal("--mpy")
    assert "cannot run absent: No such file" in refusal("--mpy-cross", "absent")
    Path("downloaded").touch()
    assert "cannot run downloaded: Permission denied" in refusal("--mpy-cross", "downloaded")
