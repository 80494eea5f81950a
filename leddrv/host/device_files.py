"""Which of the package's files go onto a board."""

from collections.abc import Collection
from fnmatch import fnmatchcase
from pathlib import Path

PACKAGE = Path(__file__).parent.parent

# A file that matches a pattern below serves only the chips or runtimes that list it.
# Any other file serves them all.
_ANALOG = ("analog.py", "mcp4725.py")
_PULSE_ENGINES = ("hal/*_pio.py", "hal/*_bitbang.py", "hal/*_pulses.py", "hal/*_uart.py")
CHIPS = {
    "bd1601muv": ("bd1601muv.py", "hal/timed.py", *_PULSE_ENGINES),
    "bd6581gu": ("bd6581gu.py", *_ANALOG),
    "bd9206efv": ("bd9206efv.py", *_ANALOG),
    "bd81a44": ("bd81a44.py", "monitor.py", "sync.py"),
}
_RUNTIMES = {
    "micropython": ("hal/micropython.py", "hal/mp_*"),
    "circuitpython": ("hal/circuitpython.py", "hal/cp_*"),
    "blinka": ("hal/blinka*",),
}


def every() -> list[str]:
    """All device files, as paths inside the package."""
    names = (path.relative_to(PACKAGE).as_posix() for path in PACKAGE.rglob("[!.]*.py"))
    return sorted(name for name in names if not name.startswith(("mock/", "host/", "boards/")))


def select(runtime: str, chips: Collection[str]) -> list[str]:
    """The device files that these chips can load on this runtime."""
    return [
        name
        for name in every()
        if _serves(name, _RUNTIMES, [runtime]) and _serves(name, CHIPS, chips)
    ]


def _serves(name: str, table: dict[str, tuple[str, ...]], wanted: Collection[str]) -> bool:
    owners = {key for key in table if any(fnmatchcase(name, pattern) for pattern in table[key])}
    return not owners or not owners.isdisjoint(wanted)
