"""Takes the socket's path for one server, and gives it back."""

import os
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from leddrv.host.errors import UserError
from leddrv.host.serve.protocol import new_socket


@contextmanager
def listening(path: Path) -> Iterator[socket.socket]:
    """A socket that only its owner and its group can connect to."""
    with new_socket() as listener:
        if os.path.lexists(path) and (path.is_symlink() or not path.is_socket()):
            raise UserError(f"{path} is not a socket, so it is left alone: give another --socket")
        path.parent.mkdir(parents=True, exist_ok=True)
        with _locked(path):
            _remove_if_dead(path)
            umask = os.umask(0o117)  # a chmod afterwards would leave it open for a moment
            try:
                listener.bind(str(path))
            except OSError as error:
                raise UserError(f"cannot listen on {path}: {error.strerror or error}") from None
            finally:
                os.umask(umask)
            listener.listen()
            ours = path.stat()
            try:
                yield listener
            finally:
                if path.is_socket() and os.path.samestat(path.lstat(), ours):
                    path.unlink()


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """The lock ends with its process. Its file stays, or two servers could each lock their own."""
    import fcntl  # here, since Windows has none

    with open(os.open(f"{path}.lock", os.O_RDONLY | os.O_CREAT | os.O_NOFOLLOW, 0o660)) as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise UserError(f"a server is already running on {path}") from None
        yield


def _remove_if_dead(path: Path) -> None:
    if not path.is_socket():
        return
    with new_socket() as probe:
        probe.settimeout(1)
        try:
            probe.connect(str(path))
        except ConnectionRefusedError:
            path.unlink()
            return
        except OSError as error:
            raise UserError(f"cannot take over {path}: {error.strerror or error}") from None
    raise UserError(f"a program is already listening on {path}")
