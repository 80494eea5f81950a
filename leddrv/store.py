"""Keeps a Dimmer's level and switch in a file or in bytes. Loaded only when there is a store.

docs/dimmer.md has both formats. Later releases must go on reading them.
"""

import os

from leddrv.checks import integer
from leddrv.hal import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    Value = tuple[float, bool]  # the level, and whether the switch is on

_STILL_MS = const(2000)  # flash wears, so a change is stored only once it has stood for this long
_HEADER = b"LD\x01"  # a mark, and the version
_SIZE = const(10)
_PARTS = const(1_000_000)  # a level in bytes is in millionths
_LONGEST_FILE = const(4096)


def open_store(place: "Any", offset: int, level: float, is_on: bool) -> "Store":
    """Its `value` is the stored one, or else the one given here."""
    if isinstance(place, str) or hasattr(place, "__fspath__"):
        store: Store = _File(str(place))
    else:
        store = _Bytes(place, offset)
    store.value = store.stored or (level, is_on)
    return store


class Store:
    """When to write. A subclass reads `stored` as it is made, and supplies `_write()`."""

    value: "Value"  # the latest
    stored: "Value | None" = None
    wait_ms: "float | None" = None  # until `value` is to be written; None if it need not be
    _writing = _failing = False

    if TYPE_CHECKING:

        def _write(self, level: float, is_on: bool) -> None: ...

    def note(self, value: "Value", passed_ms: int) -> None:
        """Take the latest value, and count down the time until it is to be written."""
        if value != self.value:
            self.value = value
            self.wait_ms = None if value == self.stored else _STILL_MS
        elif self.wait_ms:
            self.wait_ms = max(0, self.wait_ms - passed_ms)

    def save_if_due(self) -> None:
        if self.wait_ms == 0:
            self.save(self.value)

    def save(self, value: "Value") -> None:
        """A failure is printed once, and the next change is tried again."""
        if self._writing:  # a callback has interrupted a write, so leave this one for later
            self.wait_ms = 0
            return
        self._writing = True
        self.value, self.wait_ms = value, None
        try:
            if value != self.stored:
                self.stored = None  # unknown, until the write has worked
                self._write(*value)
            self.stored, self._failing = value, False
        except Exception as error:
            if not self._failing:
                print("leddrv: cannot store the level: %r" % error)
            self._failing = True
        finally:
            self._writing = False


class _Bytes(Store):
    """A write that is cut short fails the check, and so gives the default."""

    def __init__(self, memory: "Any", offset: int) -> None:
        try:
            size = len(memory)
        except TypeError:
            raise TypeError("store must be a file's name or bytes, not %r" % (memory,))  # noqa: B904
        if size < _SIZE:
            raise ValueError("store must have %d bytes at least, not %d" % (_SIZE, size))
        self._memory = memory
        self._at = integer("store_at", offset, 0, size - _SIZE)
        record = bytes(memory[self._at : self._at + _SIZE])
        parts, is_on = int.from_bytes(record[4:7], "big"), record[3] == 1
        if 0 < parts <= _PARTS and record == _record(parts, is_on):
            self.stored = parts / _PARTS, is_on

    def _write(self, level: float, is_on: bool) -> None:
        self._memory[self._at : self._at + _SIZE] = _record(max(1, round(level * _PARTS)), is_on)


def _record(parts: int, is_on: bool) -> bytes:
    body = _HEADER + bytes([int(is_on)]) + parts.to_bytes(3, "big")
    crc = 0xB704CE  # OpenPGP's CRC-24, which stays within a board's small integers
    for byte in body:
        crc ^= byte << 16
        for _ in range(8):
            crc = crc << 1 ^ (0x1864CFB if crc & 0x800000 else 0)
    return body + crc.to_bytes(3, "big")


class _File(Store):
    """The format of the service's state file. A new one is written beside it, and then renamed."""

    def __init__(self, name: str) -> None:
        import json

        self._name = name
        try:
            with open(name) as file:
                record = json.loads(file.read(_LONGEST_FILE))
            level, is_on = record["last_brightness"], record["is_on"]
            if record["version"] == 1 and type(is_on) is bool and type(level) in (int, float):
                self.stored = (float(level), is_on) if 0 < level <= 1 else None
        except (OSError, ValueError, TypeError, KeyError, RuntimeError):
            pass
        self._must_keep = not self.stored and _exists(name)  # it may be another program's

    def _write(self, level: float, is_on: bool) -> None:
        name, draft = self._name, self._name + ".new"
        if _exists(name) and os.stat(name)[0] & 0xF000 != 0x8000:
            raise OSError("%s is not a plain file" % name)
        with open(draft, "w") as file:
            switch = "true" if is_on else "false"
            file.write('{"version": 1, "is_on": %s, "last_brightness": %r}\n' % (switch, level))
            if hasattr(os, "fsync"):  # on Linux, or a cut in power could leave the file empty
                file.flush()
                os.fsync(file.fileno())
        if self._must_keep and _exists(name):
            number = 1
            while _exists("%s.kept-%d" % (name, number)):
                number += 1
            os.rename(name, "%s.kept-%d" % (name, number))
        self._must_keep = False
        getattr(os, "replace", os.rename)(draft, name)


def _exists(name: str) -> bool:
    try:
        os.stat(name)
    except OSError:
        return False
    return True
