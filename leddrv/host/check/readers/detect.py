"""Opening a capture. Its content tells its format, whatever the file is called."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from leddrv.host.check.readers.base import Capture
from leddrv.host.check.readers.csv import CsvCapture
from leddrv.host.check.readers.sr import as_vcd
from leddrv.host.check.readers.text import Lines
from leddrv.host.check.readers.vcd import VcdCapture
from leddrv.host.errors import UserError

_VCD = re.compile(r"^[ \t]*\$(?:date|version|comment|timescale|scope|var)\b", re.I | re.M)


@contextmanager
def open_capture(
    path: Path, rate: float | None = None, threshold: float | None = None
) -> Iterator[Capture]:
    """rate: samples a second, if the user knows. A UserError from within gains the file's name."""
    try:
        with ExitStack() as stack:
            stream = stack.enter_context(open(path, "rb"))
            head = stream.peek(4)
            if not head:
                raise UserError("the file is empty")
            if head.startswith(b"\x1f\x8b"):
                raise UserError("the file is compressed; unpack it with gunzip")
            session = head.startswith(b"PK\x03\x04")
            lines = Lines(stack.enter_context(as_vcd(path)) if session else stream)
            reader = VcdCapture if session or _VCD.search(lines.head) else CsvCapture
            yield reader(lines, rate)
    except UserError as error:
        raise UserError(f"{path}: {error}") from None
