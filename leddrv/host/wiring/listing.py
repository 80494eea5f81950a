"""A plan as a list of wires."""

from collections.abc import Sequence

from leddrv.host.chips.pinout import LOGIC
from leddrv.host.wiring.plan import Plan, Wire


def wire_list(plans: Sequence[Plan]) -> str:
    """A row for each pin of each chip, then the power stage's parts, then the notes."""
    first, last = plans[0], plans[-1]
    lines = [line for plan in plans for line in _pin_table(plan)]
    if last.stage:
        lines += [*last.stage_notes, *_table(last.stage_table), ""]
    supplies = " and ".join(_on_header(first, name) for name in first.supplies)
    lines += [f"From the processor, also wire {supplies}.", *last.notes]
    return _plain("\n".join(lines))


def _pin_table(plan: Plan) -> list[str]:
    processor, numbers = plan.processor, plan.pinout.numbers
    goes_to = {name: _describe(plan, wire, name) for wire in plan.wires for name in wire.pins}
    for name, links in (plan.ties | plan.parts).items():
        goes_to[name] = "; ".join(map(str, links))
    goes_to |= dict.fromkeys(plan.stage, "power stage")
    rows = [("Pin", "Number", "Goes to")]
    rows += [(name, numbers[name], text) for name, text in goes_to.items()]

    board = ", ".join(filter(None, [processor.title, processor.runtime]))
    title = f"{plan.name} ({' / '.join(plan.pinout.packages)}) and {board}"
    return [title, "", *_table([(f"{name:7}", number, text) for name, number, text in rows]), ""]


def _plain(text: str) -> str:
    """For any console."""
    return text.replace("Ω", "Ohm").replace("µ", "u")


def _table(rows: Sequence[Sequence[str]]) -> list[str]:
    cells = [[_plain(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]


def _on_header(plan: Plan, name: str) -> str:
    place = plan.processor.header_pin(name)
    return f"{name} ({place})" if place else name


def _describe(plan: Plan, wire: Wire, name: str) -> str:
    text = ("TX of " if wire.serial else "") + _on_header(plan, wire.gpio)
    steps = [f"an inverter on {LOGIC}" if wire.inverted else "", wire.series]
    if any(steps):
        text += " through " + ", then ".join(filter(None, steps))
    if name != wire.pins[0]:
        return f"{text}; joined to {wire.pins[0]}"
    if wire.shared_with:
        text += f"; shared with {wire.shared_with}"
    if wire.pull:
        side = f" on the {'chip' if wire.flag else 'processor'}'s side" if any(steps) else ""
        text += f"; {wire.pull}{side}"
    return f"{text}; {wire.far_pull} on the chip's side" if wire.far_pull else text
