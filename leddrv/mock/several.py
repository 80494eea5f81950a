"""Wiring with tuples of pins, which describes several chips of one kind."""

from leddrv.mock.models import model_class

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping
    from typing import Any


def tuples_in(chip: str, wiring: "Mapping[str, Any]") -> "list[str]":
    """The names of the pins, and of the DAC, that are given as a tuple or a list."""
    names = model_class(chip).pin_names() + ["dac"]
    return [name for name in names if isinstance(wiring.get(name), (tuple, list))]


def split_wiring(chip: str, wiring: "Mapping[str, Any]") -> "list[dict[str, Any]]":
    """One wiring for each chip. It has that chip's item of each tuple, and all else unchanged."""
    names = tuples_in(chip, wiring)
    counts = {len(wiring[name]) for name in names} or {1}
    if len(counts) > 1 or 0 in counts:
        given = ", ".join("%s has %d" % (name, len(wiring[name])) for name in names)
        raise ValueError("each tuple must have one pin for each chip, but " + given)
    chips = [dict(wiring) for _ in range(counts.pop())]
    for name in names:
        for one, pin in zip(chips, wiring[name]):
            one[name] = pin
    return chips


def map_pins(function: "Callable[[Any], Any]", given: object) -> "Any":
    """function(given), or for a tuple or a list, a tuple of its result for each item."""
    return tuple(map(function, given)) if isinstance(given, (tuple, list)) else function(given)
