"""PWM on the ports other than rp2."""

import sys

import machine
from machine import PWM, Pin

from leddrv.hal import const
from leddrv.hal.counters import is_nrf, resolution
from leddrv.hal.micropython.machine_pwm import MachinePWM
from leddrv.hal.micropython.sharing import MARKS, conflict, differ, open_beside, place
from leddrv.hal.rounding import round_duty

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_IS_NRF = is_nrf()
_SHORTEST_LOW_US = const(50)  # that all the chips accept: BD6581GU needs the longest

_samd_options: "dict[Any, dict[str, int]]" = {}  # by pin: its timer, or the port picks another
_nrf_pwms: "dict[Any, Any]" = {}  # by pin: the port never frees a PWM module


class Timer(MachinePWM):
    def _start(self, hz: int) -> None:
        others = [(other, other.pwm.freq()) for other in self.lines.values()]
        retuning = self.frequency
        if sys.platform == "samd" or (others and sys.platform in MARKS):
            open_beside(self, hz, **_samd_options.get(self.pin, {}))
            if sys.platform == "samd":
                _samd_options[self.pin] = {"device": int(place(self.pwm)[0])}
        elif isinstance(self.pwm, Pin):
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
        self.steps, self.error_us, self.solid = resolution(self.frequency, self._fastest_hz())
        self.duty_per_step = self._grain = 65536 // self.steps

    def _open(self, hz: int) -> None:
        pin = self.pin
        if sys.platform == "esp32" and sys.implementation.version[:2] < (1, 26):
            # A channel starts at 50 % whatever is asked. Hold the pad low until that has passed.
            pin.init(Pin.OUT, value=0, hold=True)
            try:
                self.pwm = PWM(pin, freq=hz, duty_u16=0)
                self._sleep_us(2_000_000 // hz)
            finally:
                pin.init(hold=False)
        else:
            self.pwm = _nrf_pwms.get(pin) or PWM(pin, freq=hz, duty_u16=self.idle_duty)
            if _IS_NRF:
                _nrf_pwms[pin] = self.pwm

    def _fastest_hz(self) -> float:
        if "lightsleep" in str(self.pwm):  # esp32 then counts on its RC oscillator
            return 7e6
        try:
            clocks: Any = machine.freq()
        except (AttributeError, NotImplementedError):  # zephyr has none, and nrf's only raises
            return 1e9
        return float(min(clocks) if isinstance(clocks, tuple) else clocks)  # stm32 lists its buses

    def write(self, duty: int) -> None:
        duty = round_duty(duty, self._grain)  # these ports truncate
        if _IS_NRF and self.pwm.duty_u16() == 65535:
            # Each write stops this PWM at the end of a period, and starts it again. The pin is low
            # in between, and after a steady high no other low joins it, so it must be long enough.
            if duty == 65535:
                return
            self.pwm.deinit()
            self._sleep_us(_SHORTEST_LOW_US)
        self.pwm.duty_u16(duty)

    def _stop(self) -> None:
        if sys.platform in MARKS:
            ours = place(self.pwm)
            for other in self.lines.values():
                theirs = place(other.pwm)
                if ours == theirs or (ours[0] == theirs[0] and sys.platform == "mimxrt"):
                    return  # deinit() would stop that light too
        self.pwm.deinit()
