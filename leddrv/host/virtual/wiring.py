"""A wiring file in the simulator, where its own imports must reach no hardware of the PC."""

from collections.abc import Iterable
from pathlib import Path
from types import ModuleType
from typing import Any

from leddrv.host.boards import wiring_file
from leddrv.host.boards.wiring_file import WiringFile
from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.imports import imports_of
from leddrv.mock.several import map_pins


def load_wiring(
    path: Path, board: str | None, needs_a_chip: bool, stand_ins: Iterable[str] = ()
) -> WiringFile:
    """The script's bench is built from this file, so the file runs on a spare one first."""
    spare = Bench({}, board)
    spare.vendor_modules.update(stand_ins)
    with imports_of(spare, path.resolve().parent, {"wiring": None}):
        wired = wiring_file.load(path, needs_a_chip)
    if not spare.imported:
        return wired
    chips = {
        part: {name: map_pins(_mock_pin, value) for name, value in options.items()}
        for part, options in wired.chips.items()
    }
    return WiringFile(path, _run_on_first_use(path), chips)


def _mock_pin(value: object) -> object:
    return getattr(value, "mock_pin", value)


def _run_on_first_use(path: Path) -> ModuleType:
    """So that the pin objects which it makes are on the script's bench, and not the spare."""
    code = compile(wiring_file.read_source(path), str(path), "exec")
    module = ModuleType("wiring")

    def first_use(name: str) -> Any:
        del vars(module)["__getattr__"]
        exec(code, vars(module))
        return getattr(module, name)

    vars(module).update(__file__=str(path), __getattr__=first_use)
    return module
