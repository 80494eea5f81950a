"""The lines of a text capture, whatever saved it, in bounded memory."""

import codecs
import io
from collections.abc import Iterator
from itertools import chain

from leddrv.host.errors import UserError

MAX_LINE = 1_000_000  # characters
_BLOCK = 1 << 16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """What is not UTF-8 can only be a name or a comment, most likely saved on Windows."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("leddrv-windows", _as_windows)


def _encoding(head: bytes) -> str:
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if head[:4].count(0) == 2:
        return "utf-16-le" if head[0] else "utf-16-be"
    return "utf-8-sig"


class Lines:
    """Iterates once, as (number, text); a second loop goes on where the first one stopped."""

    def __init__(self, stream: io.BufferedReader) -> None:
        self._text = io.TextIOWrapper(stream, _encoding(stream.peek(4)), "leddrv-windows")
        self.head = self._text.read(_BLOCK)  # for telling the format
        if "\0" in self.head[:1000]:
            raise UserError("this is a binary file; export the capture as VCD or CSV")
        self.cut = False  # the latest line is the last, and has no line end
        self._numbered = enumerate(chain.from_iterable(self._blocks()), 1)

    def __iter__(self) -> Iterator[tuple[int, str]]:
        return self._numbered

    def _blocks(self) -> Iterator[list[str]]:
        block, rest, count = self.head, "", 0
        while block:
            lines = (rest + block).split("\n")
            if len(lines[0]) > MAX_LINE:
                raise UserError(f"line {count + 1} is longer than {MAX_LINE:,} characters")
            rest = lines.pop()
            count += len(lines)
            yield lines
            block = self._text.read(_BLOCK)
        if rest := rest.rstrip("\x1a"):  # the end-of-file mark of DOS
            self.cut = True
            yield [rest]


def quote(text: str) -> str:
    """A piece of the file, short and safe enough for a one-line message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
