"""CircuitPython on an STM32F405 and an nRF52840 in Renode, with the edges on their pins recorded.

Renode has no USB for these chips, so the program is put on the drive as code.py, and reports
through a UART. Every instruction takes the same time: trust the order of edges and the waits, but
not how long code took.
"""

import ast
import os
import struct
import subprocess
import time
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from tests.emulator import firmware
from tests.emulator.files import deployed, write_circuitpy

HERE = Path(__file__).parent
IMAGES = firmware.FIRMWARE / "renode"
TIMEOUT_S = 280

_PROGRAM = """
import board, busio, time, traceback
uart = busio.UART(board.TX, board.RX, baudrate=115200)
def report(*values):
    uart.write((repr(values) + "\\n").encode())
try:
    import scenario
    report("end", "")
except Exception as error:
    report("end", "".join(traceback.format_exception(error)))
"""


@dataclass
class Board:
    platform: str
    images: dict  # a file's pattern: where to get it
    pins: dict  # CircuitPython's name: the number in the recording
    boot_seconds: float  # how long it polls the clock, in case the user presses reset
    mips: int
    setup: tuple = ()

    def missing(self):
        """The reason why this board cannot run here, or None."""
        if not firmware.renode():
            return "no Renode: install conda-forge's renode-cli in ~/.cache/leddrv/renode"
        for pattern, source in self.images.items():
            if not any(IMAGES.glob(pattern)):
                return f"no {pattern} in {IMAGES}: get it from {source}"
        return None


FEATHER_STM32F405 = Board(
    "stm32f405.repl",
    {"*feather_stm32f405*.bin": "https://circuitpython.org/board/feather_stm32f405_express/"},
    {"A0": 4, "A1": 5, "A2": 6, "A3": 7, "SCL": 22, "SDA": 23},
    boot_seconds=1,
    mips=100,
    setup=("cpu VectorTableOffset 0x08000000",),
)
XIAO_NRF52840 = Board(
    "nrf52840.repl",
    {
        "*XIAO_nRF52840_Sense*.uf2": "https://circuitpython.org/board/Seeed_XIAO_nRF52840_Sense/",
        "s140_nrf52_7.0.1_softdevice.hex": "ports/nordic/bluetooth in CircuitPython's source",
    },
    {"A0": 2, "A1": 3, "A2": 28, "A3": 29, "SDA": 4, "SCL": 5},
    boot_seconds=2,
    mips=42,  # delay_us() counts two instructions as three cycles of 64 MHz
    setup=(
        "sysbus WriteDoubleWord 0x10000010 4096",  # the size of a flash page
        "sysbus WriteDoubleWord 0x10000014 256",  # and their number
        "sysbus WriteDoubleWord 0x10001014 0xFFFFFFFF",  # no boot loader
        "sysbus WriteDoubleWord 0x10001018 0xFFFFFFFF",
        "recorder ReadsZero sysbus.clock 0x438",  # no USB cable
        "cpu VectorTableOffset 0",
    ),
)


def _load_command(image, folder):
    if image.suffix == ".hex":
        return f"sysbus LoadHEX @{image}"
    if image.suffix == ".bin":
        return f"sysbus LoadBinary @{image} 0x08000000"
    flash, blocks = bytearray(b"\xff" * 2**20), image.read_bytes()
    for start in range(0, len(blocks), 512):
        address, size = struct.unpack_from("<II", blocks, start + 12)
        flash[address : address + size] = blocks[start + 32 : start + 32 + size]
    (folder / "flash.bin").write_bytes(flash)
    return f"sysbus LoadBinary @{folder}/flash.bin 0"


def _start(script, folder):
    prefix = firmware.renode()
    environment = os.environ | {
        "CONDA_PREFIX": str(prefix),
        "DOTNET_ROOT": f"{prefix}/lib/dotnet",
        "LD_LIBRARY_PATH": f"{prefix}/lib",
        "DOTNET_CLI_TELEMETRY_OPTOUT": "1",
        "XDG_CONFIG_HOME": str(folder),
    }
    (folder / "run.resc").write_text("\n".join(script) + "\n")
    command = [prefix / "bin/renode", "--console", "--disable-gui", "--plain", folder / "run.resc"]
    with open(folder / "renode.log", "w") as log:
        return subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=log, stderr=log, cwd=folder, env=environment
        )


def run(board, source, folder):
    """Boot with the deployed library and run `source`, which may import report() from __main__."""
    files = {"code.py": _PROGRAM.encode(), "scenario.py": source.encode()}
    write_circuitpy(folder / "drive.img", {**deployed("circuitpython"), **files})
    recording = folder / "recording.txt"
    recording.touch()
    script = [
        f"include @{HERE}/Peripherals.cs",
        "mach create",
        f"machine LoadPlatformDescription @{HERE / board.platform}",
        "logLevel 3",
        f'recorder Open "{recording}"',
        f'drive Load "{folder}/drive.img"',
        *[_load_command(max(IMAGES.glob(pattern)), folder) for pattern in board.images],
        *board.setup,
        'emulation SetGlobalQuantum "0.001"',
        "emulation SetGlobalAdvanceImmediately true",
        "cpu PerformanceInMips 1",  # a slow processor polls less
        f'emulation RunFor "{board.boot_seconds}"',
        f"cpu PerformanceInMips {board.mips}",
        "start",
    ]
    deadline = time.monotonic() + TIMEOUT_S
    with _start(script, folder) as renode:
        try:
            while "('end'" not in recording.read_text():
                running = renode.poll() is None and time.monotonic() < deadline
                assert running, (folder / "renode.log").read_text()[-2000:]
                time.sleep(0.5)
        finally:
            renode.kill()
    return Recording(board, recording.read_text())


class Recording:
    """`reports` holds (time in ns, values) for each call of report()."""

    def __init__(self, board, text):
        self._pins = board.pins
        self._waves = defaultdict(list)
        self.reports = []
        for line in text.splitlines():
            time_ns, kind, rest = line.split(" ", 2)
            if kind == "pin":
                pin, *wave = rest.split()
                # A change made now replaces any that was waiting for the end of a period.
                waves = [old for old in self._waves[int(pin)] if old[0] < int(time_ns)]
                self._waves[int(pin)] = [*waves, (int(time_ns), *map(float, wave))]
                continue
            values = ast.literal_eval(rest)
            self.reports.append((int(time_ns), values))
            if values[0] == "end":
                self.error = values[1]
                break

    def levels(self, pin):
        """Yield (time in ns, level), where a level may repeat the one before it."""
        waves = self._waves[self._pins[pin]]
        ends = [wave[0] for wave in waves[1:]] + [self.reports[-1][0]]
        for (start, origin, period, high), end in zip(waves, ends, strict=True):
            if not 0 < high < period - 1:
                yield start, int(high > 0)
                continue
            rise = origin + (start + 1 - origin) // period * period
            while rise < end - 1:
                if rise + high > start:
                    yield max(start, round(rise)), 1
                if rise + high < end:
                    yield max(start, round(rise + high)), 0
                rise += period
