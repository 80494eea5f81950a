"""Tries a chip's wiring on the simulator's bench, so that both come to the same verdict."""

from collections.abc import Mapping
from typing import Any

import leddrv
from leddrv.host.virtual.bench import Bench
from leddrv.mock.models import model_class
from leddrv.mock.several import map_pins, split_wiring


def try_out(
    part: str, given: Mapping[str, Any], board: str | None, exact_vset: bool = False
) -> tuple[list[str], list[str]]:
    """The rules that are broken when a driver switches its chips on and off, and the warnings.

    Raises `ValueError` or `TypeError` for options that the driver or the board refuses.
    """
    bench, options = Bench({}, board, exact_vset), dict(given)
    if options.get("dac") is not None:
        options["dac"] = map_pins(lambda _: bench.dac(), options["dac"])
    names = model_class(part).pin_names()
    pins = [chip.get(name) for chip in split_wiring(part, options) for name in names]
    models = bench.meet(part, options)
    warnings = list(bench.warnings)
    with getattr(leddrv, part)(**options | {"hal": bench}) as light:
        if all(pin is None or type(pin) in (str, int) for pin in pins):  # the model sees no other
            light.on()
    broken = dict.fromkeys(found.describe() for model in models for found in model.violations)
    advice = dict.fromkeys(found.describe() for model in models for found in model.advice)
    return list(broken), [*warnings, *advice]
