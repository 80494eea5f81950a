"""Keeps two lights whose pins share a PWM timer from upsetting each other."""

import sys

from machine import PWM, Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.hal.micropython.machine_pwm import MachinePWM

# Only a PWM's repr tells where it is. By port: what comes before its timer, and its channel.
MARKS = {
    "rp2": ("slice=", " channel="),
    "samd": ("device=", ", channel="),
    "mimxrt": (" module=", " channel="),
    "pyboard": ("TIM", "_CH"),
    "alif": ("channel=", " driver="),
}


def differ(hz: float, other_hz: float) -> bool:
    return abs(hz - other_hz) > hz / 1000


def conflict(line: "MachinePWM", other: "MachinePWM") -> ValueError:
    return ValueError(
        "%s shares its PWM timer with %s at %d Hz; use another pin"
        % (line.pin, other.pin, round(other.frequency))
    )


def place(pwm: object) -> "tuple[str, str]":
    """Its timer and its channel, on a port in MARKS."""
    before_timer, before_channel = MARKS[sys.platform]
    timer, rest = str(pwm).split(before_timer)[1].split(before_channel)
    if "QTMR" in str(pwm):  # mimxrt's other kind, whose channels each have a counter
        timer += rest[0]
    return timer, rest[0]


def open_beside(line: "MachinePWM", hz: int, **options: int) -> None:
    """Open a line untuned. Refuse to retune another light's timer, or to take its channel.

    options: for machine.PWM.
    """
    duties = [(other, other.pwm.duty_u16()) for other in line.lines.values()]
    if isinstance(line.pwm, Pin):
        line.pwm = PWM(line.pin, duty_u16=line.idle_duty, **options)
    for other, duty in duties:
        ours, theirs = place(line.pwm), place(other.pwm)
        if ours == theirs or (ours[0] == theirs[0] and differ(hz, other.frequency)):
            other.pwm.duty_u16(duty)
            raise conflict(line, other)
