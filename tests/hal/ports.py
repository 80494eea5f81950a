"""Stand-ins for ports that cannot be run here, with their real signatures and their real quirks.

Each puts the runtime's modules in place over mock pins, and returns leddrv's real back end.
"""

import importlib
import math
import sys
import time
from dataclasses import dataclass
from types import SimpleNamespace


@dataclass
class Port:
    runtime: str
    platform: str
    counts: object  # frequency -> counts in a period
    compare: object  # (16-bit duty, counts) -> counts high
    chip: str = ""
    first_duty: int = 0  # what a PWM constructor without a duty starts at
    max_hz: int = 10**7  # beyond which the port clamps without a word
    one_timer: bool = False  # pins share their frequency
    modules: int = 99  # PWM objects that can be made before a reset


def _ledc(most_bits):
    return lambda hz: 2 ** min(most_bits, int(math.log2(80e6 / hz)))


def _divided(clock, most, dividers):
    return lambda hz: next(int(clock / d / hz) for d in dividers if clock / d / hz < most)


def _shift(duty, counts):
    return duty * counts >> 16


def _shift_or_solid(duty, counts):
    return counts if duty == 65535 else _shift(duty, counts)


def _scale(duty, counts):
    return duty * counts // 65535


def _round(duty, counts):
    return round(duty * counts / 65535)


def _scale_to_top(duty, counts):
    return duty * (counts - 1) // 65535


_NRF = _divided(16e6, 32768, (1, 2, 4, 8, 16))
_SAMD = _divided(120e6, 65536, (1, 2, 4, 8, 16, 64))
MP, CP = "micropython", "circuitpython"
PORTS = {
    "mp-esp32": Port(MP, "esp32", _ledc(16), _shift_or_solid, "ESP32", first_duty=32768),
    "mp-esp32s3": Port(MP, "esp32", _ledc(13), _shift_or_solid, "ESP32S3", first_duty=32768),
    "mp-esp8266": Port(MP, "esp8266", lambda hz: 1023, _scale, max_hz=1000, one_timer=True),
    "mp-nrf": Port(MP, "nrf", _NRF, _scale, modules=4),
    "mp-samd": Port(MP, "samd", _SAMD, _scale, one_timer=True),
    "mp-stm32": Port(MP, "pyboard", _divided(84e6, 65536, range(1, 99)), _round, one_timer=True),
    "cp-espressif": Port(CP, "Espressif", _ledc(13), _shift),
    "cp-samd51": Port(CP, "MicroChip SAMD51", _SAMD, _scale_to_top),
    "cp-same51": Port(CP, "MicroChip SAME51", _SAMD, _scale_to_top),
    "cp-nordic": Port(CP, "nRF52840", _NRF, _scale),
}


def install(name, hal, monkeypatch):
    port = PORTS[name]
    monkeypatch.setattr(sys, "platform", port.platform)
    monkeypatch.setattr(sys.implementation, "_machine", f"board with {port.chip}", raising=False)
    modules = (_micropython if port.runtime == MP else _circuitpython)(port, hal)
    for module, members in modules.items():
        monkeypatch.setitem(sys.modules, module, SimpleNamespace(**members))
    for module in list(sys.modules):
        if module.startswith(f"leddrv.hal.{port.runtime}"):
            del sys.modules[module]
    backend = importlib.import_module(f"leddrv.hal.{port.runtime}")
    importlib.import_module(f"leddrv.hal.{port.runtime}.bitbang")
    sys.modules["time"] = time  # leddrv has taken its stand-in; pytest needs the real one
    return backend


def _wave(port, hal, gpio, hz):
    line = hal.pwm(gpio, hz)
    line.steps = port.counts(hz)
    return line


