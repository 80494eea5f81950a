"""BD9206EFV's pins, from the datasheet's Pin Descriptions."""

from collections.abc import Mapping
from typing import Any

from leddrv.host.pinout import GROUND, OPEN, Link, Links, Pinout, resistor

_VREG_V = 5.0
_LOWER_OHMS = 10e3  # our choice: the divider then draws under 0.5 mA of VREG's 10 mA


def _parts(options: Mapping[str, Any]) -> Links:
    upper_ohms = _LOWER_OHMS * (_VREG_V / options["vset"] - 1)
    divider = [resistor(upper_ohms, "VREG"), resistor(_LOWER_OHMS)]
    return {
        "VCC": [Link("8 to 30 V"), Link(GROUND, "capacitor", "10 µF")],
        "VREG": [Link(GROUND, "capacitor", "1 µF")],
        "VSET": divider if options["dac"] is None else [Link("DAC")],
        "N.C.": [Link(OPEN)],
        **{name: [Link(GROUND)] for name in ("TEST", "AGND", "PGND1", "PGND2", "FIN")},
    }


PINOUT = Pinout(
    packages=("HTSSOP-B20",),
    numbers={
        "STBY": "2",
        "EN": "3",
        "VCC": "20",
        "VREG": "1",
        "VSET": "18",
        "TEST": "17",
        "AGND": "4",
        "PGND1": "5",
        "PGND2": "16",
        "FIN": "back",
        "N.C.": "9-12, 19",
        "LED1": "6",
        "LED2": "7",
        "LED3": "8",
        "LED4": "13",
        "LED5": "14",
        "LED6": "15",
    },
    ties=lambda options: {"STBY": "VCC", "EN": "VCC"},
    parts=_parts,
    stage="LEDs and their supply",
    gates=("STBY", "EN"),
    notes=("30 mA a string is the absolute maximum: check VSET's tolerance with leddrv design.",),
)
