"""What the commands know of BD81A44."""

from leddrv.host.design.bd81a44 import options, report
from leddrv.host.design.bd81a44.pinout import PINOUT
from leddrv.host.profile import CircuitValue, Design, Findings, Profile, Scene
from leddrv.mock.models.bd81a44 import BD81A44Model
from leddrv.mock.models.bd81a44_rules import START_DUTY


def _dim_start(findings: Findings) -> list[str]:
    found = findings.broken + findings.undecided
    if "start_duty" in findings.circuit or START_DUTY.text not in found:
        return []
    return [
        "A boost circuit that starts this dim can latch a false short. The limit is that of "
        "the datasheet's example: give your own as --start-duty, or --start-duty 0 for buck "
        "and buck-boost."
    ]


PROFILE = Profile(
    model=BD81A44Model,
    design=Design(report.SUMMARY, report.EXAMPLES, options.OPTIONS, report.fill),
    pinout=PINOUT,
    scene=Scene(pins=("en", "pwm", "fail1", "fail2"), fault="output_short", fault_s=0.2),
    circuit=(
        CircuitValue(
            "riset",
            "ohm",
            (1e3, 1e7),
            "resistor on ISET (default 100k)",
            datasheet=report.SAFE_RISET_OHM,
        ),
        CircuitValue(
            "rrt", "ohm", (1e3, 1e6), "resistor on RT (default 27k)", datasheet=report.RRT_OHM
        ),
        CircuitValue("css", "F", (1e-10, 1e-4), "soft-start capacitor (default 0.1u)"),
        CircuitValue(
            "discharge_ms", "ms", (0, 1e5), "time for the output to discharge (default 0)"
        ),
        CircuitValue(
            "start_duty", "%", (0, 1), "least duty at start-up, as 0.003 or 0.3%; 0: no boost"
        ),
        CircuitValue(
            "start_ms", "ms", (1e-3, 1e5), "how long that duty is needed (default from --css)"
        ),
    ),
    flags_blind_ns=2_000_000,
    first_notes=_dim_start,
)
