"""A pyboard 1.1 (STM32F405) in Renode.

Renode's timers take a new compare value at once, where the chip waits for the period's end. So the
pins' levels are worked out here, from the writes to the registers. The names are ST's.
"""

import math
import struct
from collections import defaultdict

from tests.emulator.files import deployed, write_pybflash
from tests.emulator.renode import NEVER, Renode

# Renode has no USB, so the REPL moves to the UART on Y9 and Y10.
BOOT_PY = b"""import pyb
pyb.usb_mode(None)
pyb.repl_uart(pyb.UART(3, 115200, read_buf_len=2048))
"""

# Each pin's port and number, and by alternate function, its timer and channel.
PINS = {
    "X1": ("A", 0, {1: (2, 1), 2: (5, 1)}),
    "X2": ("A", 1, {1: (2, 2), 2: (5, 2)}),
    "X3": ("A", 2, {1: (2, 3), 2: (5, 3), 3: (9, 1)}),
    "X4": ("A", 3, {1: (2, 4), 2: (5, 4), 3: (9, 2)}),
    "X5": ("A", 4, {}),
    "X6": ("A", 5, {1: (2, 1)}),
    "X7": ("A", 6, {2: (3, 1), 9: (13, 1)}),
    "X8": ("A", 7, {2: (3, 2), 9: (14, 1)}),
    "X9": ("B", 6, {2: (4, 1)}),
    "X10": ("B", 7, {2: (4, 2)}),
    "X11": ("C", 4, {}),
    "X12": ("C", 5, {}),
    "X19": ("C", 0, {}),
    "X20": ("C", 1, {}),
    "X21": ("C", 2, {}),
    "X22": ("C", 3, {}),
    "Y1": ("C", 6, {2: (3, 1), 3: (8, 1)}),
    "Y2": ("C", 7, {2: (3, 2), 3: (8, 2)}),
    "Y3": ("B", 8, {2: (4, 3), 3: (10, 1)}),
    "Y4": ("B", 9, {2: (4, 4), 3: (11, 1)}),
}
_TIMER_MHZ = dict.fromkeys((2, 3, 4, 5, 13, 14), 84) | dict.fromkeys((8, 9, 10, 11), 168)

MODER, ODR, BSRR, AFRL = 0x00, 0x14, 0x18, 0x20  # of a GPIO port
CR1, EGR, CCMR1, CCER, PSC, ARR, CCR1 = 0x00, 0x14, 0x18, 0x20, 0x28, 0x2C, 0x34  # of a timer
DAC_CR, DHR12R1, DHR8R1 = 0x00, 0x08, 0x10
CEN, ARPE, OCPE, PWM_MODE_1 = 0x01, 0x80, 0x08, 6


