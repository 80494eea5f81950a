"""Writes a folder and a zip of the board's files for each runtime. `make dist` runs it."""

import shutil
import sys
from pathlib import Path

from leddrv import __version__
from leddrv.host.deploy import device_files

# A Raspberry Pi installs the wheel instead.
RUNTIMES = ("micropython", "circuitpython")


def write(runtime: str, output: Path) -> Path:
    """Write output/RUNTIME/lib/leddrv afresh, and return the zip of it."""
    # No hyphen and no capital: circup rewrites both in a path that has "circuitpython" in it.
    folder = output / runtime
    package = folder / "lib" / "leddrv"
    if package.exists():
        shutil.rmtree(package)
    for name in device_files.select(runtime, device_files.chips()):
        (package / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(device_files.PACKAGE / name, package / name)
    stem = output / f"leddrv-{__version__}-{runtime}"
    return Path(shutil.make_archive(str(stem), "zip", folder, "lib/leddrv"))


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit("usage: python -m tools.dist FOLDER")
    for runtime in RUNTIMES:
        print(write(runtime, Path(sys.argv[1])))
