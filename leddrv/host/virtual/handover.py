"""Finds the pins among a stand-in's arguments, since it must not get those of a chip."""

from collections.abc import Iterator
from typing import Any

from leddrv.host.virtual import catalog
from leddrv.host.virtual.bench import Bench
from leddrv.mock.wires import wire_of


def pin_count(options: dict[str, Any]) -> int:
    """How many pins in a row a PIO program takes, by `set_init=`, `out_pin_count=` and the like."""
    counts = [
        len(value) if isinstance(value, (tuple, list)) else value
        for name, value in options.items()
        if name.endswith("pin_count") or (name.endswith("_init") and type(value) in (tuple, list))
    ]
    return max([1, *counts])


def hand_over(
    bench: Bench,
    taker: str,
    args: tuple[Any, ...],
    options: dict[str, Any],
    in_a_row: int = 1,
    constructs: bool = False,
) -> None:
    """A pin object counts anywhere; a name or a number only where it cannot be mere data."""
    pins: list[Any] = []
    for place, value in enumerate(args):
        numbers = place == 0 and catalog.PIN_COMES_FIRST.fullmatch(taker)
        pins += _pins(bench, value, (str, int) if numbers else (str,) if constructs else ())
    if constructs:
        options = {**_default_pins(bench, taker, args, options), **options}
    for name, value in options.items():
        kinds = (str, int) if catalog.PIN_KEYWORD.fullmatch(name) else ()
        for pin in _pins(bench, value, kinds):
            pins.append(pin)
            first = bench.target.gpio(pin) if bench.target.facts else wire_of(pin)
            if isinstance(first, int) and (name.endswith("_base") or name.startswith("first_")):
                pins += [bench.find(first + step) for step in range(1, in_a_row)]
    for pin in pins:
        if pin is not None:
            bench.give_away(pin, taker)


def _default_pins(
    bench: Bench, taker: str, args: tuple[Any, ...], options: dict[str, Any]
) -> dict[str, Any]:
    if taker in catalog.BOARD_BUSES:
        return {"pins": catalog.BOARD_BUSES[taker]}
    number = args[0] if args else options.get("id")
    if bench.target.port and type(number) is int:
        return catalog.DEFAULT_PINS.get((bench.target.port, taker, number), {})
    return {}


def _pins(bench: Bench, value: Any, plain: tuple[type, ...]) -> Iterator[Any]:
    """plain: which of str and int stand for a pin here."""
    if type(value) in (list, tuple, set, dict):
        for item in value.values() if type(value) is dict else value:
            yield from _pins(bench, item, plain)
    elif type(value) in plain:
        if int in plain or not value.isdecimal():
            yield bench.find(value)
    elif (pin := getattr(value, "__dict__", {}).get("mock_pin")) is not None:
        is_bare = type(value).__name__ == "Pin" and not callable(value)  # CircuitPython's
        if is_bare and bench.reaches_a_chip(pin):
            bench.check_free(pin)  # the board's own refusal: nothing moves
        yield pin
