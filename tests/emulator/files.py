"""The files that a board gets, and the flash images that hold them."""

import functools
import struct
import warnings
from importlib import metadata

from littlefs import LittleFS, UserContext

from leddrv.host.deploy import device_files, library
from leddrv.host.deploy.target import _staged as staged


@functools.cache
def deployed(runtime, form="built"):
    """Path on the board: content, as `leddrv deploy` gives them with no compiler but its own."""
    mpy_version = 6 if runtime == "micropython" else None
    files = library.for_board(runtime, device_files.chips(), mpy_version, form).files
    return {f"lib/leddrv/{name}": content for name, content in files.items()}


def libraries(*names):
    """Path on the board: content, for libraries that pip has installed here."""
    paths = [path for name in names for path in metadata.files(name) if path.suffix == ".py"]
    return {f"lib/{path}": path.read_binary() for path in paths}


def asyncio_library():
    """CircuitPython's asyncio is a library, which its users copy from Adafruit's bundle."""
    return libraries("adafruit-circuitpython-asyncio", "adafruit-circuitpython-ticks")


def write_littlefs(path, files, blocks=352, prog_size=256):
    context = UserContext(buffsize=blocks * 4096)
    fs = LittleFS(
        context,
        block_size=4096,
        block_count=blocks,
        read_size=prog_size,
        prog_size=prog_size,
        cache_size=4 * prog_size,
        disk_version=0x20000,
    )
    # Copied and then renamed, as deploy does: a folder's history sets the time of a look-up in it.
    for name, content in files.items():
        if "/" in name:
            fs.makedirs(name.rpartition("/")[0], exist_ok=True)
        with fs.open(staged(name), "wb") as file:
            file.write(content)
    for name in files:
        fs.rename(staged(name), name)
    path.write_bytes(context.buffer)


def _pyfatfs():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about pkg_resources
        from pyfatfs.PyFat import PyFat
        from pyfatfs.PyFatFS import PyFatFS
    return PyFat, PyFatFS


def _fill_fat(path, files):
    with _pyfatfs()[1](str(path)) as fs:
        for name, content in files.items():
            fs.makedirs("/" + name.rpartition("/")[0], recreate=True)
            fs.writebytes("/" + name, content)


def write_circuitpy(path, files):
    path.write_bytes(bytes(2**20))
    fat = _pyfatfs()[0]()
    fat.mkfs(str(path), fat.FAT_TYPE_FAT12, size=2**20, label="CIRCUITPY")
    fat.close()
    _fill_fat(path, files)
    path.write_bytes(path.read_bytes().ljust(2**21, b"\xff"))


def write_pybflash(path, files):
    """A pyboard's own layout, which leaves 95 kB for files. pyfatfs cannot format one like it."""
    # Bytes a sector, sectors a cluster, reserved sectors, FATs, root entries, sectors, the medium
    # and sectors a FAT.
    layout = struct.pack("<HBHBHHBH", 512, 1, 1, 1, 512, 224, 0xF8, 1)
    boot = (b"\xeb\xfe\x90MSDOS5.0" + layout).ljust(38, b"\0") + b"\x29\0\0\0\0PYBFLASH   FAT12   "
    empty_fat = b"\xf8\xff\xff"
    path.write_bytes((boot.ljust(510, b"\0") + b"\x55\xaa" + empty_fat).ljust(224 * 512, b"\0"))
    _fill_fat(path, files)
