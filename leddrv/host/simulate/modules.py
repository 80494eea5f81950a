"""The everyday parts of MicroPython's and CircuitPython's hardware modules, on mock pins."""

from types import ModuleType, SimpleNamespace
from typing import Any

from leddrv.host.simulate.bench import Bench
from leddrv.mock.dac import MockI2C


def module(name: str, **members: Any) -> ModuleType:
    def missing(member: str) -> Any:
        raise AttributeError(f"the simulator's {name} module has no {member}")

    made = ModuleType(name)
    vars(made).update({"__getattr__": missing, **members})
    return made


class _Pin:
    """machine.Pin, and what `board` hands out."""

    IN, OUT, OPEN_DRAIN = 0, 1, 2
    PULL_UP, PULL_DOWN = 1, 2
    bench: Bench

    def __init__(self, id: Any, mode: Any = None, pull: Any = None, *, value: Any = None) -> None:
        self.mock_pin = self.bench.find(id)
        if self.mock_pin is None:
            raise ValueError(f"invalid pin {id!r}")
        self._line: Any = None
        self.init(mode, pull, value=value)

    def init(self, mode: Any = None, pull: Any = None, *, value: Any = None) -> None:
        self._rest = int(pull != self.PULL_DOWN)
        if mode is not None:
            is_input = mode == self.IN
            self._line = None if is_input else self.bench.output(self.mock_pin, bool(value))

    def value(self, level: Any = None) -> int | None:
        if level is None:
            seen = self.bench.level(self.mock_pin)
            return seen if self._line or self._rest else 1 - seen  # a press pulls the other way
        if self._line:
            self._line.value(bool(level))
        return None

    __call__ = value

    @property
    def is_output(self) -> bool:
        return self._line is not None

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    def toggle(self) -> None:
        self.value(not self.value())

    high, low = on, off


class _Resource:
    def deinit(self) -> None:
        pass

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *error: object) -> None:
        self.deinit()


class _DigitalInOut(_Resource):
    def __init__(self, pin: _Pin) -> None:
        self._pin = type(pin)(pin)
        self.mock_pin = pin.mock_pin

    def switch_to_output(self, value: bool = False, drive_mode: Any = None) -> None:
        self._pin.init(_Pin.OUT, value=value)

    def switch_to_input(self, pull: Any = None) -> None:
        self._pin.init(_Pin.IN, pull)

    def deinit(self) -> None:
        self._pin.value(self._pin.bench.dark_level(self.mock_pin))

    value = property(lambda self: bool(self._pin.value()), lambda self, v: self._pin.value(v))
    direction = property(lambda self: int(self._pin.is_output), lambda self, d: self._pin.init(d))
    pull = property(None, switch_to_input)


class _PWM(_Resource):
    """machine.PWM and pwmio.PWMOut in one."""

    bench: Bench

    def __init__(self, pin: Any, freq: int = 0, **options: Any) -> None:
        self.mock_pin = self.bench.find(pin)
        self._hz = 0
        self._duty: int = options.get("duty_u16") or options.get("duty_cycle", 0)
        self.freq(freq or options.get("frequency", 500))

    def freq(self, hz: int | None = None) -> int | None:
        if hz is None:
            return self._hz
        if not 1 <= hz <= 60e6:
            raise ValueError(f"invalid frequency {hz!r}")
        if hz != self._hz:
            self._hz, self._line = hz, self.bench.pwm(self.mock_pin, hz, self._duty == 65535)
            self.duty_u16(self._duty)
        return None

    def duty_u16(self, duty: int | None = None) -> int | None:
        if duty is None:
            return self._duty
        if not 0 <= duty <= 65535:
            raise ValueError(f"duty must be from 0 to 65535, not {duty!r}")
        self._duty = duty
        self._line.value(round(duty * self._line.steps / 65535))
        return None

    def deinit(self) -> None:
        self.bench.output(self.mock_pin, self.bench.dark_level(self.mock_pin))

    frequency = property(freq, lambda self, hz: self.freq(hz))
    duty_cycle = property(duty_u16, lambda self, duty: self.duty_u16(duty))


class _ADC(_Resource):
    """machine.ADC and analogio.AnalogIn in one."""

    bench: Bench

    def __init__(self, pin: Any, **options: Any) -> None:
        self._pin = self.bench.find(pin)

    def read_u16(self) -> int:
        return round(self.bench.analog(self._pin) * 65535)

    value = property(read_u16)


class _I2C(MockI2C, _Resource):
    """A bus of either shape, on which an MCP4725 answers at each of its addresses."""

    bench: Bench

    def __init__(self, *pins: Any, **options: Any) -> None:
        super().__init__(self.bench.dac(), 0x62)

    def _select(self, address: int) -> None:
        super()._select(0x62 if 0x60 <= address <= 0x67 else address)

    def try_lock(self) -> bool:
        return True

    def unlock(self) -> None:
        pass

    def writeto(self, address: int, data: bytes, start: int = 0, end: int | None = None) -> int:
        return super().writeto(address, data[start:end])

    def readfrom_into(self, address: int, buffer: bytearray, **part: Any) -> None:
        super().readfrom_into(address, buffer)


def hardware(bench: Bench) -> dict[str, ModuleType]:
    pin, pwm, i2c = (type(cls.__name__[1:], (cls,), {"bench": bench}) for cls in (_Pin, _PWM, _I2C))
    adc = type("ADC", (_ADC,), {"bench": bench})

    def named_pin(name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return pin(name)

    def nothing(*args: Any) -> None:
        pass

    return {
        "machine": module(
            "machine",
            Pin=pin,
            PWM=pwm,
            ADC=adc,
            I2C=i2c,
            SoftI2C=i2c,
            disable_irq=nothing,
            enable_irq=nothing,
            idle=lambda: bench.advance(0.001),
        ),
        "micropython": module("micropython", const=lambda value: value),
        "board": module("board", I2C=i2c, STEMMA_I2C=i2c, __getattr__=named_pin),
        "digitalio": module(
            "digitalio",
            DigitalInOut=_DigitalInOut,
            Direction=SimpleNamespace(INPUT=_Pin.IN, OUTPUT=_Pin.OUT),
            Pull=SimpleNamespace(UP=_Pin.PULL_UP, DOWN=_Pin.PULL_DOWN),
        ),
        "pwmio": module("pwmio", PWMOut=pwm),
        "busio": module("busio", I2C=i2c),
        "analogio": module("analogio", AnalogIn=adc, AnalogOut=lambda pin: bench.dac(bits=16)),
        "supervisor": module("supervisor", ticks_ms=bench.ticks_ms),
        "microcontroller": module(
            "microcontroller",
            pin=module("pin", __getattr__=named_pin),
            delay_us=bench.sleep_us,
            disable_interrupts=nothing,
            enable_interrupts=nothing,
        ),
    }
