"""Pin histories as a VCD file."""

import heapq
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from vcd import VCDWriter

from leddrv.host.charts.trace import Segment, edges
from leddrv.host.errors import UserError
from leddrv.host.outputs import replacing

_MAX_EDGES = 20_000_000
_SPELT_OUT = str.maketrans({"ß": "ss", "µ": "u", "Ω": "Ohm", "ø": "o", "æ": "ae"})


def write_vcd(path: Path, pins: Mapping[str, Sequence[Segment]], end_ns: int) -> None:
    spans = {name: list(_spans(segments, end_ns)) for name, segments in pins.items()}
    count = sum(2 * (end - s[0]) // s[2] for pin in spans.values() for s, end in pin if s[2] > 1)
    if count > _MAX_EDGES:
        raise UserError(f"{path} would hold {count:,} edges, over {_MAX_EDGES:,}; lower --seconds")
    # PulseView makes a sample of every tick, so a longer run gets a coarser one. The chips' least
    # times are multiples of these ticks, or far below any engine's, so rounding down breaks none.
    tick_ns = 1 if end_ns <= 10**8 else 10 if end_ns <= 10**9 else 100
    with replacing(path) as draft, draft.open("w", encoding="ascii") as file:
        writer = VCDWriter(file, timescale=f"{tick_ns} ns", date="")
        names = _wire_names(pins)
        wires = [writer.register_var("leddrv", name, "wire", size=1, init=0) for name in names]
        changes = (_changes(pin, index) for index, pin in enumerate(spans.values()))
        for time, index, level in heapq.merge(*changes, key=lambda change: change[0]):
            writer.change(wires[index], time // tick_ns, level)
        writer.close(end_ns // tick_ns)


def _wire_names(pins: Iterable[str]) -> list[str]:
    """Distinct names in plain ASCII, where `$` starts a keyword and `[` a bit's index."""
    spelt = {pin: _in_ascii(pin) for pin in pins}
    taken = {name for pin, name in spelt.items() if name == pin}  # these stay as they are
    names = []
    for pin, plain in spelt.items():
        name, number = plain, 1
        while name != pin and name in taken:
            number += 1
            name = f"{plain}_{number}"
        taken.add(name)
        names.append(name)
    return names


def _in_ascii(name: str) -> str:
    """Größe gives Grosse, $end gives _end, and a letter with no Latin form its code point."""
    letters = unicodedata.normalize("NFKD", name.translate(_SPELT_OUT))
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    coded = "".join(letter if letter.isascii() else f"u{ord(letter):04X}" for letter in bare)
    return re.sub(r"[^!-~]|[$\[\]\\]", "_", coded) or "_"


def _spans(segments: Sequence[Segment], end_ns: int) -> Iterator[tuple[Segment, int]]:
    return zip(segments, [*(segment[0] for segment in segments[1:]), end_ns])


def _changes(spans: list[tuple[Segment, int]], index: int) -> Iterator[tuple[int, int, int]]:
    for segment, end in spans:
        for time, level in edges(segment, segment[0], end):
            yield time, index, level
