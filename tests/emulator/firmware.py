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
SOFTDEVICE = FIRMWARE / "renode/s140_nrf52_7.0.1_softdevice.hex"
# By runtime and port: the pattern of an image's name, and where to get one.
_IMAGES = {
    ("micropython", "stm32"): ("*.dfu", "https://micropython.org/download/PYBV11/"),
    ("micropython", "nrf"): ("*.hex", "MicroPython's nrf port, for PCA10056 with no SoftDevice,"),
    ("circuitpython", "stm32"): (
        "renode/*feather_stm32f405*.bin",
        "https://circuitpython.org/board/feather_stm32f405_express/",
    ),
    ("circuitpython", "nrf"): (
        "renode/*XIAO_nRF52840_Sense*.uf2",
        "https://circuitpython.org/board/Seeed_XIAO_nRF52840_Sense/",
    ),
    **{(runtime, "rp2"): ("*.uf2", source) for runtime, source in SOURCES.items()},
}


def runtime_of(image):
    return "circuitpython" if "circuitpython" in image.name.lower() else "micropython"


def port_of(image):
    return next(port for (_, port), (pattern, _) in _IMAGES.items() if image.match(pattern))


def version_of(image):
    found = re.search(r"(\d+)\.(\d+)\.(\d+)", image.name)
    return tuple(map(int, found.groups())) if found else ()


def images(runtime, port="rp2"):
    paths = FIRMWARE.glob(_IMAGES[runtime, port][0])
    return sorted(path for path in paths if runtime_of(path) == runtime)


def renode():
    """The conda environment that has Renode, or None."""
    program = shutil.which("renode", path=_CACHE / "renode/bin")
    return program and Path(program).parents[1]


def missing(runtime, port="rp2"):
    """Why a test that needs this runtime on this port is skipped, or None if it can run."""
    if not images(runtime, port):
        pattern, source = _IMAGES[runtime, port]
        return (
            f"no {runtime} image: get one from {source} and save it as {pattern} "
            f"in {FIRMWARE}, or in a folder that LEDDRV_FIRMWARE names"
        )
    if (runtime, port) == ("circuitpython", "nrf") and not SOFTDEVICE.exists():
        return f"no {SOFTDEVICE}: get it from ports/nordic/bluetooth in CircuitPython's source"
    if port != "rp2" and not renode():
        prefix = _CACHE / "renode"
        return f"no Renode: run micromamba create -p {prefix} -c conda-forge renode-cli=1.16.1"
    return None


def runnable(runtime, port):
    """The images that the tests can run, oldest first."""
    return [] if missing(runtime, port) else sorted(images(runtime, port), key=version_of)
