"""Which of the package's files go onto a board. Names are paths inside the package.

A file under hal/ that is named after a runtime, or lies in its folder, is for that runtime. A file
that is in the table of chips goes only with those chips, and so does what only such files import.
"""

from collections.abc import Collection, Mapping
from fnmatch import fnmatchcase
from pathlib import Path

from leddrv.host.boards import RUNTIMES
from leddrv.host.deploy import imports

PACKAGE = Path(__file__).parents[2]

# What is of use only with a chip, though its driver does not import it. `*` also matches `/`.
_CHIPS = {
    "bd1601muv": ["*engines.py", "*uart.py", "*timed.py"],
    "bd6581gu": ["mcp4725.py"],
    "bd81a44": ["monitor.py"],
    "bd9206efv": ["mcp4725.py"],
}


def every() -> list[str]:
    """All device files."""
    names = (path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("[!.]*.py"))
    for_the_pc = ("mock/", "host/", "boards/", "examples/")
    return sorted(name for name in names if not name.startswith(for_the_pc))


def chips() -> dict[str, list[str]]:
    """Each chip that has a driver, with the patterns of the files that it claims."""
    return {chip: [f"{chip}.py", *patterns] for chip, patterns in _CHIPS.items()}


def sources(runtime: str) -> dict[str, str]:
    """Name: text, for a runtime's device files."""
    by_runtime = {name: [f"hal/{name}*"] for name in RUNTIMES}
    names = (name for name in every() if _serves(name, by_runtime, [runtime]))
    return {name: (PACKAGE / name).read_text("utf-8") for name in names}


def select(runtime: str, wanted: Collection[str]) -> list[str]:
    """The device files that these chips can load on this runtime."""
    return for_chips(sources(runtime), wanted)


def for_chips(texts: Mapping[str, str], wanted: Collection[str]) -> list[str]:
    """Those of these files that these chips can load."""
    edges = imports.graph(texts, lazy=True)
    usable = {name: edges[name] for name in texts if _serves(name, chips(), wanted)}
    entries = texts.keys() - set().union(*edges.values())
    return sorted(imports.reach(usable, {"__init__.py", *entries}))


def _serves(name: str, claims: dict[str, list[str]], wanted: Collection[str]) -> bool:
    owners = {key for key in claims if any(fnmatchcase(name, pattern) for pattern in claims[key])}
    return not owners or not owners.isdisjoint(wanted)
