"""What the commands know of BD6581GU.

Its balls are from the datasheet's Pin Assignment Table and Terminal processing, and its parts
from Layout and Selection of External Parts.
"""

from collections.abc import Mapping
from typing import Any

from leddrv.host.chips.pinout import (
    GROUND,
    LOGIC,
    OPEN,
    Link,
    Links,
    Part,
    Pinout,
    pin_numbers,
    resistor,
)
from leddrv.host.chips.profile import CircuitValue, Profile, Scene
from leddrv.mock.models.bd6581gu import CURRENT, BD6581GUModel

RISETH_OHM = (480 / CURRENT.high, 480 / CURRENT.low)


def _ties(options: Mapping[str, Any]) -> dict[str, str]:
    failsel = "VREG" if options["latch_faults"] else GROUND
    return {"RSTB": LOGIC, "PWMPOW": LOGIC, "PWMDRV": "VREG", "FAILSEL": failsel}


def _parts(options: Mapping[str, Any]) -> Links:
    fixed, starting = options["dac"] is None, options["dimming"] == "driver"
    return {
        "VBAT": [Link("3.3 to 22 V"), Link(GROUND, "capacitor", "10 µF, 25 V")],
        "VREG": [Link(GROUND, "capacitor", "1 µF, 10 V")],
        "ISETH": [resistor(options["riseth"])]
        if fixed
        else [resistor(24e3, "DAC"), resistor(470e3)],
        "ISETL": [Link(GROUND, "resistor", "6.2 to 560 kΩ") if starting else Link(OPEN)],
        "N.C.": [Link(OPEN)],
        "TEST": [Link(GROUND)],
        "GND": [Link(GROUND)],
    }


_STAGE = (
    Part("L", "4.7 µH", "VBAT", "Tr's drain", "close to VBAT's capacitor"),
    Part("Tr", "N-MOSFET, 60 V", "L (drain)", "RSENSE (source)", "gate to SW; 2.5 or 4 V drive"),
    Part("RSENSE", "just under 70 mV / coil peak", "Tr's source", GROUND, "at COUT's ground"),
    Part("SBD", "Schottky, 60 V", "Tr's drain", "VOUT", "conducts towards VOUT"),
    Part("COUT", "2.2 µF, 50 V", "VOUT", GROUND, "two for 6.8 µH, three for 10 µH"),
    Part("wire", "", "SENSP", "RSENSE's Tr end", "at the resistor, not at Tr"),
    Part("wire", "", "SENSN", "RSENSE's GND end", "a track of its own"),
    Part("wire", "", "VDET", "VOUT"),
    Part("LEDs", "up to 12 in series", "VOUT (anode)", "LEDn (cathode)", "ground each unused pin"),
)

PINOUT = Pinout(
    packages=("VCSP85H2",),
    numbers=pin_numbers("""
        RSTB: D1     | PWMPOW: C2 | PWMDRV: C5 | FAILSEL: D3 | VBAT: C1
        VREG: C3     | ISETH: B4  | ISETL: C4  | TEST: B3    | GND: B5, D2, D4
        N.C.: A2, B1 | SW: A3     | SENSP: A4  | SENSN: A5   | VDET: A1
        LED1: D5     | LED2: E5   | LED3: E4   | LED4: E3    | LED5: E2
        LED6: E1
    """),
    ties=_ties,
    parts=_parts,
    stage="figure 25 (driver dimming) or 27 (power dimming)",
    gates=("RSTB", "PWMPOW", "PWMDRV"),
    notes=(
        "No input may be above VBAT: a VBAT of 2.7 to 3.3 V needs a lower logic level.",
        "A string of LEDs may need 42 V at most.",
        "With a VBAT of 5.5 V or less, join VREG to VBAT.",
        "The capacitors are ceramic. "
        "Put none on ISETH or ISETL, and ground their resistors at a GND ball.",
    ),
    stage_parts=_STAGE,
    series_ohms=220,
    inverter_notes={
        "RSTB": "RSTB needs 2.25 V at up to 0.74 mA: its inverter must drive it high, "
        "and a transistor with a weak pull-up does not."
    },
)


PROFILE = Profile(
    model=BD6581GUModel,
    pinout=PINOUT,
    scene=Scene(
        pins=("rstb", "pwmpow", "pwmdrv", "failsel"),
        fault="overvoltage",
        fault_s=0.01,
        options={"dimming": "power", "latch_faults": True},
    ),
    circuit=(
        CircuitValue("riseth", "ohm", (1e3, 1e7), "resistor on ISETH (default 24k)"),
        CircuitValue("risetl", "ohm", (1e3, 1e7), "resistor on ISETL (default none)"),
    ),
)
