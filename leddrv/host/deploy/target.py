"""A file system to deploy to, and how to update one without losing a file."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from posixpath import dirname, join
from typing import Protocol

from leddrv.host.progress import progress

LIBRARY = "/leddrv/"
STAGED = ".leddrv-new"
_SPARE = ".leddrv-old"
_BARRIER = b'raise ImportError("leddrv is half copied: run leddrv deploy again")\n'


class Target(Protocol):
    """Paths use "/" and start at the folder that holds the user's program. Failures are OSError."""

    name: str  # for messages
    runtime: str
    lib: str  # the folder for libraries
    roms: list[str]  # the folders of a ROMFS, which `import` searches before `lib`
    mpy_version: int | None  # the format that the firmware loads, if there is one to ask

    def identity(self) -> str | None:
        """What the firmware calls its board, if it says."""

    def names(self, folder: str) -> set[str]:
        """What is in a folder: nothing, if the folder is missing."""

    def read(self, path: str) -> bytes: ...

    def size(self, path: str) -> int: ...

    def blocks(self) -> tuple[int, int, int]:
        """The size of a block in bytes, how many there are, and how many are free."""

    def holds(self, path: str, content: bytes) -> bool:
        """Whether a file, which exists, has this content."""

    def make_folders(self, folder: str) -> None: ...

    def write(self, path: str, content: bytes) -> None: ...

    def rename(self, old: str, new: str) -> None:
        """Replaces `new` if it exists. FAT removes it first, so a power cut can lose it."""

    def remove(self, path: str) -> None: ...

    def remove_folder(self, folder: str) -> None:
        """The folder exists, and is empty."""


def update(
    target: Target,
    files: Mapping[str, bytes],
    stale: set[str],
    entry: str = "",
    *,
    in_place: bool = False,
    holds: Callable[[str, bytes], bool] | None = None,
) -> tuple[list[str], list[str]]:
    """Write the files that differ, then remove the stale ones. Returns the paths of both.

    Everything is copied under other names first, so a full flash or a pulled cable during the
    slow part leaves what was on the board as it was. A file outside the library is the user's, and
    has a spare copy while it is replaced: see restore().

    `entry` is the library's __init__.py. It raises an error while old and new files lie side by
    side, so that no mix of them ever runs. That holds for .mpy files too, since a .py wins.

    in_place: there is no room for both versions. So the error is put there first, and the library's
        old files are emptied. Their names stay, to tell the next run what was installed.
    holds: a quicker way to ask than target.holds().
    """
    known = {*files, *stale}
    folders = {""} | _folders(known) | _folders(map(_staged, known))
    present = {join(folder, name) for folder in folders for name in target.names(folder)}
    changed = {
        path: content
        for path, content in _shown("comparing", files)
        if not (path in present and (holds or target.holds)(path, content))
    }
    users = [path for path in changed if path in present and LIBRARY not in path]
    spares = {path + _SPARE: target.read(path) for path in users}
    removed = sorted(stale & present)
    copies = spares | changed  # in this order, so that a spare is in place first
    interrupted = {path for path in present if path.endswith(STAGED)}
    has_barrier = entry and any(LIBRARY in path for path in [*changed, *removed])
    barrier = {entry + _SPARE: _BARRIER} if has_barrier else {}
    if barrier and entry in files:
        copies[entry] = files[entry]
    if barrier and (in_place or present.isdisjoint(path for path in known if LIBRARY in path)):
        _stage(target, barrier)
        target.rename(_staged(entry + _SPARE), entry)
        interrupted.discard(_staged(entry + _SPARE))
        barrier = {}
        for path in sorted(present.intersection([*changed, *removed, *interrupted]) - {entry}):
            if LIBRARY in path:
                target.write(path, b"")
    _stage(target, copies | barrier)
    for path in barrier:
        target.rename(_staged(path), entry)
    for path, _ in _shown("renaming", copies):
        if path != entry:
            target.rename(_staged(path), path)
    for path in [*spares, *removed, *interrupted - {*map(_staged, copies | barrier)}]:
        if path != entry:
            target.remove(path)
    if entry in copies:
        target.rename(_staged(entry), entry)
    elif has_barrier:
        target.remove(entry)
    _remove_empty(target, _folders(stale) - _folders(files))
    return list(changed), removed


def restore(target: Target) -> None:
    """Put back a user's file that a power cut took as it was being replaced."""
    names = target.names("")
    for spare in sorted(name for name in names if name.endswith(_SPARE)):
        original = spare.removesuffix(_SPARE)
        if original in names:
            target.remove(spare)
        else:
            target.rename(spare, original)


def _shown(label: str, files: Mapping[str, bytes]) -> Iterator[tuple[str, bytes]]:
    """The files' items, with a progress bar."""
    done = 0
    with progress(label, sum(map(len, files.values()))) as show:
        for path, content in files.items():
            yield path, content
            done += len(content)
            show(done)


def _staged(path: str) -> str:
    """Where a file waits: at the top of the library, since a new folder can hide an old module."""
    lib, library, name = path.partition(LIBRARY)
    return lib + library + name.replace("/", ".") + STAGED


def _folders(paths: Iterable[str]) -> set[str]:
    return {dirname(path) for path in paths}


def _stage(target: Target, files: Mapping[str, bytes]) -> None:
    """Copy files to where they wait, and then make the folders that they will go to."""
    begun = []
    try:
        for folder in _folders(map(_staged, files)) - {""}:
            target.make_folders(folder)
        for path, content in _shown("copying", files):
            begun.append(path)
            target.write(_staged(path), content)
        for folder in _folders(files) - {""}:
            target.make_folders(folder)
    except (OSError, KeyboardInterrupt):
        with suppress(OSError):  # a board that has gone is not tried again for every file
            for path in begun:
                target.remove(_staged(path))
            _remove_empty(target, _folders(files))
        raise


def _remove_empty(target: Target, folders: set[str]) -> None:
    """Remove those that are empty and inside the library: each would hide a module of its name."""
    for folder in sorted(folders, reverse=True):  # a folder comes after what it holds
        parent, _, name = folder.rpartition("/")
        if LIBRARY in folder and name in target.names(parent) and not target.names(folder):
            target.remove_folder(folder)
