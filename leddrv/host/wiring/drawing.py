"""A plan as a picture: processor, chip and power stage from left to right, with no crossing.

Each pin has a row of its own. y falls from 0, and each step returns the next free y.
"""

import textwrap
from collections.abc import Sequence
from pathlib import Path

import matplotlib
import schemdraw
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from schemdraw import elements, logic

from leddrv.host.chips.pinout import ANODES, GROUND, LOGIC, OPEN, Link, Links
from leddrv.host.wiring.plan import INVERTER, Plan, Wire

# x, in units of half an inch
_BOARD_LEFT, _BOARD_RIGHT = 0.0, 3.4
_NEAR_PULL, _INVERTER, _FAR_PULL = 5.1, 7.3, 8.7
_SERIES_LEFT, _SERIES_RIGHT, _JOIN = 8.1, 9.7, 10.1
_CHIP_LEFT, _CHIP_RIGHT = 11.6, 15.2
_FORK, _LEDS, _RAIL, _RIGHT = 17.1, 18.9, 21.1, 22.6
_COLUMNS = (0.0, 1.8, 6.6, 9.8, 13.2)  # of the power stage's parts
# y
_ROW, _PART_ROW, _STAGE_ROW, _TEXT_ROW, _PULL = 1.0, 1.35, 0.6, 0.45, 1.2
_NOTE_LETTERS = 140  # that fit in a line
_INCHES = 0.5
_NUMBER = "#0550ae"
_LONGEST_NAME = 18  # that fits in the processor's box
_STYLE = {
    "font.sans-serif": ["DejaVu Sans", "Arial", "Helvetica"],
    "svg.fonttype": "none",  # labels stay text
    "svg.hashsalt": "leddrv",  # the same plan gives the same file
    "text.parse_math": False,
}


def draw(plans: Sequence[Plan], path: Path) -> None:
    """Write the picture, with one chip below another, in the format of the path's ending."""
    with matplotlib.rc_context(_STYLE):  # type: ignore[arg-type]
        figure = Figure()
        axes = figure.add_axes((0, 0, 1, 1))
        bottom = 2.0
        for plan in plans:
            bottom = _Sheet(plan, axes).fill(bottom - 2.0, with_notes=plan is plans[-1])
        left, right, top = _BOARD_LEFT - 0.4, _RIGHT + 0.4, 2.0
        axes.set(xlim=(left, right), ylim=(bottom, top))
        axes.set_axis_off()
        figure.set_size_inches((right - left) * _INCHES, (top - bottom) * _INCHES)
        undated = {"Date": None, "Creator": None} if path.suffix.lower() == ".svg" else None
        figure.savefig(path, dpi=110, facecolor="white", metadata=undated)


