"""The file that carries the level from one run of the server to the next."""

import itertools
import json
import logging
import os
import shutil
import threading
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from leddrv.host.outputs import remove_drafts, replacing

_VERSION = 1
_DELAY_S = 0.7  # changes within it share one write, and the rest of a second is left for the card
_RETRY_S = 5  # after a write has failed, as on a full disk
_LONGEST = 4096
_log = logging.getLogger(__name__)


class Level(NamedTuple):
    """last_brightness: the lit level, which stays while the light is off."""

    is_on: bool = False
    last_brightness: float = 1.0


class StateFile:
    """Writes from a thread, so that a slow card holds up no fade. Trouble is logged, not raised.

    parent: a file to take the level from if `path` does not exist yet. It is only read.
    """

    def __init__(self, path: Path, parent: Path | None = None) -> None:
        self._path = path
        self._parent = parent
        self._saved: Level | None = None
        self._wanted: Level | None = None
        self._must_keep = False  # the file is not one that this version wrote
        self._failing = False
        self._due = False
        self._writing = threading.Lock()

    def load(self) -> Level:
        """The stored level; dark if there is none that can be used."""
        with suppress(OSError):
            remove_drafts(self._path)
        if self._parent and not os.path.lexists(self._path):
            level = StateFile(self._parent)._read()  # noqa: SLF001
            self.save_soon(level)  # or the next start would follow the parent again
            return level
        return self._read()

    def _read(self) -> Level:
        try:
            self._check_kind()
            with suppress(FileNotFoundError, NotADirectoryError), self._path.open("rb") as file:
                self._saved = _decode(file.read(_LONGEST))
        except (OSError, ValueError) as error:
            _log.warning("cannot use the state file %s, so starting dark: %s", self._path, error)
            self._must_keep = True
        return self._saved or Level()

    def save_soon(self, level: Level) -> None:
        """Have this level stored within a second."""
        self._wanted = level
        self._flush_in(_DELAY_S)

    def _flush_in(self, seconds: float) -> None:
        if not self._due:
            self._due = True
            timer = threading.Timer(seconds, self.flush)
            timer.daemon = True
            timer.start()

    def flush(self) -> None:
        """Store now what is still to be stored."""
        with self._writing:
            self._due = False
            level = self._wanted
            if level is None or level == self._saved:
                return
            try:
                self._write(level)
            except OSError as error:
                if not self._failing:
                    _log.error("cannot write the state file %s: %s", self._path, error)
                self._failing = True
                self._flush_in(_RETRY_S)
            else:
                self._saved, self._failing = level, False

    def _check_kind(self) -> None:
        if self._path.exists() and not self._path.is_file():
            raise OSError("it is not a plain file")

    def _write(self, level: Level) -> None:
        self._check_kind()
        if self._must_keep and self._path.exists():
            names = (f"{self._path}.kept-{number}" for number in itertools.count(1))
            copy = next(name for name in names if not os.path.lexists(name))
            with replacing(Path(copy)) as draft:  # or each try on a full disk would leave one
                shutil.copy(self._path, draft)
            _log.warning("the old state file is kept as %s", copy)
        self._must_keep = False
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(self._path) as draft, draft.open("w") as file:
            print(json.dumps({"version": _VERSION, **level._asdict()}), file=file, flush=True)
            os.fsync(file.fileno())  # before the rename, or a power cut could leave it empty
        folder = os.open(self._path.resolve().parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def _decode(content: bytes) -> Level:
    try:
        record = json.loads(content)
        version = record["version"]
    except (ValueError, RecursionError, TypeError, KeyError):
        raise ValueError("it is damaged") from None
    if version != _VERSION:
        raise ValueError(f"it has version {version!r}, and this leddrv knows only {_VERSION}")
    is_on, last = record.get("is_on"), record.get("last_brightness")
    if type(is_on) is not bool or type(last) not in (int, float) or not 0 < last <= 1:
        raise ValueError("it is damaged")
    return Level(is_on, float(last))
