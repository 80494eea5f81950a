"""What the commands know of BD1601MUV."""

from leddrv.host.design.bd1601muv import report
from leddrv.host.design.bd1601muv.pinout import PINOUT
from leddrv.host.profile import Design, Findings, Profile, Scene
from leddrv.mock.models.bd1601muv import BD1601MUVModel
from leddrv.mock.models.violation import format_value


def _missed_pulses(findings: Findings) -> list[str]:
    if findings.resolution_ns <= 50:
        return []
    sample = format_value(findings.resolution_ns / 1e9, "s")
    return [
        f"The chip counts pulses of 50 ns, but this capture can miss any under {sample}. "
        "The steps hold only if there are none."
    ]


PROFILE = Profile(
    model=BD1601MUVModel,
    design=Design(report.SUMMARY, report.EXAMPLES, report.OPTIONS, report.fill),
    pinout=PINOUT,
    scene=Scene(pins=("en",), fault="undervoltage", fault_s=0.01),
    last_notes=_missed_pulses,
)
