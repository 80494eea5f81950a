"""Small flashes with real file systems, as targets. They run out of room as a board does."""

import errno
import os
from contextlib import contextmanager

from littlefs import LittleFS, LittleFSError


class Flash:
    """`changes` counts the calls that alter it, and `after_each` is called after every one."""

    name, runtime, lib, roms, mpy_version = "the board", "micropython", "lib", (), 6

    def __init__(self, fs):
        self.fs, self.changes, self.after_each = fs, 0, lambda: None

    @contextmanager
    def _change(self, path):
        self.changes += 1
        try:
            yield
        except self.full as error:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), path) from error
        self.after_each()

    def identity(self):
        return None

    def names(self, folder):
        return set(self.fs.listdir(f"/{folder}")) if self._is_folder(folder) else set()

    def read(self, path):
        with self.fs.open(path, "rb") as file:
            return file.read()

    def size(self, path):
        return len(self.read(path))

    def holds(self, path, content):
        return self.read(path) == content

    def make_folders(self, folder):
        with self._change(folder):
            self.fs.makedirs(folder, True)

    def write(self, path, content):
        with self._change(path), self.fs.open(path, "wb") as file:
            file.write(content)

    def remove(self, path):
        with self._change(path):
            self.fs.remove(path)

    def fill(self, files):
        for path, content in files.items():
            if "/" in path:
                self.make_folders(path.rpartition("/")[0])
            self.write(path, content)

    def contents(self, folder=""):
        found = {}
        for path in (f"{folder}/{name}".lstrip("/") for name in self.names(folder)):
            found |= self.contents(path) if self._is_folder(path) else {path: self.read(path)}
        return found


class NRF52840(Flash):
    """64 kB (ports/nrf/boards/memory.ld), with the settings of MicroPython's extmod/vfs_lfsx.c."""

    full = LittleFSError

    def __init__(self):
        sizes = {"read_size": 32, "prog_size": 32, "cache_size": 128, "lookahead_size": 32}
        super().__init__(LittleFS(block_size=4096, block_count=16, block_cycles=100, **sizes))

    def _is_folder(self, path):
        try:
            return self.fs.stat(f"/{path}").type == 2
        except LittleFSError:
            return False

    def blocks(self):
        return 4096, 16, 16 - self.fs.used_block_count

    def rename(self, old, new):
        with self._change(new):
            self.fs.rename(old, new)

    remove_folder = Flash.remove
