"""Pin histories as a VCD file."""

import heapq
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from vcd import VCDWriter

from leddrv.host.charts.trace import Segment, edges
from leddrv.host.errors import UserError
from leddrv.host.outputs import replacing

_MAX_EDGES = 20_000_000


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
        names = [re.sub(r"[^!-~]", "_", name) for name in pins]
        wires = [writer.register_var("leddrv", name, "wire", size=1, init=0) for name in names]
        changes = (_changes(pin, index) for index, pin in enumerate(spans.values()))
        for time, index, level in heapq.merge(*changes, key=lambda change: change[0]):
            writer.change(wires[index], time // tick_ns, level)
        writer.close(end_ns // tick_ns)


def _spans(segments: Sequence[Segment], end_ns: int) -> Iterator[tuple[Segment, int]]:
    return zip(segments, [*(segment[0] for segment in segments[1:]), end_ns])


def _changes(spans: list[tuple[Segment, int]], index: int) -> Iterator[tuple[int, int, int]]:
    for segment, end in spans:
        for time, level in edges(segment, segment[0], end):
            yield time, index, level
