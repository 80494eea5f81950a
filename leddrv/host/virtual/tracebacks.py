"""Tells the script's code from ours, and shows an error as its author would see it on a board."""

import asyncio
import functools
import sysconfig
import traceback
from pathlib import Path

import leddrv

_OURS = (Path(leddrv.__file__).parent, Path(asyncio.__file__).parent)
_STANDARD = Path(sysconfig.get_path("stdlib"))


def is_installed(filename: str) -> bool:
    return not {"site-packages", "dist-packages"}.isdisjoint(Path(filename).parts)


@functools.cache
def is_the_scripts(filename: str) -> bool:
    """Whether code is the user's own: neither leddrv's, nor Python's, nor an installed one's."""
    standard = _STANDARD in Path(filename).parents or filename.startswith("<")
    return not (standard or is_ours(filename) or is_installed(filename))


def is_ours(filename: str) -> bool:
    parents = Path(filename).parents
    return filename.startswith("<frozen") or any(folder in parents for folder in _OURS)


def script_traceback(error: BaseException) -> str:
    """The traceback, causes included, without the frames of leddrv and of the event loop."""
    summary = traceback.TracebackException.from_exception(error)
    _trim(summary)
    return "".join(summary.format()).rstrip()


def _trim(summary: traceback.TracebackException) -> None:
    summary.stack[:] = [frame for frame in summary.stack if not is_ours(frame.filename)]
    earlier = [summary.__cause__, summary.__context__, *(getattr(summary, "exceptions", ()) or ())]
    for other in filter(None, earlier):
        _trim(other)


def script_stack() -> traceback.StackSummary:
    """Where the script is now."""
    frames = [frame for frame in traceback.extract_stack() if is_the_scripts(frame.filename)]
    return traceback.StackSummary.from_list(frames)


def stopped_here(reason: str) -> str:
    """A traceback of where the script is now, which ends in the reason."""
    frames = script_stack().format()
    return "".join(["Traceback (most recent call last):\n", *frames, reason]) if frames else reason
