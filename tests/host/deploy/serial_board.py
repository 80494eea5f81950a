"""A board behind mpremote's transport. It runs what it is sent, on a folder.

What it has, and how it words an error, follow MicroPython 1.24.0 and CircuitPython 10.2.1. Its
rename is that of their extmod/vfs_fat.c, which removes the old file first.
"""

import builtins
import errno
import io
import os
import zlib
from contextlib import redirect_stdout
from types import SimpleNamespace

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

PICO = {"micropython": "Raspberry Pi Pico with RP2040", "circuitpython": "raspberry_pi_pico"}


class SerialBoard(SerialTransport):
    """`steps` counts each call, and the middle of each rename. Step `cut_at` never happens."""

    device_name, mounted, in_raw_repl = "COM9", False, False

    def __init__(self, root, runtime):
        self.root, self.runtime, self.identity = root, runtime, PICO.get(runtime)
        self.steps, self.cut_at, self.failure = 0, None, TransportError("timeout")
        self.read_only, self.has_crc32, self.missed_interrupts = False, True, 0
        self.path = ["", "/lib"]
        self.closed, self._names, self._files = False, {}, []
        self.serial = SimpleNamespace(write=self._soft_reset)

    def _step(self):
        self.steps += 1
        if self.cut_at is not None and self.steps >= self.cut_at:
            raise self.failure

    def enter_raw_repl(self, soft_reset, timeout_overall):
        self._step()
        if self.missed_interrupts:
            self.missed_interrupts -= 1
            raise TransportError("could not enter raw repl")

    def _soft_reset(self, keys):
        assert keys == b"\x04"
        self._step()
        self._names = {}

    def read_until(self, count, ending, timeout_overall):
        return b"OK\r\nsoft reboot\r\nraw REPL; CTRL-B to exit\r\n"

    def close(self):
        self.closed = True
        for file in self._files:
            file.close()

    def exec_raw(self, command, data_consumer=None):
        self._step()
        self._names["__builtins__"] = vars(builtins) | {
            "__import__": self._import,
            "open": self._open,
        }
        with redirect_stdout(io.StringIO()) as printed:
            try:
                exec(command, self._names)
            except OSError as error:
                if error is self.failure:
                    raise
                words = errno.errorcode[error.errno]
                words = error.strerror if self.runtime == "circuitpython" else words
                return b"", f"Traceback:\r\nOSError: [Errno {error.errno}] {words}\r\n".encode()
        return printed.getvalue().encode(), b""

    def _import(self, name, *args):
        implementation = SimpleNamespace(name=self.runtime, _mpy=0x306)
        modules = {
            "sys": {"implementation": implementation, "path": self.path, "modules": {}},
            "os": {
                "listdir": lambda path="": os.listdir(self._path(path)),
                "stat": lambda path: self._path(path).stat(),
                "statvfs": lambda path: os.statvfs(self._path(path)),
                "mkdir": lambda path: self._writable(path).mkdir(),
                "rmdir": lambda path: self._writable(path).rmdir(),
                "remove": lambda path: self._writable(path).unlink(),
                "rename": self._rename,
            },
            "binascii": {"crc32": zlib.crc32} if self.has_crc32 else {},
        }
        if self.runtime == "circuitpython":
            modules["board"] = {"board_id": self.identity}
        else:
            modules["os"]["uname"] = lambda: SimpleNamespace(machine=self.identity)
        return SimpleNamespace(**modules[name])

    def _path(self, path):
        return self.root / path.lstrip("/")

    def _writable(self, path):
        if self.read_only:
            raise OSError(errno.EROFS, "Read-only filesystem")
        return self._path(path)

    def _open(self, path, mode):
        self._files.append((self._path if mode == "rb" else self._writable)(path).open(mode))
        return self._files[-1]

    def _rename(self, old, new):
        if self._writable(new).exists():
            self._path(new).unlink()
            self._step()
        self._path(old).rename(self._path(new))
