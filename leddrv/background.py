"""Runs effects and the fault monitor behind the user's program."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from leddrv.sequencer import Sequencer

FRAME_MS = 20


def keep_calling(sequencer: "Sequencer", step: "Callable[[], bool]") -> None:
    """Have step() called once a frame, until it returns False.

    Nobody is there to catch its errors, so the first of each run of them is printed.
    """
    ticker = sequencer.ticker = sequencer.ticker or sequencer.hal.ticker()
    failing = False

    def job() -> bool:
        nonlocal failing
        try:
            again = step()
        except Exception as error:
            if not failing:
                ticker.report(error)
            failing = True
            return True
        failing = False
        return again

    ticker.start(job, FRAME_MS)
