"""What the commands know of BD6581GU."""

from leddrv.host.design.bd6581gu import report
from leddrv.host.design.bd6581gu.pinout import PINOUT
from leddrv.host.profile import CircuitValue, Design, Profile, Scene
from leddrv.mock.models.bd6581gu import BD6581GUModel

PROFILE = Profile(
    model=BD6581GUModel,
    design=Design(report.SUMMARY, report.EXAMPLES, report.OPTIONS, report.fill),
    pinout=PINOUT,
    scene=Scene(
        pins=("rstb", "pwmpow", "pwmdrv", "failsel"),
        fault="overvoltage",
        fault_s=0.01,
        options={"dimming": "power", "latch_faults": True},
    ),
    circuit=(
        CircuitValue(
            "riseth",
            "ohm",
            (1e3, 1e7),
            "resistor on ISETH (default 24k)",
            datasheet=report.RISETH_OHM,
        ),
        CircuitValue("risetl", "ohm", (1e3, 1e7), "resistor on ISETL (default none)"),
    ),
)
