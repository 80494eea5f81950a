"""The files that a board gets, from `leddrv deploy` and from `make dist` alike."""

from collections.abc import Collection, Mapping
from pathlib import PurePosixPath
from typing import Literal, NamedTuple

from leddrv.host.deploy import build, device_files, imports, layout, mpy

# "built" is compiled if a fitting compiler is at hand, and "compiled" insists on one.
Form = Literal["source", "built", "compiled"]


class Library(NamedTuple):
    files: dict[str, bytes]  # by path inside the package
    note: str = ""  # one line for the user, if a compiler would have done better
    parts: Mapping[str, set[str]] = {}  # the optional ones, most wanted first, with their files

    def having(self, parts: Collection[str]) -> dict[str, bytes]:
        """The files, with only these of the optional parts."""
        left_out = set[str]().union(*self.parts.values())
        left_out.difference_update(*(self.parts[part] for part in parts))
        return {name: content for name, content in self.files.items() if name not in left_out}


def for_board(
    runtime: str,
    chips: Collection[str],
    mpy_version: int | None,
    form: Form = "built",
    compiler: str | None = None,
) -> Library:
    """What these chips need on this runtime. `mpy_version` is as for mpy.compile_files()."""
    if form == "source":
        names = device_files.select(runtime, chips)
        return Library({name: (device_files.PACKAGE / name).read_bytes() for name in names})
    joined = build.joined(runtime)
    texts = {name: content.decode() for name, content in joined.items()}
    files = {name: joined[name] for name in device_files.for_chips(texts, chips)}
    if mpy_version is None and form == "built":
        return _uncompiled(files, "the firmware's .mpy version is not known")
    try:
        return Library(mpy.compile_files(files, runtime, mpy_version, compiler))
    except mpy.NoCompiler as error:
        if form == "compiled":
            raise
        return _uncompiled(files, error.reason)


def compact(chips: Collection[str], mpy_version: int | None, compiler: str | None) -> Library:
    """The form for a MicroPython board with a small flash. All but chips and fades is optional."""
    files = build.joined("micropython", chips)
    texts = {name: content.decode() for name, content in files.items()}
    eager, every = (imports.graph(texts, lazy) for lazy in (False, True))
    sources = device_files.sources("micropython")
    drivers = [f"{chip}.py" for chip in chips]
    options = set[str]().union(*map(imports.graph(sources, lazy=True).__getitem__, drivers))
    public = layout.public(sources)

    needed = {*imports.reach(eager, [layout.CORE, "fade.py", "_pio.py", *drivers])}
    # A tiny file, such as one that forwards a name, takes no block.
    needed |= {name for name in files if len(texts[name]) < 80 and eager[name] <= needed}
    # A folder would take two blocks. So its files lie at the top, and it is told to look there.
    files["effects/__init__.py"] = b"from leddrv import __path__\n"

    parts: dict[str, set[str]] = {}
    for name in sorted(files.keys() - needed, key=lambda n: (n not in options, n not in public, n)):
        own = [n for n in every[name] if sum(n in each for each in every.values()) == 1]
        names = {*imports.reach(eager, [name, *own])} - needed
        parts.setdefault(part_of(name), set()).update(mpy.renamed(flat(n)) for n in names)
    placed = {flat(name): content for name, content in files.items()}
    return Library(mpy.compile_files(placed, "micropython", mpy_version, compiler), parts=parts)


def flat(name: str) -> str:
    """Where a file lies in the compact form."""
    return PurePosixPath(name.replace("/__init__", "")).name


def part_of(path: str) -> str:
    """A chip or an optional part is called after its file."""
    return PurePosixPath(path).stem.lstrip("_")


def _uncompiled(files: dict[str, bytes], reason: str) -> Library:
    gain = "With a fitting mpy-cross, a light starts several times sooner and in less memory"
    return Library(files, f"{gain}. These files are .py, since {reason}")
