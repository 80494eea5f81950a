"""What the server and its clients share: where the socket is, and how a level is written."""

import re
import socket
from pathlib import Path

from leddrv.host.errors import UserError

SYSTEM_SOCKET = Path("/run/leddrv/leddrv.sock")  # as in leddrv.service
STOPPING = "the server is stopping"  # the error for a request that comes too late
_LONGEST_FADE_S = 86_400
_PERCENTAGE = re.compile(r"([+-]?)(\d+\.?\d*|\.\d+)%", re.ASCII)


def user_folder() -> Path:
    """Where a user's server keeps its files. No XDG variable moves it, since cron has none."""
    try:
        return Path.home() / ".local/state/leddrv"
    except RuntimeError:
        raise UserError("this user has no home folder: give --socket and --state") from None


def user_socket() -> Path:
    """Where a server listens unless it is told otherwise."""
    return user_folder() / "leddrv.sock"


def new_socket() -> socket.socket:
    """A Unix socket, or an error on a system that has none."""
    if not hasattr(socket, "AF_UNIX"):
        raise UserError("this command needs Unix sockets, which Python lacks on this system")
    return socket.socket(socket.AF_UNIX)


def resolve(level: object, now: float, target: float, last: float, floor: float = 0) -> float:
    """The brightness that a level, such as "+10%" or "toggle", asks for.

    now: the present brightness. target: where a fade is taking it, or `now`. last: where "on" goes.
    floor: where a step down stops. With 0, it can switch the light off.
    """
    if level in ("on", "off", "toggle"):
        return last if level == "on" or (level == "toggle" and not target) else 0.0
    if isinstance(level, int | float) and not isinstance(level, bool):
        if not 0 <= level <= 1:
            raise UserError(f"a level that is a number must be from 0 to 1, not {level!r}")
        return float(level)
    match = _PERCENTAGE.fullmatch(level) if isinstance(level, str) else None
    if not match or (not match[1] and float(match[2]) > 100):
        raise UserError(
            f"the level must be from 0% to 100%, a step such as +10% or -10%, "
            f"on, off, toggle or wake, not {level!r}"
        )
    # Steps along a fade add up from its target. One against it counts from what the user sees.
    base = {"+": max(now, target), "-": min(now, target), "": 0.0}[match[1]]
    brightness = base + float(match[1] + match[2]) / 100
    least = floor if match[1] == "-" and target else 0.0
    return min(1.0, max(least, round(brightness, 12)))  # rounded, so that steps add up exactly


def fade_seconds(value: object) -> float:
    """Check the length of a fade, and round it to the millisecond that fades count in."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        if 0 <= value <= _LONGEST_FADE_S:
            return round(value, 3)
    raise UserError(f"a fade must take from 0 to {_LONGEST_FADE_S} seconds, not {value!r}")


def percent(brightness: float) -> str:
    """A brightness as `set` takes it. Only a dark light is 0%."""
    return f"{max(0.01, round(brightness * 100, 2)) if brightness else 0:g}%"
