"""machine.PWM, after ports/rp2/machine_pwm.c."""

from typing import Any

from leddrv.host.virtual.modules.arguments import integer
from leddrv.host.virtual.modules.base import Simulated
from leddrv.host.virtual.modules.machine.pin import find
from leddrv.host.virtual.pwm import Channel

_RP2_LEAST_HZ = 8  # at 125 MHz


class PWM(Simulated):
    _line: Channel | None = None

    def __init__(self, dest: Any, freq: int | None = None, **options: Any) -> None:
        self.mock_pin = find(self.bench, dest)
        port = self.bench.target.port
        self._duty = 32768 if port == "esp32" else 0
        self._hz = {"esp32": 5000, None: 500}.get(port, 0)  # the others wait for a frequency
        self.init(freq, **options)

    def init(
        self,
        freq: int | None = None,
        *,
        duty_u16: int | None = None,
        duty_ns: int | None = None,
        duty: int | None = None,
        **others: Any,
    ) -> None:
        self._refuse(others)
        if duty is not None and self.bench.target.port not in ("esp32", None):
            raise TypeError("extra keyword arguments given")
        if duty_u16 is not None or duty_ns is not None or duty is not None:
            self._duty = 0
        if freq is not None or self._hz:
            self.freq(self._hz if freq is None else freq)
        for setter, value in (self.duty_u16, duty_u16), (self.duty_ns, duty_ns), (self.duty, duty):
            if value is not None:
                setter(value)

    def freq(self, hz: int | None = None) -> int | None:
        if hz is None:
            return round(self._line.hz) if self._line else self._hz
        if integer(hz) < _RP2_LEAST_HZ and self.bench.target.port == "rp2":
            raise ValueError("freq too small")
        if not 1 <= hz <= 60e6:
            raise ValueError(f"invalid frequency {hz!r}")
        self._hz = hz
        if self._line:
            self.bench.timers.retune(self._line, hz)
        else:
            self._line = self.bench.pwm(self.mock_pin, hz, self._duty == 65535)
            self._line.write(self._duty)
        return None

    def duty_u16(self, duty: int | None = None) -> int | None:
        if duty is None:
            return self._duty
        if integer(duty) > 65535 and self.bench.target.port == "rp2":
            duty = 65535
        if not 0 <= duty <= 65535:
            raise ValueError(f"duty must be from 0 to 65535, not {duty!r}")
        self._duty = duty
        if not self._line and duty:
            self.freq(self._hz or self._slice_hz())
        if self._line:
            self._line.write(duty)
        return None

    def _slice_hz(self) -> Any:
        """The frequency that another pin has given to this one's timer; None if none has."""
        timers = [timer for timer, _ in self.bench.target.pwm_places(self.mock_pin) or ()]
        running = self.bench.timers.running
        return next((c.hz for c in running if c.place and c.place[0] in timers), None)

    def duty_ns(self, ns: int | None = None) -> int | None:
        hz = self.freq()
        if not hz:
            self.bench.refuse("PWM.duty_ns() before a frequency")
        if ns is None:
            return round(self._duty / 65535 * 1e9 / hz)
        return self.duty_u16(min(65535, round(integer(ns) * hz / 1e9 * 65535)))

    def duty(self, duty: int | None = None) -> int | None:
        """esp32's older form, from 0 to 1023."""
        if self.bench.target.port not in ("esp32", None):
            raise AttributeError("'PWM' object has no attribute 'duty'")
        if duty is None:
            return self._duty >> 6
        return self.duty_u16(65535 if integer(duty) == 1023 else duty << 6)

    def deinit(self) -> None:
        if self._line and self.bench.target.port == "rp2":
            self._line.freeze()
            self.bench.timers.drop(self.mock_pin)
        elif self._line:
            self.bench.output(self.mock_pin, self.bench.dark_level(self.mock_pin))
        self._line = None
