"""Reads a wiring file, for every command that takes one."""

import ast
import codecs
import io
import sys
import tokenize
import traceback
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from leddrv.host import boards
from leddrv.host.chips import CHIPS
from leddrv.host.errors import UserError

NO_CHIP = 'has no dict for a chip, such as BD1601MUV = {"en": 2}'


@dataclass(frozen=True)
class WiringFile:
    """A wiring file that has been run.

    path: where it is.
    module: what `import wiring` gives.
    chips: the driver's options for each part that it has, by names such as "BD81A44".
    """

    path: Path
    module: ModuleType
    chips: dict[str, dict[str, Any]]

    def choose(self, chip: str | None) -> str:
        """The part that `--chip` names, or without that flag the only one."""
        if not chip and len(self.chips) > 1:
            choices = " | ".join(self.chips).lower()
            raise UserError(f"{self.path} has several chips: choose with --chip {choices}")
        part = (chip or next(iter(self.chips))).upper()
        if part not in self.chips:
            raise UserError(f"{self.path} has no {part}, only {', '.join(self.chips)}")
        return part


def read_source(path: Path) -> str:
    """The file's text, with no byte-order mark. Raises `UserError` unless it is Python."""
    content = path.read_bytes()
    try:
        encoding = _encoding(content)
        source = content.decode(encoding).lstrip("\ufeff")
    except (SyntaxError, UnicodeDecodeError):
        raise UserError(f"{path} is not in UTF-8 or UTF-16: save it as UTF-8") from None
    if "\0" in source:
        raise UserError(f"{path} is not a Python file: it holds binary data")
    try:
        ast.parse(source)
    except SyntaxError as error:
        raise UserError(f"{path}:{error.lineno or 1}: SyntaxError: {error.msg}") from None
    return source


def _encoding(content: bytes) -> str:
    # UTF-32 first, as its mark begins with UTF-16's
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if content[:2].count(0) == 1:  # Python starts with an ASCII character, so this is half of one
        return "utf-16-le" if content[0] else "utf-16-be"
    return tokenize.detect_encoding(io.BytesIO(content).readline)[0]


def board_of(wiring: str | None, board: str | None) -> str | None:
    """The board that a command is for: its wiring is a board's name, or else `--board` tells."""
    shipped = None if wiring is None else boards.name_of(wiring)
    if shipped and board:
        raise UserError(f"--board is for a file of your own, and {wiring} is a board")
    return shipped or board


def copied_from(path: Path) -> str | None:
    """The board file whose title this file has kept."""
    title = _title(path)
    files = (file for runtimes in boards.shipped().values() for file in runtimes.values())
    return next((file.stem for file in files if _title(file) == title), None)


def _title(path: Path) -> str:
    return (ast.get_docstring(ast.parse(read_source(path))) or "").partition("\n")[0]


def load(path: Path, needs_a_chip: bool = True) -> WiringFile:
    """Run the file. Raises `UserError` if that fails, or if it needs a chip and has none.

    Like a program on a board, it can import the files beside it, and those in `lib` there.
    """
    source = read_source(path)
    module = ModuleType("wiring")
    module.__file__ = str(path)
    folder, usual_path = path.resolve().parent, sys.path
    sys.path = [str(folder), str(folder / "lib"), *usual_path]
    try:
        exec(compile(source, str(path), "exec"), vars(module))
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == str(path)]
        place = f"{path}:{lines[-1]}" if lines else path
        text = " ".join(str(error).split())
        raise UserError(f"{place}: {type(error).__name__}: {text}") from None
    finally:
        sys.path = usual_path
    chips = {part: vars(module)[part] for part in map(str.upper, CHIPS) if part in vars(module)}
    # A name that is no dict may be the driver's class, imported.
    chips = {part: options for part, options in chips.items() if isinstance(options, dict)}
    if needs_a_chip and not chips:
        raise UserError(f"{path} {NO_CHIP}")
    return WiringFile(path, module, chips)
