"""Takes back a Raspberry Pi's PWM channel that a killed program left exported.

An export outlives its process, and sysfs does not say whose it is. So a light leaves a mark that
names its export, and locks the export's folder. The kernel drops that lock however the process
ends: an export with a mark and no lock is a dead light's, and no other is ever touched.
"""

import errno
import fcntl
import os
import weakref
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

_MARKS = Path("/run/lock")  # anyone may write here, and a reboot empties it


def _mark(folder: int) -> Path:
    """Each new export of a channel has a new inode, so an old mark fits no later one."""
    status = os.fstat(folder)
    return _MARKS / f"leddrv-pwm-{status.st_dev}-{status.st_ino}"


class Claim:
    """Shows other processes that a living light has this export."""

    def __init__(self, export: Path) -> None:
        folder = os.open(export, os.O_RDONLY)
        self.release = weakref.finalize(self, _drop, folder)  # runs once; at exit at the latest
        fcntl.flock(folder, fcntl.LOCK_EX)
        with suppress(OSError):  # the light works without a mark; only a restart needs one
            _mark(folder).touch(exist_ok=False)


def _drop(folder: int) -> None:
    with suppress(OSError):
        _mark(folder).unlink()
    os.close(folder)


def take_back(export: Path, sleep_us: Callable[[int], None]) -> None:
    """Remove an export that a dead light left. Any other is an OSError that says what to do."""
    try:
        folder = os.open(export, os.O_RDONLY)
    except FileNotFoundError:  # its owner has just closed it
        return
    try:
        _check_abandoned(export, folder)
        (export / "duty_cycle").write_text("0")
        sleep_us(int((export / "period").read_text()) // 1000 + 1)  # cut no pulse short
        (export / "enable").write_text("0")
        (export.parent / "unexport").write_text(_channel(export))
        with suppress(OSError):  # it may be another user's
            _mark(folder).unlink()
    finally:
        os.close(folder)


def _check_abandoned(export: Path, folder: int) -> None:
    try:
        fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise OSError(
            errno.EBUSY, f"{export} is busy: a light has it, in a program that is still running"
        ) from None
    if not (_mark(folder).exists() and os.path.samestat(os.fstat(folder), export.stat())):
        raise OSError(
            errno.EBUSY,
            f"{export} is busy: another program exported it. If that program has ended, run: "
            f"echo {_channel(export)} | sudo tee {export.parent}/unexport",
        )


def _channel(export: Path) -> str:
    return export.name.removeprefix("pwm")
