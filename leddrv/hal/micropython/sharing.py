"""Keeps two lights whose pins share a PWM timer from upsetting each other."""

from machine import PWM, Pin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.hal.micropython.machine_pwm import MachinePWM


def differ(hz: float, other_hz: float) -> bool:
    return abs(hz - other_hz) > hz / 1000


def conflict(line: "MachinePWM", other: "MachinePWM") -> ValueError:
    return ValueError(
        "%s shares its PWM timer with %s at %d Hz; use another pin"
        % (line.pin, other.pin, round(other.frequency))
    )


def field(pwm: object, name: str) -> "int | None":
    """A number from the repr, which is the only way to learn a PWM's timer and channel."""
    digits = str(pwm).partition(name + "=")[2][:2].rstrip(" ,)>")
    return int(digits) if digits else None


def open_beside(line: "MachinePWM", hz: int, timer: str, **options: int) -> None:
    """Open a line untuned. Refuse to retune another light's timer, or to take its channel.

    timer: the port's word for it. options: for machine.PWM.
    """
    duties = [(other, other.pwm.duty_u16()) for other in line.lines.values()]
    if isinstance(line.pwm, Pin):
        line.pwm = PWM(line.pin, duty_u16=line.idle_duty, **options)
    ours = field(line.pwm, timer)
    for other, duty in duties:
        if ours is not None and ours == field(other.pwm, timer):
            same_channel = field(line.pwm, "channel") == field(other.pwm, "channel")
            if same_channel or differ(hz, other.frequency):
                other.pwm.duty_u16(duty)
                raise conflict(line, other)
