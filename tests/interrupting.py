"""Lands one call inside another, before any chosen line of the drivers, as a callback would."""

import sys
from pathlib import Path

import leddrv

_PACKAGE = str(Path(leddrv.__file__).parent)
_MOCK = str(Path(_PACKAGE, "mock"))


def interrupt(first, line, second):
    """Call first(), and second() before its line of this number. Return how many lines it ran.

    A line counts in its first three rounds only, since a wait or a train is many rounds alike.
    """
    rounds, count = {}, 0

    def on_line(frame, event, arg):
        nonlocal count
        if event == "line":
            where = frame.f_code, frame.f_lineno
            rounds[where] = rounds.get(where, 0) + 1
            if rounds[where] <= 3:
                count += 1
                if count - 1 == line:
                    sys.settrace(None)
                    second()
        return on_line

    def on_call(frame, event, arg):
        path = frame.f_code.co_filename
        return on_line if path.startswith(_PACKAGE) and not path.startswith(_MOCK) else None

    before = sys.gettrace()
    sys.settrace(on_call)
    try:
        first()
    finally:
        sys.settrace(before)
    return count
