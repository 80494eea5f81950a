"""A MicroPython board on a serial port, reached through mpremote, as a target."""

import hashlib
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from types import SimpleNamespace
from typing import Any

from mpremote.commands import CommandError, do_connect, do_disconnect
from mpremote.main import State
from mpremote.transport import TransportError

from leddrv.host.deploy import darken
from leddrv.host.errors import UserError

_CHUNK_BYTES = 1024
_NO_BOARD = "no board found: plug one in, or name it with --port or --drive"


@contextmanager
def connect(port: str | None) -> Iterator["Remote"]:
    """Stop the program on the board at this port, or at the one that mpremote picks."""
    state = State()
    try:
        do_connect(state, SimpleNamespace(device=[port or "auto"]))
    except (CommandError, ValueError) as error:
        raise UserError(f"no board found at {port}: {error}" if port else _NO_BOARD) from None
    if state.transport is None:  # "list" is a word of mpremote's, not a port
        raise UserError(f"no board found at {port}")
    try:
        try:
            with redirect_stdout(io.StringIO()):  # mpremote prints the bytes that it got instead
                _stop(state.transport)
        except (TransportError, OSError):
            raise UserError(
                f"no board found: {state.transport.device_name} does not answer as MicroPython; "
                "name another with --port, or a CircuitPython board with --drive"
            ) from None
        yield Remote(state.transport)
    finally:
        with suppress(OSError):
            do_disconnect(state)


def _stop(transport: Any) -> None:
    """Interrupt the program, close its lights, and only then free its memory by a soft reset."""
    transport.enter_raw_repl(soft_reset=False)
    printed, traceback = transport.exec_raw(darken.SCRIPT)
    if complaint := (printed + traceback).decode(errors="replace").strip():
        last_line = complaint.splitlines()[-1]
        print(f"warning: a light may still be on: {last_line}", file=sys.stderr)
    transport.enter_raw_repl()


class Remote:
    def __init__(self, transport: Any) -> None:
        self._transport = transport
        self.name: str = transport.device_name
        self._call("exec", "import os, sys")
        self.runtime: str = self._call("eval", "sys.implementation.name")
        if self.runtime != "micropython":
            raise UserError(f"{self.name} runs {self.runtime}: mount its drive and use --drive")
        self.mpy_version: int = self._call("eval", "getattr(sys.implementation, '_mpy', 0) & 255")
        paths = self._call("eval", "sys.path")
        libs = [path for path in paths if path.endswith("/lib") and not path.startswith("/rom")]
        self.lib: str = libs[0] if libs else "lib"

    def _call(self, method: str, *args: object, **options: object) -> Any:
        """Call mpremote. Whatever fails becomes an OSError that reads well on one line."""
        try:
            return getattr(self._transport, method)(*args, **options)
        except TransportError as error:
            reason = str(error).strip().rpartition("\n")[2]
            raise OSError(f"{self.name}: {reason}") from None
        except OSError as error:
            if error.errno and args and error.strerror == args[0]:  # the board's own error
                raise OSError(error.errno, os.strerror(error.errno), args[0]) from None
            raise OSError(f"{self.name}: connection lost ({error})") from None

    def names(self, folder: str) -> set[str]:
        try:
            return {entry.name for entry in self._call("fs_listdir", folder)}
        except FileNotFoundError:
            return set()

    def read(self, path: str) -> bytes:
        return bytes(self._call("fs_readfile", path, chunk_size=_CHUNK_BYTES))

    def holds(self, path: str, content: bytes) -> bool:
        digest: bytes = self._call("fs_hashfile", path, "sha256")
        return digest == hashlib.sha256(content).digest()

    def make_folders(self, folder: str) -> None:
        if folder and not self._call("fs_isdir", folder):
            self.make_folders(folder.rpartition("/")[0])
            self._call("fs_mkdir", folder)

    def write(self, path: str, content: bytes) -> None:
        try:
            self._call("fs_writefile", path, content, chunk_size=_CHUNK_BYTES)
        except OSError as error:
            if error.errno:  # the board still answers, and mpremote has left the file open
                with suppress(OSError):
                    self._call("exec", "f.close()")
            raise

    def rename(self, old: str, new: str) -> None:
        self._call("exec", f"os.rename({old!r}, {new!r})")

    def remove(self, path: str) -> None:
        self._call("fs_rmfile", path)

    def remove_folder(self, folder: str) -> None:
        self._call("fs_rmdir", folder)
