"""What the commands know of BD81A44.

Its pins, in both packages, are from the datasheet's Pin Description and Table 1. Its parts are
from PCB Application Circuit and Selection of Components Externally Connected.
"""

from collections.abc import Mapping
from typing import Any

from leddrv.host.chips.pinout import GROUND, OPEN, Link, Links, Part, Pinout, pin_numbers, resistor
from leddrv.host.chips.profile import CircuitValue, Findings, Profile, Scene
from leddrv.mock.models.bd81a44 import BD81A44Model
from leddrv.mock.models.bd81a44_rules import CURRENT, RISET, RRT, START_DUTY

RISET_OHM, RRT_OHM = RISET.ends, RRT.ends
SAFE_RISET_OHM = (5000 / CURRENT.high, RISET.high)  # the least RISET is over the absolute maximum


def _ties(options: Mapping[str, Any]) -> dict[str, str]:
    return {
        "EN": GROUND,
        "PWM": "VREG",
        "FAIL1": OPEN,
        "FAIL2": OPEN,
        "LEDEN1": "VREG" if options["channels"] in (1, 3) else GROUND,
        "LEDEN2": "VREG" if options["channels"] in (1, 2) else GROUND,
        "SHDETEN": "VREG" if options["shdeten_level"] else GROUND,
        "SYNC": GROUND,
    }


def _parts(options: Mapping[str, Any]) -> Links:
    unused = range(int(options["channels"]) + 1, 5)
    return {
        "VCC": [Link("4.5 to 35 V"), Link(GROUND, "capacitor", "10 µF, 50 V")],
        "VREG": [Link(GROUND, "capacitor", "2.2 µF, 10 V")],
        "ISET": [resistor(options["riset"])],
        "RT": [resistor(options["rrt"])],
        "SS": [Link(GROUND, "capacitor", "0.1 µF, 16 V")],
        **{f"LED{string}": [Link(OPEN)] for string in unused},
        **{name: [Link(GROUND)] for name in ("GND", "PGND", "DGND", "EXP-PAD")},
    }


_DOWN, _UP = "buck, buck-boost", "boost, buck-boost"
_STAGE = (
    Part("fuse", "the current limit or more", "VCC", "RCS", "boost; within the parts' ratings"),
    Part("RCS", "under 0.17 V / peak current", "VCC", "CS", "in a boost, after the fuse"),
    Part("M1", "RSS070N05FRA", "CS (drain)", "SW (source)", f"{_DOWN}; gate straight to OUTH"),
    Part("D1", "RB050L-40DD", "SW", "DGND", _DOWN),
    Part("CBOOT", "0.1 µF, 16 V", "BOOT", "SW", _DOWN),
    Part("wire", "", "VDISC", "VOUT", _DOWN),
    Part("L1", "22 µH", "see the figure", "see the figure"),
    Part("M2", "RSS070N05FRA", "D2", "DGND", f"{_UP}; gate to OUTL"),
    Part("D2", "RB050L-40DD", "M2", "VOUT", _UP),
    Part("COUT", "four of 10 µF, 50 V", "VOUT", "DGND", "500 µF at most"),
    Part("ROVP2", "360 kΩ", "VOUT", "OVP"),
    Part("ROVP1", "20 kΩ", "OVP", GROUND),
    Part("RPC", "5.1 kΩ", "see figure 24", "see figure 24", "on COMP, with CPC"),
    Part("CPC", "0.01 µF, 50 V", "see figure 24", "see figure 24", "on COMP, with RPC"),
    Part("LEDs", "a string per pin", "VOUT (anode)", "LEDn (cathode)", "10 to 35 V, for this OVP"),
)

PINOUT = Pinout(
    packages=("VQFN28SV5050", "HTSSOP-B28"),
    numbers=pin_numbers("""
        EN: 17 / 27    | PWM: 26 / 8     | FAIL1: 27 / 9 | FAIL2: 28 / 10 | LEDEN1: 1 / 11
        LEDEN2: 2 / 12 | SHDETEN: 24 / 6 | SYNC: 23 / 5  | VCC: 19 / 1    | VREG: 16 / 26
        ISET: 8 / 18   | RT: 22 / 4      | GND: 25 / 7   | PGND: 9 / 19   | DGND: 11 / 21
        EXP-PAD: back  | SS: 20 / 2      | COMP: 21 / 3  | CS: 18 / 28    | BOOT: 15 / 25
        OUTH: 14 / 24  | SW: 13 / 23     | OUTL: 10 / 20 | VDISC: 12 / 22 | OVP: 7 / 17
        LED1: 3 / 13   | LED2: 4 / 14    | LED3: 5 / 15  | LED4: 6 / 16
    """),
    ties=_ties,
    parts=_parts,
    stage="figure 1 (buck-boost), 20 (boost) or 21 (buck)",
    gates=("EN",),
    straps=("LEDEN1", "LEDEN2", "SHDETEN"),
    pulsed_together=("PWM", "SYNC"),
    flags=("FAIL1", "FAIL2"),
    notes=(
        "Take from the figure which way the diodes and M2 go, and what a boost or a buck does "
        "with the pins that it does not use.",
        "The capacitors on VCC and VREG are ceramic, and go close to the chip. "
        "Put none on ISET or RT.",
        "Pin numbers are for BD81A44MUV-M / BD81A44EFV-M.",
    ),
    stage_parts=_STAGE,
)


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
    pinout=PINOUT,
    scene=Scene(pins=("en", "pwm", "fail1", "fail2"), fault="output_short", fault_s=0.2),
    circuit=(
        CircuitValue("riset", "ohm", (1e3, 1e7), "resistor on ISET (default 100k)"),
        CircuitValue("rrt", "ohm", (1e3, 1e6), "resistor on RT (default 27k)"),
        CircuitValue("css", "F", (1e-10, 1e-4), "soft-start capacitor (default 0.1u)"),
        CircuitValue(
            "discharge_ms", "ms", (0, 1e5), "time for the output to discharge (default 0)"
        ),
        CircuitValue(
            "start_duty",
            "%",
            (0, 1),
            "least duty at start-up, as 0.003 or 0.3%; give 0 for a buck or buck-boost"
            " (default from the datasheet's boost example)",
        ),
        CircuitValue(
            "start_ms", "ms", (1e-3, 1e5), "how long that duty is needed (default from --css)"
        ),
    ),
    flags_blind_ns=2_000_000,
    first_notes=_dim_start,
)
