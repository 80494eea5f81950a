"""An nRF52840 DK (PCA10056) in Renode, for an image that has no SoftDevice.

Renode has no PWM for this chip. Nrf52840.cs stands in for it, and the waves are drawn here.
"""

import math
from dataclasses import dataclass

from tests.emulator.files import write_littlefs
from tests.emulator.renode import NEVER, Renode
from tools import dist

_ROMFS, _FILES, _FLASH_END = 0xB_0000, 0xF_0000, 0x10_0000
OUT, OUTSET, OUTCLR, PIN_CNF = 0x004, 0x008, 0x00C, 0x200  # from where Renode's GPIO port begins


@dataclass
class Wave:
    start: int
    period_ns: float
    first_ns: float  # for how long each period has its first level
    first_level: int
    stop: float = NEVER

    def level(self, now):
        is_first = (now - self.start) % self.period_ns < self.first_ns
        return self.first_level if is_first else 1 - self.first_level

    def next_edge(self, now):
        elapsed = (now - self.start) % self.period_ns
        end = self.first_ns if elapsed < self.first_ns else self.period_ns
        return min(self.stop, now + math.ceil(end - elapsed))


class Nrf52840(Renode):
    """With no files given, it has all of leddrv in ROMFS, since its file system has only 64 kB."""

    port = "nrf"
    platform = "nrf52840.repl"
    sources = ("Link.cs", "Nrf52840.cs")
    pins = (2, 3, 4, 11, 12, *range(22, 32))
    watched = ("gpio0",)

    def __init__(self, image, files=None):
        self._out = 0
        self._is_output = {}
        self._waves = {}  # by pin: the wave that runs, and one that waits for its period's end
        super().__init__(image, files)

    def _load(self, image, files):
        drive = self.folder / "drive.img"
        write_littlefs(drive, files or {}, blocks=(_FLASH_END - _FILES) // 4096, prog_size=32)
        commands = [
            self._binary(b"\xff" * _FLASH_END, 0),
            self._binary(drive.read_bytes(), _FILES),
            f'sysbus LoadHEX "{image.absolute()}"',
            "cpu VectorTableOffset 0",
            "link UnplugUsb sysbus.clock",
            "link KeepUpToDate sysbus.rtc1",
        ]
        if files is None:
            commands.append(self._binary(dist.romfs(dist.files_for(self.runtime).files), _ROMFS))
        return commands

    def _gpio(self, pin):
        return "gpio0", pin

    def _on_write(self, peripheral, offset, value):
        offset, value = int(offset), int(value)
        if offset == OUT:
            self._out = value
        elif offset == OUTSET:
            self._out |= value
        elif offset == OUTCLR:
            self._out &= ~value
        elif offset >= PIN_CNF:
            self._is_output[(offset - PIN_CNF) // 4] = value & 1

    def _on_start(self, pin, time, period_ns, first_ns, first_level):
        wave = Wave(int(time), float(period_ns), float(first_ns), int(first_level))
        self._on_stop(pin, time)
        self._waves[int(pin)].append(wave)

    def _on_stop(self, pin, time):
        waves = self._waves.get(int(pin), [])
        for wave in waves:
            wave.stop = min(wave.stop, int(time))
        self._waves[int(pin)] = [wave for wave in waves if wave.stop > max(wave.start, self.now)]

    def _running(self, pin):
        waves = self._waves.get(pin, [])
        return next((wave for wave in waves if wave.start <= self.now < wave.stop), None)

    def _driven(self, pin):
        if wave := self._running(pin):
            return wave.level(self.now)
        return self._out >> pin & 1 if self._is_output.get(pin) else None

    def _next_edge(self):
        running = filter(None, map(self._running, self._waves))
        return min((wave.next_edge(self.now) for wave in running), default=NEVER)
