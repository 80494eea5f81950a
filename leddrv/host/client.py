"""Sets and watches the light that `leddrv serve` holds."""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from leddrv.host.serve import client

__all__ = ["Client"]


class Client:
    """Each call makes its own connection, so a client outlasts a server, and threads can share it.

    socket: the server's socket. With None, your own server is tried, and then the system's.

    A reply is a dict, with the keys of `leddrv get --json`. A request that is refused raises
    `ValueError`. If no server answers, the error is also a `ConnectionError`.
    """

    def __init__(self, socket: str | os.PathLike[str] | None = None) -> None:
        self._path = None if socket is None else Path(socket)

    def get(self) -> dict[str, Any]:
        """The present reply."""
        return client.ask(self._path, {"command": "get"})

    def set(self, level: float | str, fade_s: float = 0) -> dict[str, Any]:
        """Set a level: a number from 0 to 1, or what `leddrv set` takes, such as "+10%" or "on".

        It returns the reply when the light is at its level, or at once if `fade_s` is given.
        """
        level = level.lower() if isinstance(level, str) else level
        return client.ask(self._path, {"command": "set", "level": level, "fade_s": fade_s})

    def watch(self) -> Iterator[dict[str, Any]]:
        """Yield the present reply, and then one at each change. It raises when the server goes."""
        return client.replies(self._path, {"command": "watch"})
