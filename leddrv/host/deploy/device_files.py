"""Which of the package's files go onto a board. Names are paths inside the package.

A file under hal/ that is named after a runtime, or lies in its folder, is for that runtime. A
driver claims its own file, and those that match a line of its module docstring such as

    Board files: monitor.py hal/*pio.py

A claimed file goes only with the chips that claim it. Any other file goes to every board.
"""

import ast
import re
from collections.abc import Collection
from fnmatch import fnmatchcase
from pathlib import Path

from leddrv.host.boards import RUNTIMES

PACKAGE = Path(__file__).parents[2]


def every() -> list[str]:
    """All device files."""
    names = (path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("[!.]*.py"))
    return sorted(name for name in names if not name.startswith(("mock/", "host/", "boards/")))


def chips() -> dict[str, list[str]]:
    """Each chip that has a driver, with the patterns of the files that it claims."""
    claims = {}
    for path in sorted(PACKAGE.glob("[!.]*.py")):
        module = ast.parse(path.read_bytes())
        if any(_is_driver(node, path.stem) for node in module.body):
            lines = re.findall(r"^Board files:(.*)", ast.get_docstring(module) or "", re.MULTILINE)
            claims[path.stem] = [path.name, *" ".join(lines).split()]
    return claims


def select(runtime: str, wanted: Collection[str]) -> list[str]:
    """The device files that these chips can load on this runtime."""
    by_runtime = {name: [f"hal/{name}*"] for name in RUNTIMES}
    by_chip = chips()
    return [
        name
        for name in every()
        if _serves(name, by_runtime, [runtime]) and _serves(name, by_chip, wanted)
    ]


def _is_driver(node: ast.stmt, chip: str) -> bool:
    """Whether this defines a kind of Backlight that has the chip's name."""
    return (
        isinstance(node, ast.ClassDef)
        and node.name == chip.upper()
        and any(ast.unparse(base).endswith("Backlight") for base in node.bases)
    )


def _serves(name: str, claims: dict[str, list[str]], wanted: Collection[str]) -> bool:
    owners = {key for key in claims if any(fnmatchcase(name, pattern) for pattern in claims[key])}
    return not owners or not owners.isdisjoint(wanted)
