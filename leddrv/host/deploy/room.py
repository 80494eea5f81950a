"""Works out whether files will fit on a board, before any is written."""

from collections.abc import Collection, Iterable, Mapping
from functools import cache
from posixpath import dirname, join

from leddrv.host.deploy.target import LIBRARY, STAGED, Target

_ENTRY_BYTES = 128  # of a file in its folder. FAT needs four entries of 32 for a long name.
# littlefs keeps a small file in its folder's blocks. The limit depends on the port.
_INLINE_BYTES = (128, 512)
_LINK_BYTES = 8  # by which littlefs chains a file's blocks, on average


class Room:
    """A board's file system as it is now. `ours` are the paths that the library may take.

    What a copy needs is rounded up, and what it frees is rounded down.
    """

    def __init__(self, target: Target, ours: Collection[str]) -> None:
        self._ours = ours
        self._names, self._size = cache(target.names), cache(target.size)
        self.holds = cache(target.holds)
        self._block, self._total, self._free = target.blocks()
        # The firmware does not say which it has, but blocks this large are seldom FAT's.
        self._is_littlefs = target.runtime == "micropython" and self._block >= 4096
        self._per_folder = 2 if self._is_littlefs else 1

    def present(self, paths: Iterable[str]) -> set[str]:
        """All that is in the folders of these paths."""
        folders = {dirname(path) for path in paths}
        return {join(folder, name) for folder in folders for name in self._names(folder)}

    def lacks(self, files: Mapping[str, bytes], in_place: bool = True, spare: int = 0) -> int:
        """How many more bytes must be free to update the board to these files.

        in_place: the library's old files are emptied first, and do not stay beside the new ones.
        spare: bytes that are to stay free.
        """
        present = self.present([*files, *self._ours])
        changed = [p for p in files if not (p in present and self.holds(p, files[p]))]
        stale = present.intersection(self._ours).difference(files)
        if not changed and not stale:
            return 0
        replaced = present.intersection(changed)
        spares = [self._size(path) for path in replaced if LIBRARY not in path]
        sizes = [*spares, *(len(files[path]) for path in changed)]
        need = sum(self._blocks(size, min(_INLINE_BYTES)) for size in sizes)

        new_folders = [each for each in self._folders(files) if each not in self.present([each])]
        need += len(new_folders) * self._per_folder
        need += len(sizes) * _ENTRY_BYTES // self._block
        # On FAT, the file that marks a half-copied library takes a block, and its name may too.
        marker = 0 if self._is_littlefs else 2
        need += 2 * marker + spare // self._block

        if in_place and need > self._free:
            old = stale | replaced | {path for path in present if path.endswith(STAGED)}
            sizes = [self._size(path) for path in old if LIBRARY in path]
            need -= sum(self._blocks(size, max(_INLINE_BYTES), 0) for size in sizes)
        return max(0, max(need, marker) - self._free) * self._block

    def others(self) -> int:
        """About how many bytes are taken by files that are not the library's."""
        ours = self.present(self._ours).intersection(self._ours)
        taken = sum(self._blocks(self._size(path), min(_INLINE_BYTES)) for path in ours)
        folders = 1 + sum("lib" in each for each in self._folders(ours))  # the top one too
        return (self._total - self._free - taken - folders * self._per_folder) * self._block

    @staticmethod
    def _folders(paths: Iterable[str]) -> set[str]:
        return {path[:end] for path in paths for end in range(1, len(path)) if path[end] == "/"}

    def _blocks(self, size: int, inline: int, links: int = _LINK_BYTES) -> int:
        if self._is_littlefs and size <= inline:
            return 0
        if self._is_littlefs and size > self._block:
            size += size // self._block * links
        return -(-size // self._block)
