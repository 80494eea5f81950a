"""Sends the server a request, and reads its replies."""

import argparse
import json
import os
import socket
import time
from collections.abc import Generator, Iterator
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from leddrv.host.errors import UserError
from leddrv.host.serve import protocol

_TIMEOUT_S = 15
_GRACE_S = 1.5  # for a server that was started just before this command to open its socket
_POLL_S = 0.05
_LONGEST_REPLY = 65536


class NoAnswerError(UserError, ConnectionError):
    """No server is there, or it has gone."""


def add_socket_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--socket",
        type=Path,
        metavar="PATH",
        help="the server's socket (default: that of your own server, or else the system's)",
    )


def ask(path: Path | None, request: dict[str, object]) -> dict[str, Any]:
    """The server's first reply."""
    with closing(replies(path, request)) as stream:
        return next(stream)


def replies(path: Path | None, request: dict[str, object]) -> Generator[dict[str, Any], None, None]:
    """Each reply to a request. With no path, the user's server is tried, and then the system's."""
    paths = [path or protocol.SYSTEM_SOCKET]
    if not path:
        with suppress(UserError):  # a user with no home
            paths.insert(0, protocol.user_socket())
    deadline = time.monotonic() + _GRACE_S
    while True:
        is_last_try = time.monotonic() >= deadline
        for candidate in paths:
            with protocol.new_socket() as connection:
                connection.settimeout(_TIMEOUT_S)
                try:
                    if _connect(connection, candidate, is_default=not path):
                        yield from _exchange(connection, request)
                except OSError as error:
                    cause = error.strerror or error
                    raise NoAnswerError(f"no answer from {candidate}: {cause}") from None
        if is_last_try:
            break
        time.sleep(_POLL_S)
    how = f" --socket {path}`" if path else "` or `sudo systemctl start leddrv`"
    raise NoAnswerError(
        f"no server is listening on {' or '.join(map(str, paths))}: "
        f"start one with `leddrv serve --wiring FILE{how}"
    )


def _connect(connection: socket.socket, path: Path, is_default: bool) -> bool:
    """Whether a server is there. An unreadable default path means that there is none."""
    try:
        connection.connect(str(path))
    except (FileNotFoundError, NotADirectoryError, ConnectionRefusedError):
        return False
    except OSError as error:
        is_seen = os.path.exists(path)
        if is_seen and isinstance(error, PermissionError):
            raise UserError(f"{path} is open only to its owner and its group") from None
        if is_default and not is_seen:
            return False
        raise
    return True


def _exchange(connection: socket.socket, request: dict[str, object]) -> Iterator[dict[str, Any]]:
    connection.sendall(json.dumps(request).encode() + b"\n")
    with connection.makefile("rb") as stream:
        while True:
            try:
                reply = json.loads(stream.readline(_LONGEST_REPLY))
            except ValueError:
                reply = None
            if not isinstance(reply, dict) or not reply.keys() & {"error", "brightness"}:
                raise ConnectionError("the server has stopped, or is not leddrv's")
            if reply.get("error") == protocol.STOPPING:
                raise ConnectionError(protocol.STOPPING)
            if "error" in reply:
                raise UserError(reply["error"])
            connection.settimeout(None)  # the next change may be days away
            yield reply
