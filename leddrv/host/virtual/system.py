"""`sys` and `os` for the script's own files. leddrv and installed libraries keep the PC's."""

import ast
import os
import re
import stat
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any, NamedTuple

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.stand_ins import stand_in
from leddrv.host.virtual.tracebacks import script_traceback

_VERSIONS = {"micropython": (1, 28, 0, ""), "circuitpython": (10, 2, 1, "")}
# CircuitPython's sys.platform, from each port's mpconfigport.h. MicroPython's is the port's name.
_PLATFORMS = {"rp2": "RP2040", "esp32": "Espressif", "samd": "MicroChip SAMD51", "nrf": "nRF52840"}
_SETTING = re.compile(r'\s*([\w-]+)\s*=\s*("(?:\\.|[^"\\])*"|[^"#]+)')


class _Uname(NamedTuple):
    sysname: str
    nodename: str
    release: str
    version: str
    machine: str


def system_modules(bench: Bench, folder: Path) -> dict[str, ModuleType]:
    """For a script in this folder."""
    target = bench.target
    in_sys: dict[str, Any] = {}
    in_os: dict[str, Any] = {"system": stand_in(bench, "os", "system")}
    if "micropython" in target.runtimes:
        in_sys["print_exception"] = _print_exception
        in_os["ilistdir"] = _ilistdir
        in_os |= {name: stand_in(bench, "os", name) for name in ("mount", "umount", "VfsFat")}
    if "circuitpython" in target.runtimes:
        in_os["getenv"] = partial(_getenv, folder / "settings.toml")
    if target.facts and target.is_firmware and len(target.runtimes) == 1:
        (runtime,), title, platform = target.runtimes, target.facts.title, target.facts.port
        if runtime == "circuitpython":
            platform = "RP2350" if "Pico 2" in title else _PLATFORMS[platform]
        version = _VERSIONS[runtime]
        release = "%d.%d.%d" % version[:3]
        in_sys["implementation"] = SimpleNamespace(name=runtime, version=version, _machine=title)
        in_sys["platform"] = platform
        in_os["uname"] = lambda: _Uname(platform, platform, release, release, title)
    return {"sys": _overlay(sys, in_sys), "os": _overlay(os, in_os)}


def _overlay(real: ModuleType, members: dict[str, Any]) -> ModuleType:
    """These members, over those of the real module, which also takes any assignment."""

    class Overlay(ModuleType):
        def __getattr__(self, name: str) -> Any:
            return getattr(real, name)

        def __setattr__(self, name: str, value: object) -> None:
            setattr(real, name, value)

    made = Overlay(real.__name__)
    vars(made).update(members, __all__=[n for n in (*vars(real), *members) if n[0] != "_"])
    return made


def _print_exception(error: BaseException, file: Any = None, /) -> None:
    print(script_traceback(error), file=file)


def _ilistdir(path: str = "", /) -> Iterator[tuple[str, int, int, int]]:
    found = [(name, Path(path, name).stat()) for name in os.listdir(path or ".")]
    return ((name, stat.S_IFMT(info.st_mode), 0, info.st_size) for name, info in found)


def _getenv(settings: Path, key: str, default: Any = None) -> Any:
    """Always text, and only from above the first table. The PC's environment has the rest."""
    for line in settings.read_text("utf-8").splitlines() if settings.is_file() else ():
        if line.lstrip().startswith("["):
            break
        if (found := _SETTING.match(line)) and found[1] == key:
            return ast.literal_eval(found[2]) if found[2][0] == '"' else found[2].strip()
    return os.getenv(key, default)
