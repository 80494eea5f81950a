"""PWM that starts high on rp2, for a pin behind an inverter."""

from machine import PWM, Pin

from leddrv.hal.micropython.machine_pwm import Slice
from leddrv.hal.micropython.sharing import place


class HighSlice(Slice):
    """A slice that has no frequency yet is low, so it gets one before it gets the pin."""

    def _start(self, hz: int) -> None:
        if isinstance(self.pwm, Pin) and not self._is_shared():
            self.pwm = PWM(self.pin, freq=hz, duty_u16=self.idle_duty)
        super()._start(hz)

    def _is_shared(self) -> bool:
        """Whether another light may be on this slice, whose frequency must then stay."""
        name = str(self.pin).split(",")[0]  # "Pin(GPIO8, mode=...)"
        if not name.startswith("Pin(GPIO"):
            return True
        gpio = int(name[8:])
        ours = gpio // 2 % 8 if gpio < 32 else 8 + gpio // 2 % 4
        return any(int(place(other.pwm)[0]) == ours for other in self.lines.values())
