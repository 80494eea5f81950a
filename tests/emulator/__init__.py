"""Real firmware on emulated boards, with their pins wired to the chip models.

board.py has the interface that all boards share. boot() picks the board that fits an image.
"""

from pathlib import Path

from tests.emulator.board import MARK_PIN, Console
from tests.emulator.circuitpython import Feather, Xiao
from tests.emulator.files import asyncio_library, deployed, libraries, write_littlefs
from tests.emulator.firmware import SOURCES, images, missing, port_of, runnable, runtime_of
from tests.emulator.nrf52840 import Nrf52840
from tests.emulator.pico import Pico
from tests.emulator.pyboard import Pyboard

__all__ = [
    "MARK_PIN",
    "ROOT",
    "SOURCES",
    "Console",
    "Pico",
    "asyncio_library",
    "boot",
    "deployed",
    "images",
    "libraries",
    "missing",
    "runnable",
    "runtime_of",
    "write_littlefs",
]

ROOT = Path(__file__).parents[2]


def boot(image, files=None):
    """files: the content of each path on the board. Without them, it has all of leddrv."""
    boards = {(board.runtime, board.port): board for board in (Pyboard, Nrf52840, Feather, Xiao)}
    return boards.get((runtime_of(image), port_of(image)), Pico)(image, files)
