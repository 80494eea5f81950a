"""What the commands know of BD9206EFV."""

from leddrv.host.design.bd9206efv import report
from leddrv.host.design.bd9206efv.pinout import PINOUT
from leddrv.host.profile import CircuitValue, Design, Findings, Profile, Scene
from leddrv.mock.models.bd9206efv import BD9206EFVModel


def _our_own_times(findings: Findings) -> list[str]:
    if not findings.advice:
        return []
    return [
        "The datasheet's text gives no least times. These are our choice, from the rise of "
        "the LED current and of the regulator; --regulator-ms sets the wait after STBY."
    ]


PROFILE = Profile(
    model=BD9206EFVModel,
    design=Design(report.SUMMARY, report.EXAMPLES, report.OPTIONS, report.fill),
    pinout=PINOUT,
    scene=Scene(pins=("stby", "en"), fault="overheat", fault_s=0.01),
    circuit=(
        CircuitValue("vset", "V", (0, 10), "voltage on VSET (default 2)", analog=True),
        CircuitValue("regulator_ms", "ms", (0, 1e5), "least time from STBY to EN (default 1)"),
    ),
    last_notes=_our_own_times,
)
