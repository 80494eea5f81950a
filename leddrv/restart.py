"""The command behind `restart()`. Loaded on first use."""

from leddrv.limit import refit

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.sequencer import Sequencer


def restart(sequencer: "Sequencer") -> None:
    """Stop the chip, and tune its pins. The sequencer then starts it again, if the light is on."""
    request, chip = sequencer.request, sequencer.chip
    request.end_task()
    request.standby = False
    if not sequencer.closed:
        chip.stop()
        chip.hal.sleep_us(chip.wait_us(chip.output.period_ms))  # until the last pulse is over
        _tune(sequencer)


def _tune(sequencer: "Sequencer") -> None:
    sequencer.before_start = _tune  # if this fails, the next start tries again
    sequencer.chip.tune()
    refit(sequencer)
    sequencer.before_start = None
