"""What BD81A44's fault flags mean, and how long they take to show. Loaded on first use."""

from leddrv.hal import const
from leddrv.hal.lines import TIED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.bd81a44 import Converter

_FLAGS_MS = const(2)  # our choice: the flags mean nothing this soon after EN rises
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


def raised_flags(chip: "Converter") -> "tuple[str, ...]":
    if chip.fail1 is TIED and chip.fail2 is TIED:
        raise RuntimeError("faults needs a fail1 or fail2 pin")
    starts = chip.starts
    if not chip.awake or chip.wait_us(_FLAGS_MS):
        return ()
    flags: tuple[str, ...] = () if chip.fail1.read() else ("FAIL1",)
    flags += () if chip.fail2.read() else ("FAIL2",)
    return flags if chip.awake and chip.starts == starts else ()  # a callback may have restarted it


def meaning_of(flags: "tuple[str, ...]", both_wired: bool) -> str:
    """The raised flags in words. both_wired: each flag has a pin of its own."""
    if both_wired or not flags:
        return _MEANINGS[flags]
    if flags == FLAGS:  # they are on one pin
        return "; or ".join(_MEANINGS[each] for each in (("FAIL1",), ("FAIL2",), FLAGS))
    return _MEANINGS[flags] + "; or, if the unwired flag is raised too, " + _MEANINGS[FLAGS]


class Supervised:
    """One chip, as its monitor sees it."""

    def __init__(self, chip: "Converter") -> None:
        self.chip = chip
        self.both_wired = chip.fail1 is not chip.fail2 and TIED not in (chip.fail1, chip.fail2)
        self.start_up_ms = max(_SOFT_START_MS, chip.start_ms)  # no protection counts until then
        self.detection_ms = _DETECT_CLOCKS * 1000 / chip.osc_hz

    def may_be_short(self, flags: "tuple[str, ...]") -> bool:
        return "FAIL2" in flags

    def least_duty(self) -> float:
        """The duty now. Among several chips, that of the dimmest."""
        output, count = self.chip.output, self.chip.given_count
        return getattr(output, "least_duty", output.duty)(count) if count else 0.0
