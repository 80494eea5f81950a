"""One light's background work: its effect, and its fault monitors."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from leddrv.sequencer import Sequencer

    HasWork = Callable[[], bool | None]  # None once it will never have any again


class _Work:
    failing = False

    def __init__(self, step: "Callable[[], object]", has_work: "HasWork") -> None:
        self.step = step
        self.has_work = has_work


class Background:
    """The back end's timer or thread calls step() once a frame, but only while there is work."""

    def __init__(self, sequencer: "Sequencer") -> None:
        self.ticker = sequencer.chip.hal.ticker()
        self._sequencer = sequencer
        self._work: list[_Work] = []

    def add(self, step: "Callable[[], object]", has_work: "HasWork") -> None:
        """A command: have step() called once a frame in which has_work() is true."""
        self._work.append(_Work(step, has_work))
        self.ticker.adjust()

    def review(self) -> None:
        """Called with the lock held, after each command. It allocates only when work has ended."""
        wanted = False
        for work in self._work:
            has_work = work.has_work()
            if has_work is None:
                rest = self._work[:]  # a copy, because step() may be going through the list
                rest.remove(work)
                self._work = rest
            elif has_work:
                wanted = True
        self.ticker.want(self, wanted)

    def step(self) -> None:
        """Do the work. No caller can catch an error, so print it, but only the first in a row."""
        for work in self._work:
            try:
                if work.has_work():
                    work.step()
                work.failing = False
            except Exception as error:
                if not work.failing:
                    self.ticker.report(error)
                work.failing = True

    def abort(self) -> None:
        self._sequencer.run(self._sequencer.abort)


def background_of(sequencer: "Sequencer") -> Background:
    """The light's one Background, which is made on first use."""
    made = sequencer.background or Background(sequencer)
    sequencer.background = sequencer.background or made  # a callback may have made one meanwhile
    return sequencer.background
