"""A script's exception as its author would see it on a board."""

import asyncio
import traceback
from pathlib import Path

import leddrv

_NOT_THE_SCRIPTS = (Path(leddrv.__file__).parent, Path(asyncio.__file__).parent)


def script_traceback(error: BaseException) -> str:
    """The traceback, causes included, without the frames of leddrv and of the event loop."""
    summary = traceback.TracebackException.from_exception(error)
    _trim(summary)
    return "".join(summary.format()).rstrip()


def _trim(summary: traceback.TracebackException) -> None:
    summary.stack[:] = [frame for frame in summary.stack if _is_the_scripts(frame.filename)]
    earlier = [summary.__cause__, summary.__context__, *(getattr(summary, "exceptions", ()) or ())]
    for other in filter(None, earlier):
        _trim(other)


def _is_the_scripts(filename: str) -> bool:
    parents = Path(filename).parents
    return not filename.startswith("<frozen") and not any(f in parents for f in _NOT_THE_SCRIPTS)
