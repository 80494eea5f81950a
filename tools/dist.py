"""Writes the files for boards: a folder and a zip for each runtime, and a ROMFS image."""

import io
import shutil
import sys
import tempfile
from collections.abc import Mapping
from contextlib import redirect_stdout
from pathlib import Path

from mpremote.romfs import make_romfs

from leddrv import __version__
from leddrv.host.deploy import device_files, library
from leddrv.host.errors import UserError

# A Raspberry Pi installs the wheel instead.
FORMS: dict[str, library.Form] = {"micropython": "compiled", "circuitpython": "built"}
MPY_VERSION = 6  # of MicroPython since 1.19, and of CircuitPython 9 and 10


def files_for(runtime: str) -> library.Library:
    return library.for_board(runtime, device_files.chips(), MPY_VERSION, FORMS[runtime])


def romfs(files: Mapping[str, bytes]) -> bytes:
    """An image that a board mounts so that the package is /rom/leddrv."""
    with tempfile.TemporaryDirectory() as folder, redirect_stdout(io.StringIO()):
        _fill(Path(folder, "leddrv"), files)
        return bytes(make_romfs(folder, mpy_cross=False))


def write(output: Path) -> None:
    for runtime in FORMS:
        files, note, _ = files_for(runtime)
        # No hyphen and no capital: circup rewrites both in a path that has "circuitpython" in it.
        folder = output / runtime
        _fill(folder / "lib" / "leddrv", files)
        stem = output / f"leddrv-{__version__}-{runtime}"
        print(shutil.make_archive(str(stem), "zip", folder, "lib/leddrv"))
        if note:
            print(note)
        if runtime == "micropython":
            image = output / f"leddrv-{__version__}.romfs"
            image.write_bytes(romfs(files))
            print(image.absolute())


def _fill(package: Path, files: Mapping[str, bytes]) -> None:
    """Write the package's folder afresh."""
    if package.exists():
        shutil.rmtree(package)
    for name, content in files.items():
        (package / name).parent.mkdir(parents=True, exist_ok=True)
        (package / name).write_bytes(content)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: python -m tools.dist FOLDER")
    try:
        write(Path(sys.argv[1]))
    except UserError as error:
        sys.exit(str(error))
