"""What a script imports: simulated modules and stand-ins, and never the PC's own hardware."""

import builtins
import importlib.util
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path
from types import ModuleType
from typing import Any
from unittest.mock import patch

from leddrv.host.virtual import catalog
from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.compiler import compiler_names, ignoring_annotations
from leddrv.host.virtual.modules import SIMULATED
from leddrv.host.virtual.stand_ins import stand_in_module
from leddrv.host.virtual.system import system_modules
from leddrv.host.virtual.tracebacks import is_the_scripts

_HARDWARE = set().union(*catalog.MODULES.values())
_MAY_BE_OWN = {"alarm", "keypad", "watchdog"} | _HARDWARE


class _StandIns:
    """Finds and loads these modules, and any module inside them."""

    def __init__(self, bench: Bench, names: set[str]) -> None:
        self._bench, self._names = bench, names

    def find_spec(self, name: str, *where: Any) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader) if name.partition(".")[0] in self._names else None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return stand_in_module(self._bench, spec.name)

    def exec_module(self, module: ModuleType) -> None:
        pass


@contextmanager
def imports_of(bench: Bench, folder: Path, given: dict[str, ModuleType | None]) -> Iterator[None]:
    """For a script in this folder. given: modules that stand in; None for one that is missing."""
    path = [str(folder), str(folder / "lib")]
    importlib.invalidate_caches()
    own = {name for name in _MAY_BE_OWN - bench.vendor_modules if _is_in(name, path)}
    modules: dict[str, ModuleType | None] = dict.fromkeys(_MAY_BE_OWN | set(SIMULATED))
    for name, (make, runtimes) in SIMULATED.items():
        if bench.target.runtimes & runtimes:
            modules[name] = make(bench)
    if alarm := modules["alarm"]:
        modules |= {"alarm.pin": alarm.pin, "alarm.time": alarm.time}
    modules |= {"umachine": modules["machine"], **given}
    stood_in = {name for name in _on_board(bench) - own if not modules[name]} | bench.vendor_modules
    private = {n: stand_in_module(bench, n) for n in catalog.FOR_THE_SCRIPT if not _is_in(n, path)}
    system = system_modules(bench, folder)
    names = {}
    if "micropython" in bench.target.runtimes and (micropython := modules["micropython"]):
        names = compiler_names(bench, micropython)
    real_import = builtins.__import__

    def checked_import(name: str, *args: Any, **options: Any) -> ModuleType:
        caller = sys._getframe(1)  # noqa: SLF001 (documented, despite its name)
        relative = args[3] if len(args) > 3 else options.get("level")
        top = name.partition(".")[0]
        if is_the_scripts(caller.f_code.co_filename) and not relative and top not in own:
            if top in private:
                return private[top]
            if modules.get(top) or top in stood_in:
                bench.imported.add(top)
            elif top in modules:
                raise ModuleNotFoundError(f"no module named {top!r} on this board", name=top)
            if modules.get(top) and not sys.modules.get(name):
                raise ModuleNotFoundError(f"the module {name} is not simulated", name=name)
            if top == "datetime":
                bench.warn("datetime runs on this computer's clock, and not on simulated time")
            found = real_import(name, *args, **options)
            return system.get(getattr(found, "__name__", ""), found)
        return real_import(name, *args, **options)

    with (
        patch.dict(sys.modules, modules),
        patch.object(sys, "path", [*path, *sys.path]),
        patch.object(sys, "meta_path", [_StandIns(bench, stood_in), *sys.meta_path]),
        patch.object(sys, "dont_write_bytecode", True),
        patch.object(builtins, "__import__", checked_import),
        ExitStack() as stack,
    ):
        for name in list(sys.modules):
            top, dot, _ = name.partition(".")
            if top in own or top in stood_in or (dot and top in _HARDWARE):
                del sys.modules[name]
        for name, value in names.items():
            stack.enter_context(patch.object(builtins, name, value, create=True))
        if bench.target.is_firmware:
            stack.enter_context(ignoring_annotations())
        before = set(sys.modules)
        yield
        # A script that was stopped in the middle of an import holds that module's lock for good.
        locks = sys.modules["_frozen_importlib"]._module_locks  # noqa: SLF001
        for name in set(sys.modules) - before:
            locks.pop(name, None)


def _is_in(name: str, path: list[str]) -> bool:
    spec = PathFinder.find_spec(name, path)
    return bool(spec and spec.origin)


def _on_board(bench: Bench) -> set[str]:
    """The hardware modules that this board has. Any other is an ImportError, as it is there."""
    port = bench.target.port
    names = set().union(*(catalog.MODULES[runtime] for runtime in bench.target.runtimes))
    names = {name for name in names if not bench.target.lacks(name)}
    return {name for name in names if not port or catalog.ONLY_ON_PORT.get(name, port) == port}
