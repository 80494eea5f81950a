"""Keeps modules importable under the names that they had in earlier releases."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

_PARTS = ("bd1601muv", "bd6581gu", "bd81a44", "bd9206efv")
_OF_THE_BOARD = ("imports", "inputs", "interrupts", "modules", "pwm", "tracebacks", "wiring")

# Old name: new name, both within leddrv.host. A package takes its modules with it. A module that
# was split has several new names.
MOVED = {
    "board_facts": "boards.facts",
    "boards.virtual": "virtual",
    **{f"design.{part}.pinout": f"chips.{part}" for part in _PARTS},
    **{f"design.{part}.profile": f"chips.{part}" for part in _PARTS},
    "pinout": "chips.pinout",
    "profile": "design._report chips.profile",
    "simulate.bench": "virtual.bench virtual.circuit",
    **{f"simulate.{name}": f"virtual.{name}" for name in _OF_THE_BOARD},
    "simulate.target": "boards.target",
    "wiring_file": "boards.wiring_file",
}


def new_names(name: str) -> list[str]:
    """Where the module with this full name is now. The list is empty if it has not moved."""
    for old, new in MOVED.items():
        if f"{name}.".startswith(f"leddrv.host.{old}."):
            inside = name.removeprefix(f"leddrv.host.{old}")
            return [f"leddrv.host.{each}{inside}" for each in new.split()]
    return []


class Importer:
    """An entry for `sys.meta_path` that answers an old name with the module's new one."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader) if any(map(find_spec, new_names(name))) else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        parts = [import_module(name) for name in new_names(module.__name__)]
        if len(parts) == 1:
            sys.modules[module.__name__] = parts[0]  # `import` returns what it finds here
            return
        for part in parts:
            vars(module).update(item for item in vars(part).items() if item[0][0] != "_")
