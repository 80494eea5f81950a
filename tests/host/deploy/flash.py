"""Small flashes as targets, which run out of room as a board does."""

import errno
import os

from littlefs import LittleFS, LittleFSError

from leddrv.host.deploy.drive import Drive
from tests.host.deploy.folders import contents


class Pyboard(Drive):
    """A folder that counts as FAT does: 190 clusters of 512 bytes, and 32 bytes for 13 letters."""

    def __init__(self, root):
        root.mkdir()
        super().__init__(root, "micropython")
        self.root, self.mpy_version, self._folders = root, 6, {}

    def blocks(self):
        used = 0
        for path in self.root.rglob("*"):
            if path.is_dir():  # which never shrinks
                size = 64 + sum(32 * (1 + -(-len(each.name) // 13)) for each in path.iterdir())
                size = self._folders[path] = max(size, self._folders.get(path, 0))
            else:
                size = path.stat().st_size
            used += -(-size // 512)
        return 512, 190, 190 - used

    def write(self, path, content):
        (self.root / path).write_bytes(content)
        if self.blocks()[2] < 0:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), path)

    def contents(self):
        return contents(self.root)


class NRF52840:
    """Real littlefs: 64 kB (ports/nrf/boards/memory.ld), set up as in extmod/vfs_lfsx.c."""

    name, runtime, lib, roms, mpy_version = "the board", "micropython", "lib", (), 6

    def __init__(self):
        sizes = {"read_size": 32, "prog_size": 32, "cache_size": 128, "lookahead_size": 32}
        self.fs = LittleFS(block_size=4096, block_count=16, block_cycles=100, **sizes)
        self.rename = self.fs.rename
        self.remove = self.remove_folder = self.fs.remove

    def _is_folder(self, path):
        try:
            return self.fs.stat(f"/{path}").type == 2
        except LittleFSError:
            return False

    def blocks(self):
        return 4096, 16, 16 - self.fs.used_block_count

    def names(self, folder):
        return set(self.fs.listdir(f"/{folder}")) if self._is_folder(folder) else set()

    def read(self, path):
        with self.fs.open(path, "rb") as file:
            return file.read()

    def size(self, path):
        return self.fs.stat(path).size

    def holds(self, path, content):
        return self.read(path) == content

    def make_folders(self, folder):
        self.fs.makedirs(folder, exist_ok=True)

    def write(self, path, content):
        with self.fs.open(path, "wb") as file:
            file.write(content)

    def contents(self, folder=""):
        found = {}
        for path in (f"{folder}/{name}".lstrip("/") for name in self.names(folder)):
            found |= self.contents(path) if self._is_folder(path) else {path: self.read(path)}
        return found
