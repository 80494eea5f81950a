"""Finds the firmware images and Renode, and says what to do about one that is missing."""

import os
import re
import shutil
from pathlib import Path

_CACHE = Path.home() / ".cache/leddrv"
FIRMWARE = Path(os.environ.get("LEDDRV_FIRMWARE") or _CACHE / "firmware")
SOURCES = {
    "micropython": "https://micropython.org/download/RPI_PICO/",
    "circuitpython": "https://circuitpython.org/board/raspberry_pi_pico/",
}
# By port: the board for which an image must be, and the ending of its file's name.
_BOARDS = {
    "rp2": ("Raspberry Pi Pico", ".uf2"),
    "stm32": ("PYBV11", ".dfu"),
    "nrf": ("PCA10056", ".hex"),
}


def runtime_of(image):
    return "circuitpython" if "circuitpython" in image.name.lower() else "micropython"


def port_of(image):
    return next(port for port, (_, suffix) in _BOARDS.items() if image.suffix == suffix)


def version_of(image):
    found = re.search(r"(\d+)\.(\d+)\.(\d+)", image.name)
    return tuple(map(int, found.groups())) if found else ()


def images(runtime, port="rp2"):
    paths = FIRMWARE.glob("*" + _BOARDS[port][1])
    return sorted(path for path in paths if runtime_of(path) == runtime)


def renode():
    """The conda environment that has Renode, or None."""
    program = shutil.which("renode", path=_CACHE / "renode/bin")
    return program and Path(program).parents[1]


def missing(runtime, port="rp2"):
    """Why a test that needs this runtime on this port is skipped."""
    if port != "rp2" and images(runtime, port):
        prefix = _CACHE / "renode"
        return f"no Renode: run micromamba create -p {prefix} -c conda-forge renode-cli=1.16.1"
    board, suffix = _BOARDS[port]
    source = SOURCES[runtime] if port == "rp2" else f"https://micropython.org/download/{board}/"
    if port == "nrf":
        source = "MicroPython's nrf port, with no SoftDevice,"
    return (
        f"no {runtime} image: get the {board} {suffix} from {source} and put it "
        f"in {FIRMWARE}, or in a folder that LEDDRV_FIRMWARE names"
    )


def runnable(runtime, port):
    """The images that the tests can run, oldest first."""
    return sorted(images(runtime, port), key=version_of) if port == "rp2" or renode() else []
