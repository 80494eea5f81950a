"""Pulse trains from a serial port's TX pin: the UART times each low, and Linux can stretch none."""

import errno
import os
from collections.abc import Callable
from typing import Any

from leddrv.hal.blinka.loading import load

_BAUD = 115_200
_FRAME_US = 87  # ten bits
_FRAMES = b"\xff\xfd\xf5\xd5\x55"  # with the start bit, these hold one to five one-bit lows

# A closed port's TX goes high, which lights the chip. So a port stays open, holding its break,
# until the program ends or another light takes it over.
_ports: dict[str, Any] = {}


def _open(path: str) -> Any:
    serial = load("serial")
    try:
        return serial.Serial(path, _BAUD, exclusive=True)
    except serial.SerialException as cause:
        if cause.errno in (errno.EAGAIN, errno.EBUSY):
            raise OSError(
                errno.EBUSY,
                "en: the serial port %s is busy: another light or program has it" % path,
            ) from cause
        if cause.errno == errno.EACCES:
            raise PermissionError(
                "no permission for %s: run 'sudo usermod -aG dialout $USER' and log in again" % path
            ) from cause
        raise ValueError("en: cannot open the serial port %s (%s)" % (path, cause)) from cause


class UART:
    name = "uart"
    period_ns = _FRAME_US * 1000 // 5

    def __init__(self, path: str, sleep_us: Callable[[int], None]) -> None:
        self._sleep_us = sleep_us
        self._path = os.path.realpath(path) if path.startswith("/") else path  # one of its names
        self._port = _ports.pop(self._path, None) or _open(path)
        self.low()

    def send(self, count: int) -> bool:
        port = self._port
        if port.break_condition:
            port.break_condition = False  # the end of the break is the first rising edge
            count -= 1
        if count:
            frames = _FRAMES[4:] * ((count - 1) // 5) + bytes([_FRAMES[(count - 1) % 5]])
            port.write(frames)
            port.flush()
            self._sleep_us(len(frames) * _FRAME_US)  # a USB adapter's flush returns early
        return True

    def low(self) -> None:
        self._port.break_condition = True

    def retune(self) -> None:
        """Nothing to do: the kernel keeps the baud rate."""

    def close(self) -> None:
        self.low()
        _ports[self._path] = self._port
