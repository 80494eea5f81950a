"""What BD81A44's fault flags mean, and how long they take to show. For FaultMonitor."""

from leddrv.hal import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.bd81a44 import Converter
    from leddrv.sequencer import Sequencer

_SOFT_START_MS = const(310)  # with the largest legal capacitor on SS
_DETECT_CLOCKS = const(40_000)  # 32,770, and a fifth more: the datasheet's slowest case

FLAGS = ("FAIL1", "FAIL2")
_MEANINGS: "dict[tuple[str, ...], str]" = {
    (): "no fault is flagged",
    ("FAIL1",): "overvoltage or overcurrent; the converter pauses while it lasts",
    ("FAIL2",): "shorted LEDs, whose string is latched off, or an output that is shorted to ground "
    "or started too dim, which latches everything off",
    FLAGS: "an open string, which is latched off, or an LED pin shorted to ground, which latches "
    "everything off",
}


def meaning_of(flags: "tuple[str, ...]", both_wired: bool) -> str:
    """The raised flags in words. both_wired: each flag has a pin of its own."""
    if both_wired or not flags:
        return _MEANINGS[flags]
    if flags == FLAGS:  # they are on one pin
        return "; or ".join(_MEANINGS[each] for each in (("FAIL1",), ("FAIL2",), FLAGS))
    return _MEANINGS[flags] + "; or, if the unwired flag is raised too, " + _MEANINGS[FLAGS]


class Supervised:
    """One light, as its monitor sees it."""

    def __init__(self, sequencer: "Sequencer", chip: "Converter") -> None:
        self.sequencer = sequencer
        self.chip = chip
        self.start_up_ms = max(_SOFT_START_MS, chip.start_ms)  # no protection counts until then
        self.detection_ms = _DETECT_CLOCKS * 1000 / chip.osc_hz

    def may_be_short(self, flags: "tuple[str, ...]") -> bool:
        return "FAIL2" in flags

    def least_duty(self) -> float:
        """The duty now. Among several chips, that of the dimmest."""
        output, count = self.chip.output, self.chip.count
        return getattr(output, "least_duty", output.duty)(count) if count else 0.0