class _Sheet:
    def __init__(self, plan: Plan, axes: Axes) -> None:
        self._plan = plan
        self._axes = axes
        self._drawing = schemdraw.Drawing(canvas=axes, show=False, lw=1.3)

    def fill(self, top: float, with_notes: bool) -> float:
        plan, processor = self._plan, self._plan.processor
        y = top
        if LOGIC in plan.supplies:
            self._board_pin(LOGIC, y)
            self._line((_BOARD_RIGHT, y), (_NEAR_PULL, y))
            self._end(LOGIC, _NEAR_PULL, y)
            y -= _ROW
        for wire in plan.wires:
            y = self._wire(wire, y)
        self._board_pin(GROUND, y)
        self._line((_BOARD_RIGHT, y), (_NEAR_PULL, y))
        self._end(GROUND, _NEAR_PULL, y)
        title = textwrap.fill(processor.title, 21, break_on_hyphens=False)
        self._box(_BOARD_LEFT, _BOARD_RIGHT, top + 0.6, y - 0.6, "#eef6ee")
        self._text(title, _BOARD_RIGHT / 2, top + 0.8, size=11, valign="bottom")

        ties_end, parts_end = self._ties(plan.ties, y), self._parts(plan.parts, top)
        bottom = min(ties_end, self._stage(parts_end) if plan.stage else parts_end + 0.4, y - 0.6)
        self._box(_CHIP_LEFT, _CHIP_RIGHT, top + 0.6, bottom, "#fff8e5")
        middle = (_CHIP_LEFT + _CHIP_RIGHT) / 2
        self._text(plan.name, middle, top + 1.5, size=13)
        self._text(" / ".join(plan.pinout.packages), middle, top + 0.95, color=_NUMBER)
        y = bottom - 0.7
        if with_notes:
            if plan.stage:
                y = self._stage_table(self._notes(plan.stage_notes, y) - 0.2) - 0.3
            y = self._notes(plan.notes, y)
        self._drawing.draw(show=False)
        return y

    def _notes(self, notes: list[str], y: float) -> float:
        for note in notes:
            for line in textwrap.wrap(note.replace("`", '"'), _NOTE_LETTERS):
                self._text(line, _BOARD_LEFT, y, "left")
                y -= _TEXT_ROW
        return y

    def _stage_table(self, y: float) -> float:
        for index, row in enumerate(self._plan.stage_table):
            for cell, x in zip(row, _COLUMNS):
                self._text(cell, x, y, "left", color="black" if index else _NUMBER)
            y -= _TEXT_ROW
        return y

    def _wire(self, wire: Wire, y: float) -> float:
        pulled_up = wire.pull is not None and wire.pull.to != GROUND
        if pulled_up:
            y -= _PULL
        self._board_pin(wire.gpio, y, "TX" if wire.serial else "")
        x = self._inverter(y, wire.flag) if wire.inverted else _BOARD_RIGHT
        if wire.series:
            self._line((x, y), (_SERIES_LEFT, y))
            self._part("resistor", wire.series, _SERIES_LEFT, _SERIES_RIGHT, y)
            x = _SERIES_RIGHT
        self._line((x, y), (_CHIP_LEFT, y))
        if wire.pull:
            self._pull(wire.pull, _FAR_PULL if wire.flag else _NEAR_PULL, y, pulled_up)
        if wire.far_pull:
            self._pull(wire.far_pull, _FAR_PULL, y, up=False)
        self._chip_pin(wire.pins[0], y, left=True)
        below = y - _ROW
        for name in wire.pins[1:]:
            self._dot(_JOIN, y)
            self._line((_JOIN, y), (_JOIN, below), (_CHIP_LEFT, below))
            self._chip_pin(name, below, left=True)
            below -= _ROW
        hangs_down = wire.inverted or (wire.pull and not pulled_up)
        return min(below, y - _PULL - _ROW) if hangs_down else below

    def _inverter(self, y: float, leftwards: bool) -> float:
        """With the line to it and its supply. Returns the x at which it ends."""
        ends = [(_INVERTER - 0.7, y), (_INVERTER + 0.7, y)]
        self._line((_BOARD_RIGHT, y), ends[0])
        self._drawing.add(logic.Not().endpoints(*(ends[::-1] if leftwards else ends)))
        self._line((_INVERTER, y + 0.2), (_INVERTER, y + _PULL))
        self._supply(LOGIC, _INVERTER, y + _PULL)
        self._line((_INVERTER, y - 0.2), (_INVERTER, y - 0.5))
        self._end(GROUND, _INVERTER, y - 0.5)
        self._text(INVERTER, _INVERTER - 0.35, y - 0.85, "right")
        return ends[1][0]

    def _supply(self, name: str, x: float, y: float) -> None:
        self._line((x - 0.25, y), (x + 0.25, y))
        self._text(name, x, y + 0.25)

    def _pull(self, pull: Link, x: float, y: float, up: bool) -> None:
        end = y + _PULL if up else y - _PULL
        self._dot(x, y)
        self._drawing.add(elements.Resistor().scale(0.7).endpoints((x, y), (x, end)))
        self._text(pull.value, x + 0.35, (y + end) / 2 + (0.15 if up else 0), "left")
        if up:
            self._supply(pull.to, x, end)
        else:
            self._end(GROUND, x, end)

    def _ties(self, ties: Links, y: float) -> float:
        for name, (link,) in ties.items():
            self._chip_pin(name, y, left=True)
            self._line((_SERIES_RIGHT, y), (_CHIP_LEFT, y))
            if link.part:
                self._part(link.part, link.value, _SERIES_LEFT, _SERIES_RIGHT, y)
            self._end(link.to, _SERIES_LEFT if link.part else _SERIES_RIGHT, y, left=True)
            y -= _ROW
        return y + _ROW - 0.6

    def _parts(self, parts: Links, y: float) -> float:
        rows: dict[str, float] = {}
        anodes: list[float] = []  # the rows that end on the LEDs' supply
        for name, links in parts.items():
            rows[name] = y
            self._chip_pin(name, y, left=False)
            self._line((_CHIP_RIGHT, y), (_FORK, y))
            if len(links) > 1:
                self._dot(_FORK, y)
                self._line((_FORK, y), (_FORK, y - _PART_ROW * (len(links) - 1)))
            for link in links:
                if link.part == "LEDs" or link.to == ANODES:
                    self._to_anodes(link, y, anodes)
                    anodes.append(y)
                elif link.part == "capacitor" and link.to in parts:
                    if link.to in rows:  # at the second of its two pins
                        self._flying(link, rows[link.to], y)
                else:
                    self._link(link, y)
                y -= _ROW if link.to == OPEN else _PART_ROW
        for row in anodes[1:-1]:
            self._dot(_RAIL, row)
        return y

    def _link(self, link: Link, y: float) -> None:
        end = _FORK + (2.8 if link.part else 0.5)
        if link.part:
            self._part(link.part, link.value, _FORK, end, y)
        else:
            self._line((_FORK, y), (end, y))
        self._end(link.to, end, y)

    def _part(self, kind: str, value: str, left: float, right: float, y: float) -> None:
        symbol = {"resistor": elements.Resistor, "capacitor": elements.Capacitor}[kind]
        self._drawing.add(symbol().scale(0.8).endpoints((left, y), (right, y)))
        self._text(value, (left + right) / 2, y + 0.42)

    def _flying(self, link: Link, top: float, bottom: float) -> None:
        self._drawing.add(elements.Capacitor().scale(0.8).endpoints((_FORK, top), (_FORK, bottom)))
        self._text(link.value, _FORK + 0.4, (top + bottom) / 2, "left")

    def _to_anodes(self, link: Link, y: float, above: list[float]) -> None:
        """A row that ends on the rail. The first is the rail's source: a pin, or else a tag."""
        if link.series:
            self._part("resistor", link.series, _FORK, _LEDS, y)
        else:
            self._line((_FORK, y), (_LEDS, y))
        if link.part:
            self._drawing.add(elements.LED().scale(0.7).endpoints((_RAIL, y), (_LEDS, y)))
            self._text(link.value, (_LEDS + _RAIL) / 2, y + 0.42)
        else:
            self._line((_LEDS, y), (_RAIL, y))
        if above:
            self._line((_RAIL, above[-1]), (_RAIL, y))
        elif link.part:
            self._dot(_RAIL, y)
            self._line((_RAIL, y), (_RAIL + 0.4, y))
            self._end(link.to, _RAIL + 0.4, y)

    def _stage(self, y: float) -> float:
        y -= 0.2
        top = y + 0.5
        for name in self._plan.stage:
            self._chip_pin(name, y, left=False)
            self._line((_CHIP_RIGHT, y), (_FORK, y))
            y -= _STAGE_ROW
        self._box(_FORK, _RIGHT, top, y, "#f1f3f5")
        x, middle = (_FORK + _RIGHT) / 2, (top + y) / 2
        self._text("Power stage", x, middle + 0.3, size=13)
        self._text("its parts are listed below", x, middle - 0.3)
        return y

    def _end(self, to: str, x: float, y: float, left: bool = False) -> None:
        """What a line ends in: the ground sign, a cross, or a tag with the name of a supply."""
        way = -1 if left else 1
        if to == GROUND:
            self._drawing.add(elements.Ground().scale(0.7).right().at((x, y)))
        elif to == OPEN:
            self._drawing.add(elements.NoConnect().right().at((x, y)))
            self._text(to, x + way * 0.3, y, "right" if left else "left")
        else:
            width = 0.8 + 0.17 * len(to)
            self._drawing.add(elements.Tag(width=width).theta(180 if left else 0).at((x, y)))
            self._text(to, x + way * (width / 2 + 0.1), y)

    def _board_pin(self, name: str, y: float, shown: str = "") -> None:
        shown = shown or (name if len(name) <= _LONGEST_NAME else "…" + name[2 - _LONGEST_NAME :])
        self._text(shown, _BOARD_RIGHT - 0.15, y, "right")
        place = self._plan.processor.header_pin(name)
        self._text(place, _BOARD_RIGHT + 0.15, y + 0.22, "left", color=_NUMBER)

    def _chip_pin(self, name: str, y: float, left: bool) -> None:
        x, way = (_CHIP_LEFT, -1) if left else (_CHIP_RIGHT, 1)
        inner, outer = ("left", "right") if left else ("right", "left")
        self._text(name, x - way * 0.15, y, inner)
        self._text(self._plan.pinout.numbers[name], x + way * 0.15, y + 0.22, outer, color=_NUMBER)

    def _box(self, left: float, right: float, top: float, bottom: float, fill: str) -> None:
        box = elements.Rect((left, bottom), (right, top), fill=fill)
        self._drawing.add(box.right().at((0, 0)).zorder(0))

    def _line(self, *points: tuple[float, float]) -> None:
        for start, end in zip(points, points[1:]):
            self._drawing.add(elements.Line().endpoints(start, end))

    def _dot(self, x: float, y: float) -> None:
        self._drawing.add(elements.Dot().at((x, y)))

    def _text(
        self,
        text: str,
        x: float,
        y: float,
        halign: str = "center",
        valign: str = "center_baseline",
        size: float = 10,
        color: str = "black",
    ) -> None:
        self._axes.text(x, y, text, ha=halign, va=valign, fontsize=size, color=color)
