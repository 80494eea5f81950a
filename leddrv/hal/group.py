"""A tuple of pins in the place of one, for several chips. Loaded only when there is one."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any


def member_names(name: str, given: "Sequence[object]", groups: "dict[str, Any]") -> "list[str]":
    """Check a tuple of pins against the light's other tuples, and name each of its members."""
    if not given or any(type(pin) in (tuple, list) for pin in given):
        raise ValueError("%s must be a pin or a tuple of pins, not %r" % (name, given))
    for other, pins in groups.items():
        if len(pins) != len(given):
            raise ValueError(
                "%s has %d pins and %s has %d; give one for each chip, or a single pin for all"
                % (other, len(pins), name, len(given))
            )
    return ["%s[%d]" % (name, index) for index in range(len(given))]


class Group:
    """Open lines that act as one."""

    def __init__(self, members: "list[Any]") -> None:
        self.members = members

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
