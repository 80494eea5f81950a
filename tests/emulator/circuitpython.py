"""CircuitPython on a Feather STM32F405 and a XIAO nRF52840 Sense in Renode.

Their pins work as on the MicroPython boards with the same chips. CircuitPython.cs has the rest.
"""

import struct

from tests.emulator.files import asyncio_library, deployed, write_circuitpy
from tests.emulator.firmware import SOFTDEVICE
from tests.emulator.nrf52840 import Nrf52840
from tests.emulator.pyboard import PINS, Pyboard
from tests.emulator.renode import Renode

# CircuitPython's REPL is on USB, which Renode lacks. This answers on a UART as the raw REPL does.
CODE_PY = rb"""
import board, busio, gc, time, traceback
uart = busio.UART(board.TX, board.RX, baudrate=115200, timeout=0, receiver_buffer_size=512)
def say(*values):
    uart.write((" ".join(map(str, values)) + "\r\n").encode())
names = {"print": say}
uart.write(b">>> ")
while True:
    source, error = b"", ""
    while not source.endswith(b"\x04"):
        time.sleep(0.01)
        source += uart.read(uart.in_waiting) or b""
    gc.collect()
    uart.write(b"OK")
    try:
        exec(source[:-1], names)
    except Exception as raised:
        error = "".join(traceback.format_exception(raised))
    uart.write(b"\x04" + error.encode() + b"\x04>")
"""
_FORGET = """
import gc, sys
if gc.mem_free() < 80_000:
    sys.modules.clear()
if "_mark" in globals():
    _mark.deinit()
[globals().pop(name) for name in list(globals()) if name != "print"]
"""


class CircuitPython(Renode):
    runtime = "circuitpython"
    settings = b""

    def _drive(self, files):
        """The command that fills the CIRCUITPY drive."""
        if files is None:
            files = deployed(self.runtime) | asyncio_library()
        own = {"code.py": CODE_PY, "settings.toml": self.settings}
        write_circuitpy(self.folder / "drive.img", own | files)
        return f'drive Load "{self.folder}/drive.img"'

    def soft_reset(self):
        """Free the mark's pin and forget all names. Modules stay loaded while there is room."""
        self._execute(_FORGET)
        self._run_prelude()


def _hurried(seconds, mips):
    """At first it polls the clock, in case reset is pressed again. A slow processor polls less."""
    slowly = "cpu PerformanceInMips 1", f'emulation RunFor "{seconds}"'
    return *slowly, f"cpu PerformanceInMips {mips}", "start"


class Feather(CircuitPython, Pyboard):
    platform = "feather.repl"
    sources = ("Link.cs", "CircuitPython.cs")
    watched = ("gpioPortA", "gpioPortB", "gpioPortC", "timer3", "timer4")
    starting = _hurried(seconds=1, mips=100)
    # This port lets its heap grow into the stack, which crashes it. So the heap starts full size.
    settings = b"CIRCUITPY_HEAP_START_SIZE = 98304\n"
    mark_pin = mark_name = "D11"
    pins = {
        name: PINS[on_a_pyboard]
        for name, on_a_pyboard in zip(
            ("A2", "A3", "A4", "A5", "SCL", "SDA", "D5", "D6", "D9", "D11", "D12"),
            ("X7", "X8", "X11", "X12", "X9", "X10", "Y2", "Y1", "Y3", "X22", "X21"),
            strict=True,
        )
    }

    def _load(self, image, files):
        flash = self._binary(image.read_bytes(), 0x0800_0000)
        return [flash, self._drive(files), "cpu VectorTableOffset 0x08000000"]


class Xiao(CircuitPython, Nrf52840):
    platform = "xiao.repl"
    sources = ("Link.cs", "Nrf52840.cs", "CircuitPython.cs")
    starting = _hurried(seconds=2, mips=42)  # delay_us() takes two instructions for three cycles
    mark_pin, mark_name = 5, "A5"
    pins = (2, 3, 4, 5, 28, 29)

    def _load(self, image, files):
        return [
            self._binary(_flash_from_uf2(image), 0),
            f'sysbus LoadHEX "{SOFTDEVICE.absolute()}"',
            self._drive(files),
            "cpu VectorTableOffset 0",
            "link UnplugUsb sysbus.clock",
        ]


def _flash_from_uf2(image):
    flash, blocks = bytearray(b"\xff" * 2**20), image.read_bytes()
    for start in range(0, len(blocks), 512):
        address, size = struct.unpack_from("<II", blocks, start + 12)
        flash[address : address + size] = blocks[start + 32 : start + 32 + size]
    return flash
