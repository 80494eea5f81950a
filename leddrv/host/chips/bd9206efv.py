"""What the commands know of BD9206EFV.

Its pins are from the datasheet's Pin Descriptions, and its parts from the list for figure 19.
"""

from collections.abc import Mapping
from typing import Any

from leddrv.host.chips.pinout import GROUND, OPEN, Link, Links, Pinout, pin_numbers, resistor
from leddrv.host.chips.profile import CircuitValue, Findings, Profile, Scene
from leddrv.host.units import format_value
from leddrv.mock.models.bd9206efv import VREG_V, BD9206EFVModel, illegal_from_vreg

EXACT_VSET_HELP = "BD9206EFV's VSET has an exact source, and not a divider on VREG"
_LOWER_OHMS = 10e3  # our choice: the divider then draws under 0.5 mA of VREG's 10 mA
_E96_OHMS = [1000 * float(f"{10 ** (index / 96):.3g}") for index in range(2 * 96)]  # 1 to 97.6 k


def _source(vset: float) -> list[Link]:
    if illegal_from_vreg(vset):
        return [Link(f"an exact {format_value(vset, 'V', 5)}")]

    def gives(upper: float) -> float:
        return VREG_V[1] * _LOWER_OHMS / (_LOWER_OHMS + upper)

    # Two resistors of 1 % can move their ratio by just over 2 % either way.
    safe = (r for r in _E96_OHMS if not any(illegal_from_vreg(gives(r * k)) for k in (0.98, 1.021)))
    return [resistor(min(safe, key=lambda r: abs(gives(r) - vset)), "VREG"), resistor(_LOWER_OHMS)]


def _parts(options: Mapping[str, Any]) -> Links:
    return {
        "VCC": [Link("8 to 30 V"), Link(GROUND, "capacitor", "10 µF, 50 V")],
        "VREG": [Link(GROUND, "capacitor", "1 µF, 10 V")],
        "VSET": _source(options["vset"]) if options["dac"] is None else [Link("DAC")],
        **{f"LED{number}": [Link("Vo", "LEDs", "5 LEDs", "15 Ω")] for number in range(1, 7)},
        "N.C.": [Link(OPEN)],
        **{name: [Link(GROUND)] for name in ("TEST", "AGND", "PGND1", "PGND2", "FIN")},
    }


PINOUT = Pinout(
    packages=("HTSSOP-B20",),
    numbers=pin_numbers("""
        STBY: 2 | EN: 3    | VCC: 20   | VREG: 1   | VSET: 18       | TEST: 17
        AGND: 4 | PGND1: 5 | PGND2: 16 | FIN: back | N.C.: 9-12, 19 | LED1: 6
        LED2: 7 | LED3: 8  | LED4: 13  | LED5: 14  | LED6: 15
    """),
    ties=lambda options: {"STBY": "VCC", "EN": "VCC"},
    parts=_parts,
    stage="",
    gates=("STBY", "EN"),
    notes=(
        "Vo is the LEDs' supply: at most 28 V, and over 0.6 V more than a string and its resistor.",
        "The strings are the datasheet's example, for LEDs of 3.2 V and a Vo of 24 V. Fewer LEDs "
        "or a higher Vo can overheat the chip: `leddrv design bd9206efv` gives their resistor.",
        "3 V on VSET gives 30 mA, the absolute maximum: check it and the heat with leddrv design.",
        "VREG's capacitor is ceramic. Ground each unused LED pin.",
    ),
)


def _our_own_times(findings: Findings) -> list[str]:
    if not findings.advice:
        return []
    return [
        "The datasheet's text gives no least times. These are our choice, from the rise of "
        "the LED current and of the regulator; --regulator-ms sets the wait after STBY."
    ]


PROFILE = Profile(
    model=BD9206EFVModel,
    pinout=PINOUT,
    scene=Scene(pins=("stby", "en"), fault="overheat", fault_s=0.01),
    circuit=(
        CircuitValue("vset", "V", (0, 10), "voltage on VSET (default 2)", analog=True),
        CircuitValue(
            "vset_tolerance", "%", (0, 1), "of VSET: 6% for a divider on VREG (default 0)"
        ),
        CircuitValue(
            "regulator_ms",
            "ms",
            (0, 1e5),
            "least time from STBY to EN (default 1, as advice only)",
            default=BD9206EFVModel.REGULATOR_MS,
        ),
    ),
    last_notes=_our_own_times,
)
