"""`leddrv demo --examples`: the example programs, for someone with no checkout."""

import os
from pathlib import Path

from leddrv.host.errors import UserError
from leddrv.host.outputs import replacing

_PACKAGE = Path(__file__).parents[1]
# A wheel carries the folder inside the package; a checkout has it beside the package.
_SHIPPED = (_PACKAGE if (_PACKAGE / "examples").is_dir() else _PACKAGE.parent) / "examples"


def write(name: str) -> None:
    """Copy each example that the folder lacks, and say which were not copied."""
    if not name:
        raise UserError("--examples needs the name of a folder")
    folder = Path(name)
    if os.path.lexists(folder) and not folder.is_dir():
        raise UserError(f"cannot write the examples to {folder}: it is not a folder")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        outcomes = [_copy(example, folder) for example in sorted(_SHIPPED.glob("[!_.]*.py"))]
    except OSError as error:
        raise UserError(f"cannot write the examples to {folder}: {error.strerror}") from None
    print(f"wrote {sum(outcomes)} of {len(outcomes)} examples to {folder}")


def _copy(example: Path, folder: Path) -> bool:
    """Returns whether it was written."""
    path, content = folder / example.name, example.read_bytes()
    if os.path.lexists(path):
        same = path.is_file() and os.access(path, os.R_OK) and path.read_bytes() == content
        print(f"left alone: {path} {'is up to date' if same else 'differs from the example'}")
        return False
    with replacing(path) as draft:
        draft.write_bytes(content)
    return True
