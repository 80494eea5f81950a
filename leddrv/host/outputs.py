"""Writing result files without ever leaving half of one, or losing the one that was there."""

import os
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from leddrv.host.errors import UserError


def check_path(path: Path, *inputs: Path) -> None:
    """Refuse an output path now, rather than after the work is done."""
    if path.is_dir() or not path.parent.is_dir():
        reason = "it is a folder" if path.is_dir() else f"there is no folder {path.parent}"
        raise UserError(f"cannot write {path}: {reason}")
    if path.exists() and any(given.exists() and path.samefile(given) for given in inputs):
        raise UserError(f"cannot write {path}: that would overwrite one of the inputs")


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a path to write, which becomes `path` only if all goes well. The mode is kept."""
    try:
        mode = path.stat().st_mode
    except FileNotFoundError:
        mode = 0
    if mode and not stat.S_ISREG(mode):  # a pipe or a device, which must not be replaced
        yield path
        return
    path = path.resolve()
    draft = path.with_name(f".{os.getpid()}.{path.name}")
    try:
        draft.touch(0o600 if mode else 0o666)
        yield draft
        if mode:
            with suppress(PermissionError):  # FAT has no modes
                draft.chmod(stat.S_IMODE(mode))
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def remove_drafts(path: Path) -> None:
    """Remove the drafts of `path` that were left by processes killed inside `replacing()`."""
    path = Path(os.path.realpath(path))
    for other in path.parent.iterdir():
        if re.fullmatch(rf"\.\d+\.{re.escape(path.name)}", other.name):
            other.unlink()
