"""A tuple of pins in the place of one, for several chips. Loaded only when there is one."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from leddrv.hal.pins import Pins


class Group:
    """Adds each pin of a tuple to the light, under a name such as "en[0]", and opens them all."""

    def __init__(self, pins: "Pins", name: str, given: "Sequence[object]", kind: str) -> None:
        if not given or any(type(pin) in (tuple, list) for pin in given):
            raise ValueError("%s must be a pin or a tuple of pins, not %r" % (name, given))
        for other, opener in pins.openers.items():
            if isinstance(opener, Group) and len(opener.names) != len(given):
                raise ValueError(
                    "%s has %d pins and %s has %d; give one for each chip, or one pin for all"
                    % (other, len(opener.names), name, len(given))
                )
        self._pins = pins
        self._kind = kind
        self.names: list[str] = ["%s[%d]" % (name, index) for index in range(len(given))]
        for member, pin in zip(self.names, given):
            pins.add(member, pin, kind)

    def _open(self, given: object, *args: object) -> "Lines":
        return Lines([self._pins.open(member, self._kind, *args) for member in self.names])

    output = input = pwm = _open


class Lines:
    """Open lines that act as one."""

    def __init__(self, members: "list[Any]") -> None:
        self.members = members

    def close(self) -> None:
        pass  # Pins closes each of them

    def write(self, level: int) -> None:
        """Write every line, even if one fails."""
        failure = None
        for line in self.members:
            try:
                line.write(level)
            except Exception as error:
                failure = error
        if failure:
            raise failure

    def read(self) -> int:
        """Low if any line is low, as open-drain flags that are wired together would be."""
        return all(line.read() for line in self.members)
