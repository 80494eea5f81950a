"""What every effect is to its runner."""

from leddrv.hal import const
from leddrv.task import Task

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.sequencer import Sequencer

LONGEST_S = const(31_536_000)  # a year


class Shape(Task):
    """A level that is a function of the time since it began, for `length_ms`."""

    def __init__(self, sequencer: "Sequencer", length_ms: float) -> None:
        super().__init__(sequencer)
        self.length_ms = length_ms

    def show(self, ms: int) -> None:
        """Give the light the level that is due at this time."""
        raise NotImplementedError

    def finish(self) -> None:
        """A command: its time is up, so want the level that it ends on."""
        self.wind_up()
