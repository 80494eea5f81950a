"""Which channel of a capture is which pin of the chip."""

from leddrv.host.check.readers.base import Capture, Probe
from leddrv.host.errors import UserError
from leddrv.mock import Model

_TIES = {"high": True, "low": False}


def given_pins(options: list[str], model: type[Model]) -> dict[str, str]:
    """What each --pin says: the name of a channel, or high or low."""
    given: dict[str, str] = {}
    for option in options:
        name, _, channel = (part.strip() for part in option.partition("="))
        pin = name.lower()
        if not channel:
            raise UserError(f"--pin takes NAME=CHANNEL, such as en=D1, not {option!r}")
        if pin not in model.pin_names():
            known = ", ".join(model.pin_names())
            raise UserError(f"{model.PART} has no pin {name!r}; it has {known}")
        if pin in given:
            raise UserError(f"--pin {pin} is given twice")
        given[pin] = channel
    return given


def wire(capture: Capture, model: type[Model], given: dict[str, str]) -> dict[str, Probe | bool]:
    """Each input's channel or tied level, then each output that has a channel."""
    wiring: dict[str, Probe | bool] = {}
    usual = dict(model.INPUTS)
    named = {
        pin: capture.find(name)
        for pin, name in given.items()
        if name.lower() not in _TIES or capture.matches(name)
    }
    taken = {probe[1:] for probe in named.values()}
    for pin in model.pin_names():
        if pin in named:
            wiring[pin] = named[pin]
        elif pin in given:
            if pin not in usual:
                raise UserError(f"{pin.upper()} is an output of the chip, and cannot be tied")
            wiring[pin] = _TIES[given[pin].lower()]
        else:
            found = capture.matches(f"{model.PART}.{pin}") or capture.matches(pin)
            found = [probe for probe in found if probe[1:] not in taken]
            if len(found) > 1:
                raise UserError(
                    f"{len(found)} channels are named {pin}; "
                    f"choose one, as in --pin {pin}={found[0].name}"
                )
            if found or pin in usual:
                wiring[pin] = found[0] if found else bool(usual[pin])
    if not any(isinstance(wiring[pin], Probe) for pin in usual):
        raise UserError(
            f"say which channel is which pin, as in --pin {model.INPUTS[0][0]}=CHANNEL; "
            f"the channels are: {capture.listing()}"
        )
    return wiring
