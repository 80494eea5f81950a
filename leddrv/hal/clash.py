"""What happens when a pin is already in use. Loaded only then."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.hal.pins import Pins


def join_or_refuse(pins: "Pins", name: str, given: object, pin: object) -> None:
    """The same light has this pin already, which is allowed only for the names of `may_join`."""
    other = next(each for each in pins.wired if pins.wired[each] == pin)
    if name not in pins.may_join or other not in pins.may_join:
        raise ValueError(
            "%s: pin %r is given twice; if it is joined to %s, pass just one of them"
            % (name, given, other)
        )
    first = pins.may_join[0]  # which may have come second, as a board's dicts have no order
    pins.wired[first] = pins.wired.pop(other)
    pins.openers[first] = pins.openers.pop(other)
    pins.joined = True


def warn_of_other_light(name: str, given: object) -> None:
    message = (
        "%s: another open light drives pin %r, so each will upset the other; for chips that share "
        "a pin, make one light with tuples of pins, such as pwm=(12, 2)" % (name, given)
    )
    try:
        from warnings import warn
    except ImportError:  # MicroPython has no such module
        print("Warning:", message)
    else:
        warn(message)  # noqa: B028 (CircuitPython's takes no stacklevel)
