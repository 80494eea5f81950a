"""Value change dumps, from sigrok and from simulators.

pyvcd's tokenizer takes longer than a whole check does with this reader, and would use up the
time target. `python -m benchmarks.captures` measures both.
"""

import re
from collections.abc import Iterator, Sequence

from leddrv.host.check.readers.base import MAX_NAME, Block, Capture, Channel, Probe, stated_rate
from leddrv.host.check.readers.changes import only_changes
from leddrv.host.check.readers.text import Lines, quote
from leddrv.host.check.readers.vcd_body import Body
from leddrv.host.errors import UserError
from leddrv.mock.models.violation import format_value

_FEMTO = {"s": 10**15, "ms": 10**12, "us": 10**9, "ns": 10**6, "ps": 10**3, "fs": 1}
_NS = _FEMTO["ns"]
_NOT_LOGIC = ("real", "realtime", "shortreal", "string", "event")
# Their ticks are exact, however coarse. Anything else may have rounded its times to them.
_SIMULATORS = re.compile("icarus|verilat|ghdl|nvc|modelsim|questa|vcs|xmsim|vivado|myhdl|leddrv")
_WORDS_KEPT = 100  # of one header command
_RANGE = re.compile(r" ?\[(-?\d{1,9}):(-?\d{1,9})\]$")


class VcdCapture(Capture):
    def __init__(self, lines: Lines, rate: float | None) -> None:
        super().__init__(lines)
        self._tick = 0  # in femtoseconds
        self._sigrok = self._simulated = False
        stated = self._read_header()
        self._number_twins()
        if not self._channels:
            raise UserError("the VCD header names no channels; export it again with the pins")
        if not self._tick:
            raise UserError("the VCD header has no $timescale; add one, as '$timescale 1 ns $end'")
        if not self._choose_rate(rate, stated) and self._tick > _NS and not self._simulated:
            self.resolution_ns = -(-self._tick // _NS)
            self.timing = f"times taken as good to one tick, {format_value(self._tick / 1e15, 's')}"

    def _commands(self) -> Iterator[tuple[int, str, list[str]]]:
        """(line, keyword, words) for each command of the header."""
        keyword, words = "", list[str]()
        for number, line in self._lines:
            tokens = iter(line.split())
            for token in tokens:
                if not keyword:  # sigrok-cli prints remarks between commands
                    keyword, words = token.lower() if token[0] == "$" else "", []
                elif token.lower() != "$end":
                    if len(words) < _WORDS_KEPT:
                        words.append(token[: MAX_NAME + 1])
                elif keyword == "$enddefinitions":
                    self._lines.put_back(" ".join(tokens))
                    return
                else:
                    yield number, keyword, words
                    keyword = ""
        raise UserError("the VCD header has no $enddefinitions; export the capture again")

    def _read_header(self) -> float | None:
        """Return the sample rate, if there is one."""
        rate, scopes = None, [""]
        for number, keyword, words in self._commands():
            text = " ".join(words).lower()
            if keyword == "$timescale":
                scale = re.fullmatch(r"([1-9]\d{0,8})(?:\.0*)? ?([munpf]?s)", text)
                if not scale:
                    raise UserError(f"line {number}: {quote(text)} is not a timescale such as 1 ns")
                self._tick = int(scale[1]) * _FEMTO[scale[2]]
            elif keyword == "$scope":
                name = words[-1] if words else ""
                if len(scopes[-1] + name) > MAX_NAME:
                    raise UserError(f"line {number}: scopes named in over {MAX_NAME} characters")
                self._sigrok |= name.lower() == "libsigrok"
                self._simulated |= name == "leddrv"
                scopes.append("" if self._sigrok and len(scopes) == 1 else f"{scopes[-1]}{name}.")
            elif keyword == "$upscope" and len(scopes) > 1:
                scopes.pop()
            elif keyword == "$version":
                self._simulated |= bool(_SIMULATORS.search(text))
            elif keyword == "$var":
                self._declare(number, scopes[-1], words)
            elif keyword == "$comment" and "channels at " in text:
                rate = stated_rate(text.partition("channels at ")[2])
        return rate

    def _declare(self, number: int, scope: str, words: list[str]) -> None:
        if len(words) < 4 or not re.fullmatch(r"\d{1,9}", words[1]):
            raise UserError(f"line {number}: a $var needs a type, a size, a code and a name")
        name, bits = " ".join(words[3:]), range(int(words[1]))
        if span := _RANGE.search(name):
            name, left, right = name[: span.start()], int(span[1]), int(span[2])
            if abs(left - right) + 1 == len(bits):
                bits = range(right, left + 1) if left >= right else range(right, left - 1, -1)
        if words[0].lower() in _NOT_LOGIC:
            bits = range(0)
        self._add(Channel(scope + name.replace(" [", "["), words[2], bits))

    def blocks(self, probes: Sequence[Probe]) -> Iterator[Block]:
        return only_changes(self._rows(probes))

    def _rows(self, probes: Sequence[Probe]) -> Iterator[Block]:
        body = Body([channel.key for channel in self._channels], probes, self._tick, self._sigrok)
        for first, text in self._lines.pieces():
            block = None if self._lines.cut else body.at_once(text)
            yield block or body.word_by_word(first, text, self._lines.cut, self._bad_line)
        if body.in_comment:
            self.notes.append("The file ends inside a $comment.")