class Timer:
    """A timer that counts up, with its channels in PWM mode 1."""

    def __init__(self, mhz):
        self._clock_ns = 1000 / mhz
        self._written = defaultdict(int, {ARR: 0xFFFF})
        self._began = 0  # when the count was last 0
        self._stopped_after = 0  # how far into its period it stands, while it does not run
        self._update()

    def _update(self):
        """The chip's update event, at which preloaded values take effect."""
        self._active = self._written.copy()

    def _ns(self, counts):
        return counts * self._clock_ns * (self._active[PSC] + 1)

    def _runs(self):
        return self._written[CR1] & CEN and self._active[ARR]

    def _elapsed(self, now):
        """The time since the period began."""
        if not self._runs():
            return self._stopped_after
        while now >= self._began + self._ns(self._active[ARR] + 1):
            self._began += self._ns(self._active[ARR] + 1)
            self._update()
        return now - self._began

    def _mode(self, channel):
        register, half = divmod(channel - 1, 2)
        return self._written[CCMR1 + 4 * register] >> 8 * half & 0xFF

    def _is_enabled(self, channel):
        return self._written[CCER] >> 4 * (channel - 1) & 1

    def _high_ns(self, channel):
        return self._ns(self._active[CCR1 + 4 * (channel - 1)])

    def write(self, now, offset, value):
        self._stopped_after = self._elapsed(now)
        if offset in (CCMR1, CCMR1 + 4):
            # Renode reads the preload bits back as 0, so the HAL's next change would clear them.
            value |= self._written[offset] & (OCPE | OCPE << 8)
        self._written[offset] = value
        if offset == EGR and value & 1:
            self._stopped_after = 0
            self._update()
        elif offset == ARR and not self._written[CR1] & ARPE:
            self._active[ARR] = value
        elif CCR1 <= offset < CCR1 + 16 and not self._mode((offset - CCR1) // 4 + 1) & OCPE:
            self._active[offset] = value
        self._began = now - self._stopped_after

    def level(self, now, channel):
        if not self._is_enabled(channel) or self._mode(channel) >> 4 & 7 != PWM_MODE_1:
            return None
        inverted = self._written[CCER] >> 4 * (channel - 1) + 1 & 1
        return int(self._elapsed(now) < self._high_ns(channel)) ^ inverted

    def next_edge(self, now):
        if not (self._runs() and self._written[CCER]):
            return NEVER
        elapsed = self._elapsed(now)
        times = [self._high_ns(channel) for channel in (1, 2, 3, 4)]
        times.append(self._ns(self._active[ARR] + 1))
        return now + max(1, math.ceil(min(time for time in times if time > elapsed) - elapsed))


class Pyboard(Renode):
    port = "stm32"
    platform = "pyboard.repl"
    pins = PINS
    mark_pin = "X22"
    watched = ("gpioPortA", "gpioPortB", "gpioPortC", "dac", *(f"timer{n}" for n in _TIMER_MHZ))

    def __init__(self, image, files=None):
        self._registers = defaultdict(int)  # by peripheral and offset
        self._timers = {f"timer{number}": Timer(mhz) for number, mhz in _TIMER_MHZ.items()}
        super().__init__(image, files)

    def _load(self, image, files):
        drive = self.folder / "drive.img"
        files = deployed(self.runtime) if files is None else files
        write_pybflash(drive, {"boot.py": BOOT_PY} | files)
        return [
            *(self._binary(content, address) for address, content in _dfu_parts(image)),
            self._binary(drive.read_bytes(), 0x0800_4000),
            "cpu VectorTableOffset 0x08000000",
            "gpioPortA OnGPIO 8 true",  # no SD card is in
            "gpioPortB OnGPIO 3 true",  # the USR button is not pressed
        ]

    def unwire(self):
        super().unwire()
        self._on_dac = None

    def attach_dac(self, chip):
        """Let DAC 1, on X5, feed a model. Returns the volts that it is given."""
        given = []

        def convert():
            if self._registers["dac", DAC_CR] & 1:
                given.append(3.3 * self._registers["dac", DHR12R1] / 4096)
                chip.analog(self.now, given[-1])

        self._on_dac = convert
        return given

    def _gpio(self, pin):
        port, number, _ = self.pins[pin]
        return f"gpioPort{port}", number

    def _on_write(self, peripheral, offset, value):
        offset, value = int(offset), int(value)
        if peripheral in self._timers:
            self._timers[peripheral].write(self.now, offset, value)
        elif peripheral == "dac":
            if offset == DHR8R1:
                offset, value = DHR12R1, value << 4
            self._registers[peripheral, offset] = value
            if self._on_dac:
                self._on_dac()
        elif offset == BSRR:
            kept = self._registers[peripheral, ODR] & ~(value >> 16)
            self._registers[peripheral, ODR] = kept | value & 0xFFFF
        else:
            self._registers[peripheral, offset] = value

    def _driven(self, pin):
        port, number = self._gpio(pin)
        mode = self._registers[port, MODER] >> 2 * number & 3
        if mode == 1:  # an output
            return self._registers[port, ODR] >> number & 1
        function = self._registers[port, AFRL + number // 8 * 4] >> number % 8 * 4 & 15
        if mode == 2 and function in self.pins[pin][2]:
            timer, channel = self.pins[pin][2][function]
            return self._timers[f"timer{timer}"].level(self.now, channel)
        return None

    def _next_edge(self):
        return min(timer.next_edge(self.now) for timer in self._timers.values())


def _dfu_parts(image):
    """The address and content of each part of a DfuSe file that has one target."""
    data = image.read_bytes()
    at = 285  # past the file's prefix and the target's, which ends with the number of parts
    for _ in range(struct.unpack_from("<I", data, at - 4)[0]):
        address, size = struct.unpack_from("<II", data, at)
        yield address, data[at + 8 : at + 8 + size]
        at += 8 + size
