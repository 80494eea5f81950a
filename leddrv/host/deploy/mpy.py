"""Compiles device files to .mpy, in the form that a board's firmware loads."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from leddrv.host.boards import RUNTIMES
from leddrv.host.deploy.imports import module
from leddrv.host.errors import UserError

_Start = Callable[..., "subprocess.Popen[bytes]"]  # takes a compiler's arguments, and stderr

# A .mpy starts with its runtime's letter, then the format's major version. The minor version
# concerns only native code, and there is none.
_LETTERS = {b"M": "micropython", b"C": "circuitpython"}
_CURE = "name the mpy-cross of the firmware's release with --mpy-cross, or leave out --mpy"


class NoCompiler(UserError):
    """No compiler at hand writes what the firmware loads."""

    def __init__(self, reason: str) -> None:
        super().__init__(f"{reason}: {_CURE}")
        self.reason = reason


def renamed(name: str) -> str:
    return name.removesuffix(".py") + ".mpy"


def compile_files(
    files: Mapping[str, bytes], runtime: str, version: int | None, program: str | None = None
) -> dict[str, bytes]:
    """The files as .mpy, from the first compiler whose output suits the firmware.

    `version` is the format that the firmware loads: 0 if it names none, None if there is no
    firmware to ask. `program` is the user's choice of compiler.
    """
    faults = []
    for label, start in _compilers(runtime, program).items():
        try:
            if fault := _fault(_compile(label, start, "__init__.py", b""), runtime, version):
                raise NoCompiler(f"{label} {fault}")
            return {renamed(name): _compile(label, start, name, files[name]) for name in files}
        except NoCompiler as error:
            faults.append(error.reason)
    raise NoCompiler("; ".join(faults) or f"{RUNTIMES[runtime]}'s mpy-cross is not on PATH")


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
    except (ImportError, SystemExit):  # it exits if its program is missing
        raise NoCompiler("the compiler is not installed (pip install mpy-cross)") from None
    return {"mpy-cross": mpy_cross.run}


def _start(*command: str, stderr: int) -> "subprocess.Popen[bytes]":
    return subprocess.Popen(command, stderr=stderr)


def _compile(label: str, start: _Start, name: str, text: bytes) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        source, output = Path(folder, "source.py"), Path(folder, "output.mpy")
        source.write_bytes(text)
        # -O3 leaves out line numbers, which would be those of the joined text. A traceback names
        # the module, since the board has no source file.
        arguments = ["-O3", "-s", module(name), "-o", str(output), str(source)]
        try:
            process = start(*arguments, stderr=subprocess.PIPE)
        except OSError as error:
            raise NoCompiler(f"cannot run {label}: {error.strerror}") from None
        complaint = " ".join(process.communicate()[1].decode(errors="replace").split())
        if process.returncode or not output.exists():
            raise NoCompiler(f"{label} cannot compile {name}: {complaint or 'no output'}")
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
