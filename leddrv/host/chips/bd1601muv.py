"""What the commands know of BD1601MUV.

Its pins are from the datasheet's Pin Descriptions and Application Parts Selection Method.
"""

from collections.abc import Mapping
from typing import Any

from leddrv.host.chips.pinout import ANODES, GROUND, OPEN, Link, Links, Pinout, pin_numbers
from leddrv.host.chips.profile import Findings, Profile, Scene
from leddrv.mock.models.bd1601muv import BD1601MUVModel
from leddrv.mock.models.violation import format_value


def _parts(options: Mapping[str, Any]) -> Links:
    return {
        "VBAT": [Link("3.3 to 5.5 V"), Link(GROUND, "capacitor", "1 µF, 10 V (CIN)")],
        "C1P": [Link("C1N", "capacitor", "1 µF, 10 V (C1)")],
        "C1N": [Link("C1P", "capacitor", "1 µF, 10 V (C1)")],
        "C2P": [Link("C2N", "capacitor", "1 µF, 10 V (C2)")],
        "C2N": [Link("C2P", "capacitor", "1 µF, 10 V (C2)")],
        "VOUT": [Link(ANODES), Link(GROUND, "capacitor", "1 µF, 10 V (COUT)")],
        **{f"LED{number}": [Link("VOUT", "LEDs", "one LED")] for number in range(1, 5)},
        "NC": [Link(OPEN)],
        "GND": [Link(GROUND)],
    }


PINOUT = Pinout(
    packages=("VQFN016V3030",),
    numbers=pin_numbers("""
        EN: 3    | VBAT: 7  | GND: 4, 12 | NC: 1, 2, 5 | C1P: 8
        C1N: 9   | C2P: 11  | C2N: 10    | VOUT: 6     | LED1: 13
        LED2: 14 | LED3: 15 | LED4: 16
    """),
    ties=lambda options: {"EN": GROUND},
    parts=_parts,
    stage="",
    gates=("EN",),
    gate_ohms=100e3,
    notes=(
        "EN must never be above VBAT: a VBAT of 2.7 to 3.3 V needs a lower logic level.",
        "The four capacitors are ceramic, and go close to the chip.",
        "Each LED gets up to 30 mA: for one that takes less, set max_step.",
    ),
)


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
    pinout=PINOUT,
    scene=Scene(pins=("en",), fault="undervoltage", fault_s=0.01),
    last_notes=_missed_pulses,
)
