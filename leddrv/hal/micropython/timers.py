"""PWM on the ports other than rp2."""

import sys

from machine import PWM, Pin

from leddrv.hal.counters import resolution
from leddrv.hal.micropython.machine_pwm import MachinePWM
from leddrv.hal.micropython.sharing import conflict, differ, field, open_beside

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_samd_options: "dict[Any, dict[str, int]]" = {}  # by pin: its timer, or the port picks another
_nrf_pwms: "dict[Any, Any]" = {}  # by pin: the port never frees a PWM module


class Timer(MachinePWM):
    def _start(self, hz: int) -> None:
        others = [(other, other.pwm.freq()) for other in self.lines.values()]
        retuning = self.frequency
        self._open(hz)
        pwm = self.pwm
        pwm.duty_u16(self.idle_duty)  # some ports drop the constructor's duty
        if retuning or differ(hz, pwm.freq()):  # some ports report the request, not the truth
            pwm.freq(hz)
        for other, before in others:
            now = other.pwm.freq()
            if now != before and differ(other.frequency, now):
                other.pwm.freq(other.frequency)
                raise conflict(self, other)
        self.frequency = pwm.freq()
        if abs(self.frequency - hz) > hz * 0.03:  # esp8266 stops at 1 kHz without a word
            raise ValueError("frequency is %d, but this PWM runs at %d Hz" % (hz, self.frequency))
        self.steps, self.error_us, self.solid = resolution(self.frequency)
        self.duty_per_step = self._grain = 65536 // self.steps

    def _open(self, hz: int) -> None:
        pin = self.pin
        if sys.platform == "samd":
            open_beside(self, hz, "device", **_samd_options.get(pin, {}))
            device = field(self.pwm, "device")
            _samd_options[pin] = {} if device is None else {"device": device}
        elif isinstance(self.pwm, Pin):
            self.pwm = _nrf_pwms.get(pin) or PWM(
                pin, freq=hz, duty_u16=self.idle_duty
            )  # esp32's default is 50 %
            if sys.platform == "nrf":
                _nrf_pwms[pin] = self.pwm

    def write(self, duty: int) -> None:
        grain = self._grain  # these ports truncate, so round first
        self.pwm.duty_u16(min(65535, (duty + grain // 2) // grain * grain))

    def _stop(self) -> None:
        if sys.platform != "mimxrt" or not self.lines:  # there, another light may share the timer
            self.pwm.deinit()
