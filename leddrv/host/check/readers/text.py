"""The lines of a text capture, whatever saved it, in bounded memory."""

import codecs
import io
from collections import deque
from collections.abc import Callable, Iterator
from itertools import islice

import numpy as np

from leddrv.host.errors import UserError

MAX_LINE = 1_000_000  # characters
_BLOCK = MAX_LINE // 2  # so only the first line in the buffer can be too long


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """What is not UTF-8 can only be a name or a comment, most likely saved on Windows."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("leddrv-windows", _as_windows)


def _encoding(head: bytes) -> str:
    if head.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if head[:4].count(0) == 2:
        return "utf-16-le" if head[0] else "utf-16-be"
    return "utf-8-sig"


class Lines:
    """Reads once: line by line as (number, text), and then the rest in pieces."""

    def __init__(self, stream: io.BufferedReader, advance: Callable[[int], object]) -> None:
        """advance: called after each read, with the bytes read so far."""
        self._text = io.TextIOWrapper(stream, _encoding(stream.peek(4)), "leddrv-windows")
        self._stream, self._advance = stream, advance
        self._size = 0  # in characters, for a pipe has no position
        self.head = self._text.read(_BLOCK)  # for telling the format
        if "\0" in self.head[:1000]:
            raise UserError(
                "the file has NUL bytes, as a binary one does; export the capture as VCD or CSV"
            )
        self._unsplit = self.head
        self._waiting: deque[str] = deque()  # whole lines
        self._number = 0  # of the latest line
        self._ended = False
        self.cut = False  # the latest line is the last, and has no line end

    def __iter__(self) -> Iterator[tuple[int, str]]:
        while self._waiting or self._fill():
            self._number += 1
            yield self._number, self._waiting.popleft()
        if last := self._last():
            yield self._number, last

    def put_back(self, line: str) -> None:
        """Have this read next, in place of the latest line."""
        self._number -= 1
        if self.cut:
            self._unsplit, self.cut = line, False
        else:
            self._waiting.appendleft(line)

    def ahead(self, count: int) -> list[str]:
        """The next lines, which stay unread. Fewer, if they are very long."""
        while len(self._waiting) < count and sum(map(len, self._waiting)) < MAX_LINE:
            if not self._fill():
                return [*self._waiting, self._unsplit]
        return list(islice(self._waiting, count))

    def pieces(self) -> Iterator[tuple[int, str]]:
        """(first line's number, whole lines). A last line with no line end comes by itself."""
        text = "\n".join(self._waiting) if self._waiting else self._read()
        self._waiting.clear()
        while text is not None:
            first = self._number + 1
            # numpy counts the lines several times quicker than text.count() does.
            self._number += 1 + int(np.count_nonzero(np.frombuffer(text.encode(), "u1") == 0x0A))
            yield first, text
            text = self._read()
        if last := self._last():
            yield self._number, last

    def _fill(self) -> bool:
        if (text := self._read()) is not None:
            self._waiting.extend(text.split("\n"))
        return text is not None

    def _read(self) -> str | None:
        """Some whole lines, less the last line end."""
        while not self._ended:
            block = self._text.read(_BLOCK)
            self._size += len(block)
            self._advance(self._stream.tell() if self._stream.seekable() else self._size)
            self._ended = not block
            buffer = self._unsplit + block
            if len(buffer) > MAX_LINE and buffer.find("\n", 0, MAX_LINE + 1) < 0:
                number = self._number + len(self._waiting) + 1
                raise UserError(f"line {number} is longer than {MAX_LINE:,} characters, the limit")
            text, found, self._unsplit = buffer.rpartition("\n")
            if found:
                return text
        return None

    def _last(self) -> str:
        last, self._unsplit = self._unsplit.rstrip("\x1a"), ""  # the end-of-file mark of DOS
        if last:
            self.cut = True
            self._number += 1
        return last


def quote(text: str) -> str:
    """A piece of the file, short and safe enough for a one-line message."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
