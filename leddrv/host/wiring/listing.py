"""A plan as a list of wires."""

from leddrv.host.wiring.plan import Plan, Wire


def wire_list(plan: Plan) -> str:
    """A row for each of the chip's pins, then the notes."""
    processor, numbers = plan.processor, plan.pinout.numbers
    goes_to = {name: _describe(plan, wire, name) for wire in plan.wires for name in wire.pins}
    for name, links in (plan.ties | plan.parts).items():
        goes_to[name] = "; ".join(map(str, links))
    goes_to |= dict.fromkeys(plan.stage, "power stage")
    rows = [("Pin", "Number", "Goes to")]
    rows += [(name, numbers[name], text) for name, text in goes_to.items()]
    width = max(len(number) for _, number, _ in rows)

    board = ", ".join(filter(None, [processor.title, processor.runtime]))
    lines = [f"{plan.part} ({' / '.join(plan.pinout.packages)}) and {board}", ""]
    lines += [f"{name:8} {number:{width}}  {text}" for name, number, text in rows]
    supplies = " and ".join(_on_header(plan, name) for name in plan.supplies)
    lines += [
        "",
        f"From the processor, also wire {supplies}.",
        f"The power stage is the {plan.pinout.stage}: see `{plan.design_command}`.",
        *plan.notes,
    ]
    return "\n".join(lines).replace("Ω", "Ohm").replace("µ", "u")  # for any console


def _on_header(plan: Plan, name: str) -> str:
    place = plan.processor.header_pin(name)
    return f"{name} ({place})" if place else name


def _describe(plan: Plan, wire: Wire, name: str) -> str:
    text = _on_header(plan, wire.gpio) + (" through an inverter" if wire.inverted else "")
    if name != wire.pins[0]:
        return f"{text}; joined to {wire.pins[0]}"
    if wire.pull and wire.inverted:
        return f"{text}; {wire.pull} on the {'chip' if wire.flag else 'processor'}'s side"
    return f"{text}; {wire.pull}" if wire.pull else text
