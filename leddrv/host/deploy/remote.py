"""A MicroPython or CircuitPython board on a serial port, as a target.

mpremote carries the raw REPL, which both have. Its file commands do not suit CircuitPython, which
has no `os.ilistdir`, words its errors otherwise, and has `hashlib` in few builds.
"""

import errno
import io
import os
import re
import struct
import sys
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from posixpath import dirname, join
from types import SimpleNamespace
from typing import Any

import serial
import serial.tools.list_ports
from mpremote.commands import CommandError, do_connect, do_disconnect
from mpremote.main import State
from mpremote.transport import TransportError, TransportExecError

from leddrv.host.deploy import darken
from leddrv.host.errors import UserError

_CHUNK_BYTES = 1024
_TIMEOUT_S = 10
_BANNER = b"raw REPL; CTRL-B to exit\r\n"
_NO_BOARD = "no board found: plug one in, or name it with --port or --drive"
_BUSY = (
    "is in use by another program: close the editor or terminal that has it. "
    "If this port is not the board, name another with --port"
)
_FORBIDDEN = (
    "may not be opened by this user (permission denied): join the group that owns it, "
    "which is often dialout, and log in again"
)
_NO_PROMPT = (
    "gives no prompt, so its program will not stop: main.py, code.py or boot.py may catch Ctrl-C. "
    "Start the board in safe mode, or hold Ctrl-C in a terminal as it starts, and rename that "
    "file. If this port is not the board, name another with --port"
)
_READ_ONLY = "is read-only over the serial port while it has a USB drive: mount it and use --drive"
_IDENTITY = {
    "micropython": "os.uname().machine",
    "circuitpython": "__import__('board').board_id",
}
_ON_THE_BOARD = """\
import os, sys
try:
    from binascii import crc32
except ImportError:
    crc32 = None
def checksum(path):
    if crc32:
        value = 0
        with open(path, "rb") as file:
            while chunk := file.read(256):
                value = crc32(chunk, value)
        return value
"""


@contextmanager
def connect(port: str | None) -> Iterator["Remote"]:
    """Stop the program on the board at this port, or at the first USB serial port."""
    port = _first_port() if port in (None, "auto") else port
    state = State()
    try:
        do_connect(state, SimpleNamespace(device=[port]))
    except (CommandError, ValueError) as error:
        failed = re.match(r"failed to access (.+?)(?: \(it may|$)", str(error))
        cause = failed and _why_shut(failed[1])
        raise UserError(cause or f"no board found at {port}: {error}") from None
    if state.transport is None:  # "list" is a word of mpremote's, not a port
        raise UserError(f"no board found at {port}")
    try:
        with _link(state.transport), redirect_stdout(io.StringIO()):  # mpremote prints stray bytes
            state.transport.serial.timeout = _TIMEOUT_S  # or a dead link is waited on for ever
            _stop(state.transport)
        yield Remote(state.transport)
    finally:
        with suppress(OSError):
            do_disconnect(state)


def _first_port() -> str:
    """mpremote's own choice would pass over a port that does not open, and go on to the next."""
    for port in sorted(serial.tools.list_ports.comports()):
        if port.vid is not None and port.pid is not None:
            return str(port.device)
    raise UserError(_NO_BOARD)


def _why_shut(device: str) -> str | None:
    """Why a port does not open, which mpremote keeps to itself. None if it has opened after all."""
    try:
        serial.serial_for_url(device, baudrate=115200, exclusive=True).close()
    except OSError as error:
        # Windows denies access to a port that is open elsewhere, and pyserial drops its errno.
        if error.errno in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in str(error):
            return f"{device} {_BUSY}"
        if error.errno in (errno.EACCES, errno.EPERM):
            return f"{device} {_FORBIDDEN}"
        return f"no board found at {device}: {os.strerror(error.errno) if error.errno else error}"
    return None


@contextmanager
def _link(transport: Any) -> Iterator[None]:
    """Turns each way in which a link fails into one error. A short read gives struct.error."""
    try:
        yield
    except TransportExecError:  # the board's own
        raise
    except (TransportError, OSError, struct.error) as error:
        raise ConnectionError(f"{transport.device_name}: connection lost ({error})") from None


def _stop(transport: Any) -> None:
    """Interrupt the program, close its lights, and only then free its memory by a soft reset."""
    if not _interrupt(transport):
        raise UserError(f"{transport.device_name} {_NO_PROMPT}")
    printed, traceback = transport.exec_raw(darken.SCRIPT)
    if complaint := (printed + traceback).decode(errors="replace").strip():
        last_line = complaint.splitlines()[-1]
        print(f"warning: a light may still be on: {last_line}", file=sys.stderr)
    # mpremote's own reset waits for the words "soft reboot", which CircuitPython translates.
    transport.serial.write(b"\x04")
    if not transport.read_until(1, _BANNER, timeout_overall=_TIMEOUT_S).endswith(_BANNER):
        raise UserError(f"{transport.device_name} {_NO_PROMPT}")