def _micropython(port, hal):
    made, running, masked = [], [], []

    class Pin:
        IN, OUT, PULL_UP = 0, 1, 2

        def __init__(self, id):
            if not isinstance(id, int):
                raise ValueError("invalid pin")
            self.id, self._line = id, None

        def __eq__(self, other):
            return getattr(other, "id", None) == self.id

        def __hash__(self):
            return self.id

        def init(self, mode, pull=None, *, value=None):
            self._line = hal.output(self.id, value) if mode == Pin.OUT else None

        def value(self, level=None):
            if level is None:
                return hal.level(self.id)
            if self._line:
                self._line.value(level)

    class PWM:
        def __init__(self, pin, *, freq=None, duty_u16=port.first_duty, device=0):
            if len(made) == port.modules:
                raise ValueError("all PWM devices in use")
            self._gpio, self._duty, self._hz, self._asked = pin.id, duty_u16, 0, -1
            self._line = None
            made.append(self)
            running.append(self)
            if freq or port.platform != "samd":
                self.freq(freq or 5000)

        def __repr__(self):
            return f"PWM(PA{self._gpio}, device=0, channel={self._gpio}, output={self._gpio})"

        def freq(self, hz=None):
            if hz is None:
                return self._asked if port.platform == "samd" else self._hz
            self._asked = hz
            for pwm in running if port.one_timer else [self]:
                if pwm._hz != min(int(hz), port.max_hz):
                    pwm._hz = min(int(hz), port.max_hz)
                    pwm._line = _wave(port, hal, pwm._gpio, pwm._hz)
                    pwm.duty_u16(pwm._duty)

        def duty_u16(self, duty=None):
            if duty is None:
                return self._duty
            assert type(duty) is int and 0 <= duty <= 65535
            self._duty = duty
            if self._line:
                self._line.value(port.compare(duty, self._line.steps))

        def deinit(self):
            hal.output(self._gpio, hal.level(self._gpio))  # frozen as it is
            if self in running:
                running.remove(self)

    def sleep_us(us):
        assert not masked
        hal.sleep_us(us if us >= 5 else 0)

    def sleep_ms(ms):
        assert not masked
        hal.advance(max(0, ms / 1000 - hal.now % 0.001))  # ends on a tick

    def ticks(per_s):
        return lambda: int(hal.now * per_s) % 2**30

    return {
        "machine": {
            "Pin": Pin,
            "PWM": PWM,
            "disable_irq": lambda: masked.append(1),
            "enable_irq": lambda state: masked.pop(),
        },
        "time": {
            "sleep_us": sleep_us,
            "sleep_ms": sleep_ms,
            "ticks_ms": ticks(1e3),
            "ticks_us": ticks(1e6),
        },
    }


def _circuitpython(port, hal):
    claimed, masked = set(), []

    class Pin:
        def __init__(self, gpio):
            self.gpio = gpio

    class Claim:
        def __init__(self, pin):
            if pin in claimed:
                raise ValueError(f"D{pin.gpio} in use")
            claimed.add(pin)
            self._pin = pin

        def deinit(self):
            claimed.remove(self._pin)
            hal.output(self._pin.gpio, 0)  # the board's pull-down

    class DigitalInOut(Claim):
        def switch_to_output(self, value=False, drive_mode=None):
            self._line = hal.output(self._pin.gpio, value)

        def switch_to_input(self, pull=None):
            self._line = None

        value = property(lambda s: hal.level(s._pin.gpio), lambda s, v: s._line.value(v))

    class PWMOut(Claim):
        def __init__(self, pin, *, duty_cycle=0, frequency=500, variable_frequency=False):
            assert type(frequency) is int
            super().__init__(pin)
            self._line, self._hz = _wave(port, hal, pin.gpio, frequency), frequency
            self.duty_cycle = duty_cycle

        def _set_duty(self, duty):
            assert type(duty) is int and 0 <= duty <= 65535
            self._line.value(port.compare(duty, self._line.steps))

        duty_cycle = property(None, _set_duty)
        frequency = property(lambda self: self._hz)

    def sleep(seconds):
        hal.advance(max(0, round(seconds * 1000) / 1000 - 1 / 1024))

    pins = [Pin(gpio) for gpio in range(30)]
    return {
        "board": {f"D{pin.gpio}": pin for pin in pins},
        "digitalio": {"DigitalInOut": DigitalInOut, "Pull": SimpleNamespace(UP=1)},
        "pwmio": {"PWMOut": PWMOut},
        "microcontroller": {
            "Pin": Pin,
            "pin": SimpleNamespace(**{f"GPIO{pin.gpio}": pin for pin in pins}),
            "cpu": SimpleNamespace(frequency=120_000_000),
            "delay_us": hal.sleep_us,
            "disable_interrupts": lambda: masked.append(1),
            "enable_interrupts": masked.pop,
        },
        "supervisor": {"ticks_ms": lambda: (int(hal.now * 1024) * 1000 // 1024 - 65536) % 2**29},
        "time": {"sleep": sleep, "monotonic_ns": lambda: int(hal.now * 32768) * 10**9 // 32768},
    }
