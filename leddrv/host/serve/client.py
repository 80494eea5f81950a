"""Asks the server one thing."""

import argparse
import json
import socket
from pathlib import Path
from typing import Any

from leddrv.host.errors import UserError
from leddrv.host.serve import protocol

_TIMEOUT_S = 15
_LONGEST_REPLY = 65536


def add_socket_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--socket",
        type=Path,
        metavar="PATH",
        help="the server's socket (default: that of your own server, or else the system's)",
    )


def ask(path: Path | None, request: dict[str, object]) -> dict[str, Any]:
    """The server's reply. With no path, the user's own server is tried, and then the system's."""
    paths = [path] if path else [protocol.user_socket(), protocol.SYSTEM_SOCKET]
    for candidate in paths:
        with protocol.new_socket() as connection:
            connection.settimeout(_TIMEOUT_S)
            try:
                connection.connect(str(candidate))
                return _exchange(connection, candidate, request)
            except (FileNotFoundError, NotADirectoryError, ConnectionRefusedError):
                continue
            except PermissionError:
                raise UserError(f"{candidate} is open only to its owner and its group") from None
            except OSError as error:
                raise UserError(f"no answer from {candidate}: {error.strerror or error}") from None
    how = f" --socket {path}`" if path else "` or `sudo systemctl start leddrv`"
    raise UserError(
        f"no server is listening on {' or '.join(map(str, paths))}: "
        f"start one with `leddrv serve --wiring FILE{how}"
    )


def _exchange(connection: socket.socket, path: Path, request: dict[str, object]) -> dict[str, Any]:
    connection.sendall(json.dumps(request).encode() + b"\n")
    with connection.makefile("rb") as stream:
        line = stream.readline(_LONGEST_REPLY)
    try:
        reply = json.loads(line)
    except ValueError:
        reply = None
    if not isinstance(reply, dict) or not reply.keys() & {"error", "brightness"}:
        raise UserError(f"no answer from {path}: the server has stopped, or is not leddrv's")
    if "error" in reply:
        raise UserError(reply["error"])
    return reply
