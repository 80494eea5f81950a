"""Chooses the pulse engine on MicroPython."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from leddrv.hal.contract import PulseTrain

# From the top down, since programs count up from 0; but 4 and 8 late, since wireless wants them.
_MACHINES = (7, 6, 5, 3, 2, 1, 0, 11, 10, 9, 4, 8)


def open_pulses(
    pin: "Any",
    low_max_us: int,
    engine: "str | None",
    phase_ns: int,
    state_machine: "int | None",
    idle: int,
) -> "PulseTrain":
    if sys.platform == "rp2" and engine in (None, "pio"):
        from leddrv.hal.micropython.pio import PIO

        out_of_reach: list[int] = []  # RP2350B's blocks see only 32 of its GPIOs at a time
        for index in _MACHINES if state_machine is None else (state_machine,):
            if index // 4 in out_of_reach:
                continue
            try:
                return PIO(pin, phase_ns, index, idle)
            except (ValueError, OSError) as cause:
                if state_machine is not None:  # MicroPython has no `raise from`
                    raise ValueError("state_machine %d cannot be used: %s" % (index, cause))  # noqa: B904
                if "gpio_base" in str(cause):
                    out_of_reach.append(index // 4)
        if engine and out_of_reach:
            raise RuntimeError("%s is out of PIO's reach; set rp2.PIO(n).gpio_base()" % pin)
        if engine:
            raise RuntimeError("engine 'pio' finds no free state machine; use engine='bitbang'")
    elif engine not in (None, "bitbang"):
        raise ValueError("engine %r is not available for this pin on this board" % engine)
    from leddrv.hal.micropython.bitbang import BitBang

    return BitBang(pin, low_max_us, idle)
