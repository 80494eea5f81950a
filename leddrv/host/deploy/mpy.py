"""Compiles device files to .mpy, in the form that a board's firmware loads."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from leddrv.host.boards import RUNTIMES
from leddrv.host.deploy.device_files import PACKAGE
from leddrv.host.errors import UserError

_Start = Callable[..., "subprocess.Popen[str]"]  # takes a compiler's arguments and Popen's options

# A .mpy starts with its runtime's letter, then the format's major version. The minor version
# concerns only native code, and there is none.
_LETTERS = {b"M": "micropython", b"C": "circuitpython"}
_CURE = "name the mpy-cross of the firmware's release with --mpy-cross, or leave out --mpy"


def compile_files(
    names: list[str], runtime: str, version: int | None, program: str | None = None
) -> dict[str, bytes]:
    """Name: content, from the first compiler whose output suits the firmware.

    `version` is the format that the firmware loads: 0 if it names none, None if there is no
    firmware to ask. `program` is the user's choice of compiler.
    """
    faults = []
    for label, start in _compilers(runtime, program).items():
        fault = _fault(_compile(label, start, names[0]), runtime, version)
        if not fault:
            return {name: _compile(label, start, name) for name in names}
        faults.append(f"{label} {fault}")
    found = "; ".join(faults) or f"{RUNTIMES[runtime]}'s mpy-cross is not on PATH"
    raise UserError(f"{found}: {_CURE}")


def _compilers(runtime: str, program: str | None) -> dict[str, _Start]:
    if program:
        path = Path(program).expanduser()
        found = str(path.absolute()) if path.is_file() else program
        return {program: partial(_start, found)}
    if runtime == "circuitpython":
        # All of PATH, since pip puts MicroPython's compiler at its front under the same name.
        paths = (shutil.which("mpy-cross", path=folder) for folder in os.get_exec_path())
        return {path: partial(_start, path) for path in paths if path}
    try:
        import mpy_cross
    except ImportError:
        raise UserError("--mpy needs the compiler: pip install mpy-cross") from None
    return {"mpy-cross": mpy_cross.run}


def _start(*command: str, stderr: int, text: bool) -> "subprocess.Popen[str]":
    return subprocess.Popen(command, stderr=stderr, text=text)


def _compile(label: str, start: _Start, name: str) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "output.mpy")
        arguments = ["-s", f"leddrv/{name}", "-o", str(output), str(PACKAGE / name)]
        try:
            process = start(*arguments, stderr=subprocess.PIPE, text=True)
        except OSError as error:
            raise UserError(f"cannot run {label}: {error.strerror}") from None
        complaint = " ".join(process.communicate()[1].split())
        if process.returncode or not output.exists():
            raise UserError(f"{label} cannot compile {name}: {complaint or 'no output'}")
        return output.read_bytes()


def _fault(content: bytes, runtime: str, version: int | None) -> str | None:
    """Why the firmware would not load this file."""
    writer = _LETTERS.get(content[:1])
    if writer is None or len(content) < 2:
        return "writes no .mpy"
    if writer != runtime:
        return f"is {RUNTIMES[writer]}'s compiler, but the board runs {RUNTIMES[runtime]}"
    if version is not None and content[1] != version:
        loads = f"loads version {version}" if version else "names no version that it loads"
        return f"writes .mpy version {content[1]}, but the firmware {loads}"
    return None
