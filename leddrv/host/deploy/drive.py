"""A CIRCUITPY drive, or any other folder of this computer, as a target."""

import os
import re
import shutil
import string
import sys
from glob import glob
from pathlib import Path

_MOUNT_FOLDERS = ("/media", "/media/*", "/run/media/*", "/mnt", "/Volumes")
_MPY_VERSIONS = {"7": 5, "8": 5, "9": 6, "10": 6}  # by CircuitPython's major version


def _candidates() -> list[str]:
    if sys.platform == "win32":
        return [f"{letter}:\\" for letter in string.ascii_uppercase[3:]]
    return [path for folder in _MOUNT_FOLDERS for path in glob(f"{folder}/CIRCUITPY*")]


def find_drives() -> list[Path]:
    """The mounted CircuitPython drives. The firmware writes boot_out.txt on each."""
    found = [Path(path) for path in _candidates() if os.path.isfile(Path(path, "boot_out.txt"))]
    return sorted({path.resolve() for path in found})


class Drive:
    lib = "lib"

    def __init__(self, root: Path, runtime: str = "circuitpython") -> None:
        self._root = root
        self.name = str(root)
        self.runtime = runtime
        self.roms: list[str] = []
        self.mpy_version = _MPY_VERSIONS.get(self._boot_out(r"CircuitPython (\d+)\.") or "")

    def _boot_out(self, pattern: str) -> str | None:
        """The pattern's group, in what the firmware wrote as it started."""
        path = self._root / "boot_out.txt"
        found = path.is_file() and re.search(pattern, path.read_text("utf-8", "replace"))
        return found[1] if found else None

    def identity(self) -> str | None:
        return self._boot_out(r"Board ID:(\S+)")

    def names(self, folder: str) -> set[str]:
        path = self._root / folder
        names = set(os.listdir(path) if path.is_dir() else ())
        # Where case is ignored, as on FAT, a user's Wiring.py is also wiring.py.
        return names | {name.lower() for name in names if os.path.exists(path / name.lower())}

    def read(self, path: str) -> bytes:
        return (self._root / path).read_bytes()

    def size(self, path: str) -> int:
        return (self._root / path).stat().st_size

    def blocks(self) -> tuple[int, int, int]:
        # Windows does not tell the size of a cluster. This is that of the smallest drives.
        block = os.statvfs(self._root).f_frsize if hasattr(os, "statvfs") else 512
        total, _, free = shutil.disk_usage(self._root)
        return block, total // block, free // block

    def holds(self, path: str, content: bytes) -> bool:
        return self.read(path) == content

    def make_folders(self, folder: str) -> None:
        (self._root / folder).mkdir(parents=True, exist_ok=True)

    def write(self, path: str, content: bytes) -> None:
        with open(self._root / path, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())  # the board reloads on a write, and must not see half a file

    def rename(self, old: str, new: str) -> None:
        os.replace(self._root / old, self._root / new)
        with open(self._root / new, "ab") as file:
            os.fsync(file.fileno())  # on FAT, this writes the new name out

    def remove(self, path: str) -> None:
        (self._root / path).unlink()

    def remove_folder(self, folder: str) -> None:
        (self._root / folder).rmdir()
