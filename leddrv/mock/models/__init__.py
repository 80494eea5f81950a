"""A model of each chip. MODELS is the one list of the chips, which the commands read too."""

from leddrv.mock.models.base import Model
from leddrv.mock.models.bd81a44 import BD81A44Model
from leddrv.mock.models.bd1601muv import BD1601MUVModel
from leddrv.mock.models.bd6581gu import BD6581GUModel
from leddrv.mock.models.bd9206efv import BD9206EFVModel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

MODELS: "tuple[type[Model], ...]" = (BD1601MUVModel, BD6581GUModel, BD9206EFVModel, BD81A44Model)


def model_class(chip: str) -> "type[Model]":
    """The class that models a chip, whose name may be in either case."""
    for model in MODELS:
        if model.PART == str(chip).upper():
            return model
    names = ", ".join(model.PART.lower() for model in MODELS)
    raise ValueError("chip must be one of %s, not %r" % (names, chip))


def make_model(
    chip: str,
    pins: "dict[str, bool | None]",
    assumed: "Iterable[str]" = (),
    **circuit: "float | None",
) -> Model:
    """A model to feed with edges from elsewhere than mock pins.

    chip: its name, such as "bd81a44".
    pins: None for each input that is wired, True or False for one that is tied high or low.
    assumed: the tied inputs whose level is only a guess. They are never grounds for a violation.
    circuit: the parts around the chip, as its model's class takes them, such as riset=100_000.
    """
    model = model_class(chip)
    for name, value in circuit.items():
        if value is not None and not isinstance(value, (int, float)):
            raise TypeError("%s is no pin of %s, and %r is not a number" % (name, chip, value))
        if value is not None and not (value > 0 or (value == 0 and name in model.MAY_BE_ZERO)):
            raise ValueError("%s cannot be %r" % (name, value))
    made = model(pins, **circuit)
    made.assume(assumed)
    return made
