"""Puts the drivers that a script constructs on the bench, and watches for misspelt properties."""

import difflib
import functools
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import product
from typing import Any
from unittest.mock import patch

import leddrv
from leddrv.hal.dac import dac_bits, dac_writer
from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.circuit import PARTS
from leddrv.host.virtual.modules.base import BarePin
from leddrv.host.virtual.tracebacks import is_the_scripts
from leddrv.mock.models import model_class
from leddrv.mock.several import map_pins, split_wiring


@contextmanager
def drivers_on(bench: Bench) -> Iterator[None]:
    drivers = {part: getattr(leddrv, part) for part in PARTS}
    with ExitStack() as stack:
        for part, driver in drivers.items():
            wrapped = _with_model(bench, part, driver.__init__)
            stack.enter_context(patch.object(driver, "__init__", wrapped))
        for kind in (*drivers.values(), leddrv.FaultMonitor, leddrv.MCP4725):
            checked = _spell_checked(bench, kind, kind.__setattr__)
            stack.enter_context(patch.object(kind, "__setattr__", checked))
        yield


def _spell_checked(bench: Bench, kind: type, store: Callable[..., None]) -> Callable[..., None]:
    names = [name for name in dir(kind) if not name.startswith("_")]

    def checked(self: object, name: str, value: object) -> None:
        if not (name.startswith("_") or name in vars(self) or hasattr(type(self), name)):
            caller = sys._getframe(1)  # noqa: SLF001 (documented, despite its name)
            meant = difflib.get_close_matches(name.lower(), names, 1, cutoff=0.8)
            if meant and is_the_scripts(caller.f_code.co_filename):
                bench.warn(
                    f"{caller.f_code.co_filename}:{caller.f_lineno}: {kind.__name__} has no {name},"
                    f" so setting it does nothing; did you mean {meant[0]}?"
                )
        store(self, name, value)

    return checked


def _with_model(bench: Bench, part: str, construct: Callable[..., None]) -> Callable[..., None]:
    """Wrap a driver's constructor, so that it lands on the bench with a model behind it."""

    @functools.wraps(construct)
    def wrapper(light: Any, *args: Any, **arguments: Any) -> None:
        if arguments.get("hal") is None:
            named = {name: map_pins(_named, value) for name, value in arguments.items()}
            # A dry run first, so that the driver, and not the model, explains a bad argument.
            with suppress(_Refusal):
                construct(object.__new__(type(light)), *args, **{**named, "hal": _Refusal()})
            if bench.is_circuitpython:
                for chip, name in product(split_wiring(part, named), model_class(part).pin_names()):
                    if type(chip.get(name)) in (str, int):  # an object has its pin already
                        bench.check_free(bench.find(chip[name]))
            models = bench.meet(part, arguments)
            if arguments.get("dac") is not None:
                tee = functools.partial(_Tee, bench, arguments["dac_reference_v"])
                named["dac"] = map_pins(tee, arguments["dac"])
                for model, chip in zip(models, split_wiring(part, named)):
                    chip["dac"].seen.connect(model)
            arguments = {**named, "hal": bench}
        with warnings.catch_warnings():  # the driver's become the run's
            warnings.simplefilter("always", UserWarning)
            warnings.showwarning = lambda message, *_, **__: bench.warn(str(message))
            construct(light, *args, **arguments)

    return wrapper


def _named(value: object) -> object:
    return value.mock_pin if isinstance(value, BarePin) else value


class _Refusal(Exception):
    """A back end that ends a constructor at its first look at a pin."""

    def find(self, *args: Any) -> None:
        raise self

    takes = find


class _Tee:
    """Passes a DAC's values on to `seen` as well, which the models are joined to."""

    def __init__(self, bench: Bench, reference_v: float, dac: Any) -> None:
        self.seen = bench.dac(reference_v, bits=16)
        self._writers = dac_writer(dac), dac_writer(self.seen)
        self.bits = dac_bits(dac)

    def _set(self, value: int) -> None:
        for write in self._writers:
            write(value)

    value = property(None, _set)