def _interrupt(transport: Any) -> bool:
    for _ in range(2):  # a board that was starting, or ending its program, misses the first keys
        with suppress(TransportError):
            transport.enter_raw_repl(soft_reset=False, timeout_overall=_TIMEOUT_S)
            return True
    return False


class Remote:
    """CircuitPython does not auto-reload while it is in the REPL, so nothing runs half a copy."""

    def __init__(self, transport: Any) -> None:
        self._transport = transport
        self._lost: BaseException | None = None
        self.name: str = transport.device_name
        self._exec(_ON_THE_BOARD)
        self.runtime: str = self._eval("sys.implementation.name")
        if self.runtime not in _IDENTITY:
            raise UserError(f"{self.name} runs {self.runtime}, not MicroPython or CircuitPython")
        self.mpy_version: int | None = self._eval("getattr(sys.implementation, '_mpy', 0) & 255")
        paths = self._eval("sys.path")
        libs = [path for path in paths if path.endswith("/lib") and not path.startswith("/rom")]
        self.lib: str = libs[0] if libs else "lib"
        self.roms: list[str] = [path for path in paths if path.startswith("/rom")]

    def _exec(self, source: str, path: str = "") -> None:
        with self._errors(path):
            self._transport.exec(source)

    def _eval(self, expression: str, path: str = "") -> Any:
        with self._errors(path):
            try:
                return self._transport.eval(expression)
            except (SyntaxError, ValueError):
                raise TransportError("a garbled answer") from None

    @contextmanager
    def _errors(self, path: str) -> Iterator[None]:
        """Whatever fails becomes an error that reads well on one line."""
        if self._lost:  # an answer that came late would be taken for the next one
            raise self._lost
        try:
            with _link(self._transport):
                yield
        except (ConnectionError, KeyboardInterrupt) as error:
            self._lost = error
            raise
        except TransportExecError as error:
            reason = str(error).strip().rpartition("\n")[2]
            if not (found := re.match(r"OSError: (?:\[Errno )?(\d+)", reason)):
                raise OSError(f"{self.name}: {reason}") from None
            number = int(found[1])
            if number == errno.EROFS and self.runtime == "circuitpython":
                raise UserError(f"{self.name} {_READ_ONLY}") from None
            raise OSError(number, os.strerror(number), path) from None

    def _exists(self, path: str) -> bool:
        try:
            self._exec(f"os.stat({path!r})", path)
        except FileNotFoundError:
            return False
        return True

    def identity(self) -> str | None:
        return self._eval(_IDENTITY[self.runtime]) or None

    def names(self, folder: str) -> set[str]:
        try:
            names = set(self._eval(f"os.listdir({folder!r})" if folder else "os.listdir()", folder))
        except FileNotFoundError:
            return set()
        # Where case is ignored, as on FAT, a user's Wiring.py is also wiring.py.
        lowered = {name.lower() for name in names} - names
        return names | {name for name in lowered if self._exists(join(folder, name))}

    def read(self, path: str) -> bytes:
        content = b""
        self._exec(f"file = open({path!r}, 'rb')", path)
        while chunk := self._eval(f"file.read({_CHUNK_BYTES})", path):
            content += chunk
        self._exec("file.close()", path)
        return content

    def size(self, path: str) -> int:
        return int(self._eval(f"os.stat({path!r})[6]", path))

    def blocks(self) -> tuple[int, int, int]:
        # The library's parent, which may be another file system than the present folder's.
        top = dirname(self.lib) or "/"
        _, block, total, _, free, *_ = self._eval(f"tuple(os.statvfs({top!r}))", top)
        return block, total, free

    def holds(self, path: str, content: bytes) -> bool:
        checksum: int | None = self._eval(f"checksum({path!r})", path)
        return self.read(path) == content if checksum is None else checksum == zlib.crc32(content)

    def make_folders(self, folder: str) -> None:
        if folder.strip("/") and not self._exists(folder):
            self.make_folders(dirname(folder))
            self._exec(f"os.mkdir({folder!r})", folder)

    def write(self, path: str, content: bytes) -> None:
        self._exec(f"file = open({path!r}, 'wb')", path)
        try:
            for start in range(0, len(content), _CHUNK_BYTES):
                self._exec(f"file.write({content[start : start + _CHUNK_BYTES]!r})", path)
        finally:
            self._exec("file.close()", path)

    def rename(self, old: str, new: str) -> None:
        self._exec(f"os.rename({old!r}, {new!r})", new)

    def remove(self, path: str) -> None:
        self._exec(f"os.remove({path!r})", path)

    def remove_folder(self, folder: str) -> None:
        self._exec(f"os.rmdir({folder!r})", folder)
