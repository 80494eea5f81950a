"""BD81A44's pins in both packages, from the datasheet's Pin Description and Table 1."""

from collections.abc import Mapping
from typing import Any

from leddrv.host.pinout import GROUND, OPEN, Link, Links, Pinout, resistor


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
        "VCC": [Link("4.5 to 35 V"), Link(GROUND, "capacitor")],
        "VREG": [Link(GROUND, "capacitor", "2.2 µF")],
        "ISET": [resistor(options["riset"])],
        "RT": [resistor(options["rrt"])],
        **{f"LED{string}": [Link(OPEN)] for string in unused},
        **{name: [Link(GROUND)] for name in ("GND", "PGND", "DGND", "EXP-PAD")},
    }


PINOUT = Pinout(
    packages=("VQFN28SV5050", "HTSSOP-B28"),
    numbers={
        "EN": "17 / 27",
        "PWM": "26 / 8",
        "FAIL1": "27 / 9",
        "FAIL2": "28 / 10",
        "LEDEN1": "1 / 11",
        "LEDEN2": "2 / 12",
        "SHDETEN": "24 / 6",
        "SYNC": "23 / 5",
        "VCC": "19 / 1",
        "VREG": "16 / 26",
        "ISET": "8 / 18",
        "RT": "22 / 4",
        "GND": "25 / 7",
        "PGND": "9 / 19",
        "DGND": "11 / 21",
        "EXP-PAD": "back",
        "SS": "20 / 2",
        "COMP": "21 / 3",
        "CS": "18 / 28",
        "BOOT": "15 / 25",
        "OUTH": "14 / 24",
        "SW": "13 / 23",
        "OUTL": "10 / 20",
        "VDISC": "12 / 22",
        "OVP": "7 / 17",
        "LED1": "3 / 13",
        "LED2": "4 / 14",
        "LED3": "5 / 15",
        "LED4": "6 / 16",
    },
    ties=_ties,
    parts=_parts,
    stage="converter and LEDs",
    gates=("EN",),
    straps=("LEDEN1", "LEDEN2", "SHDETEN"),
    flags=("FAIL1", "FAIL2"),
    notes=("Pin numbers are for BD81A44MUV-M / BD81A44EFV-M.",),
)
