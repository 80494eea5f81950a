"""A Raspberry Pi Pico, emulated by rp2040py."""

import asyncio
import tempfile
from pathlib import Path

from rp2040py.boards import BOARDS, resolve_firmware
from rp2040py.device import MicroPythonDevice
from rp2040py.gpio_pin import GPIOPinState

from tests.emulator.board import Board
from tests.emulator.files import asyncio_library, deployed, write_circuitpy, write_littlefs
from tests.emulator.firmware import runtime_of

TIMEOUT_S = 900
_DRIVEN = {GPIOPinState.LOW: 0, GPIOPinState.HIGH: 1}


class Pico(Board):
    port = "rp2"
    pins = range(30)

    def __init__(self, image, files=None):
        self.runtime = runtime_of(image)
        circuitpython = self.runtime == "circuitpython"
        board = resolve_firmware(BOARDS["pico"], self.runtime, str(image))
        with tempfile.TemporaryDirectory() as folder:
            flash = Path(folder, "flash.img")
            write = write_circuitpy if circuitpython else write_littlefs
            if files is None:
                files = deployed(self.runtime) | (asyncio_library() if circuitpython else {})
            write(flash, files)
            self.device = MicroPythonDevice(
                board=board, filesystem=flash, circuitpython=circuitpython
            )
        self.mcu = self.device.mcu
        self.unwire()
        for pin in self.pins:
            self.mcu.gpio[pin].add_listener(
                lambda state, _, pin=pin: self._moved(pin, _DRIVEN.get(state))
            )
        self._flags = self.mcu.clock.create_alarm(self._drive_outputs)
        self._loop = asyncio.new_event_loop()
        self._loop.run_until_complete(self._boot(circuitpython))
        self._run_prelude()

    async def _boot(self, circuitpython):
        start = asyncio.ensure_future(self.device.astart(TIMEOUT_S))
        while circuitpython and self.now < 2e9 and not start.done():
            await asyncio.sleep(0.02)
            self.mcu.clock.tick(2e7)  # hurry through its two seconds of waiting for safe mode
        await start

    @property
    def now(self):
        return round(self.mcu.clock.nanos)

    def listen(self, callback):
        self.device.cdc.on_serial_data = callback

    def send(self, data):
        for byte in data:
            self.device.cdc.send_serial_byte(byte)

    def _step(self):
        self._loop.run_until_complete(asyncio.sleep(0))

    def _execute(self, source):
        return self._loop.run_until_complete(self.device.aexec(source, TIMEOUT_S))

    def _driven(self, pin):
        return _DRIVEN.get(self.mcu.gpio[pin].value)

    def set_input(self, pin, level):
        self.mcu.gpio[pin].set_input_value(level)

    def _drive_outputs(self):
        super()._drive_outputs()
        if self._outputs:
            self._flags.schedule(250_000)

    def attach_mcp4725(self, chip, address=0x62):
        """Put a 3.3 V DAC on I2C0 that feeds a model. Returns the volts that it is given."""
        bus, data, given = self.mcu.i2c[0], [], []
        bus.enable = 0  # the emulator ignores the block reset by which CircuitPython frees a bus

        def write(byte):
            data.append(byte)
            if len(data) == 2:
                given.append(3.3 * (data[0] << 8 | data[1]) / 4096)
                chip.analog(self.now, given[-1])
            bus.complete_write(True)

        def connect(to, mode):
            data.clear()
            bus.complete_connect(to == address)

        bus.on_connect, bus.on_write_byte = connect, write
        bus.on_read_byte = lambda ack: bus.complete_read(0)
        for gpio in (20, 21):
            self.mcu.gpio[gpio].set_input_value(True)  # the bus's pull-ups
        chip.analog(self.now, 3.3 / 2)
        return given

    def press_ctrl_c(self, after_ms):
        alarm = self.mcu.clock.create_alarm(lambda: self.device.cdc.send_serial_byte(3))
        alarm.schedule(after_ms * 1_000_000)

    def close(self):
        self.device.stop()
        self._loop.run_until_complete(asyncio.sleep(0.05))
        self._loop.close()
