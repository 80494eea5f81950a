"""machine.Pin, after ports/rp2/machine_pin.c and ports/esp32/machine_pin.c."""

from collections.abc import Callable
from types import ModuleType
from typing import Any

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.modules.base import BarePin, Simulated, module
from leddrv.host.virtual.modules.machine.sleep import DEEPSLEEP

SLEEP = 2
_NOT_GIVEN: Any = object()


def find(bench: Bench, pin: Any) -> Any:
    """The mock's pin for a Pin, or for what Pin() takes."""
    if isinstance(pin, BarePin):
        return pin.mock_pin
    if type(pin) not in (str, int) or not bench.target.accepts(pin, "micropython"):
        raise ValueError(f"invalid pin {pin!r}")
    return bench.find(pin)


class Pin(BarePin):
    IN, OUT, OPEN_DRAIN = 0, 1, 2
    PULL_UP, PULL_DOWN = 1, 2
    IRQ_FALLING, IRQ_RISING = 4, 8
    WAKE_LOW: int
    WAKE_HIGH: int
    board: ModuleType

    wakers: dict[Any, int]  # pin: the level that ends an esp32's light sleep
    _made: dict[tuple[type, Any], "Pin"]
    _latch = 0

    @classmethod
    def prepare(cls) -> None:
        def named(name: str) -> Pin:
            if name.startswith("_") or not cls.bench.target.accepts(name, "micropython"):
                raise AttributeError(f"type object 'board' has no attribute {name!r}")
            return cls(name)

        cls.wakers, cls._made = {}, {}
        cls.board = module(cls.bench, "machine.Pin.board", __getattr__=named)
        if cls.bench.target.port == "esp32":
            cls.IRQ_FALLING, cls.IRQ_RISING = 2, 1
        if cls.bench.target.port in ("esp32", None):
            cls.WAKE_LOW, cls.WAKE_HIGH = 4, 5

    def __new__(cls, id: Any = None, *args: Any, **options: Any) -> "Pin":
        """There is one object for a pin, so a handler can tell its argument with `is`."""
        if "bench" not in vars(cls):  # the script's own subclass
            return super().__new__(cls)
        return cls._made.setdefault((cls, find(cls.bench, id)), super().__new__(cls))

    def __init__(self, id: Any, *args: Any, **options: Any) -> None:
        self.mock_pin = find(self.bench, id)
        if args or options:
            self.init(*args, **options)

    def init(
        self,
        mode: Any = None,
        pull: Any = None,
        *,
        value: Any = None,
        hold: bool | None = None,
        **others: Any,
    ) -> None:
        self._refuse(others)
        if hold is not None:
            if self.bench.target.port not in ("esp32", None):
                raise TypeError("extra keyword arguments given")
            self.bench.held.discard(self.mock_pin)
        if mode not in (None, self.IN, self.OUT, self.OPEN_DRAIN):
            self.bench.refuse(f"mode {mode!r} of machine.Pin")
        self.bench.inputs.pull(self.mock_pin, down=pull == self.PULL_DOWN)
        if value is not None:
            self._latch = int(bool(value))
        if mode == self.IN:
            self.bench.let_go(self.mock_pin)
        elif mode is not None:
            if mode == self.OPEN_DRAIN and self.bench.reaches_a_chip(self.mock_pin):
                self.bench.warn(f"{self.mock_pin} is open-drain, and is taken to have a pull-up")
            self.bench.output(self.mock_pin, self._latch)
        if hold:
            self.bench.held.add(self.mock_pin)

    def value(self, level: Any = None) -> int | None:
        if level is None:
            return self.bench.inputs.level(self.mock_pin)
        self._latch = int(bool(level))
        if self.mock_pin in self.bench.outputs:
            self.bench.outputs[self.mock_pin].value(self._latch)
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    def toggle(self) -> None:
        self.value(not self.value())

    high, low = on, off

    def irq(
        self,
        handler: Callable[["Pin"], object] | None = _NOT_GIVEN,
        trigger: int | None = None,
        hard: bool = False,
        *,
        wake: int | None = None,
        **others: Any,
    ) -> Any:
        self._refuse(others)
        bench, pin, both = self.bench, self.mock_pin, self.IRQ_FALLING | self.IRQ_RISING
        if wake is not None:
            if bench.target.port == "rp2":
                raise TypeError("extra keyword arguments given")
            if bench.target.port != "esp32" or wake not in (SLEEP, DEEPSLEEP, SLEEP | DEEPSLEEP):
                bench.refuse("the argument wake of Pin.irq(), other than for a sleep on ESP32,")
            if trigger in (self.WAKE_LOW, self.WAKE_HIGH):
                bench.inputs.level(pin)  # so that a press on it counts as felt
                if wake & SLEEP:
                    self.wakers[pin] = int(trigger == self.WAKE_HIGH)
                return self._irq()
        if handler is _NOT_GIVEN and trigger is None:
            return self._irq()
        if hard and bench.target.port == "esp32":
            raise TypeError("extra keyword arguments given")
        edges = both if trigger is None else trigger
        if edges & ~both:
            bench.refuse(f"trigger {edges} of Pin.irq()")
        if handler is None or handler is _NOT_GIVEN:
            bench.inputs.watch(pin, None)
            bench.interrupts.armed.discard(pin)
            return self._irq()

        def on_edge(level: int) -> None:
            edge = self.IRQ_RISING if level else self.IRQ_FALLING
            if edge & edges:
                self._irq().note(edge)
                bench.interrupts.request(handler, self, hard)

        if any(channel.pin == pin for channel in bench.timers.running):
            bench.refuse(f"an interrupt on the PWM of {pin}")
        bench.inputs.watch(pin, on_edge)
        bench.interrupts.armed.add(pin)
        return self._irq()

    def _irq(self) -> Any:
        if "_request" not in vars(self):
            self._request = module(self.bench, "Pin", irq=_IRQ).irq()
        return self._request


class _IRQ(Simulated):
    """What Pin.irq() returns."""

    _flags = 0

    def note(self, edge: int) -> None:
        self._flags = edge

    def flags(self) -> int:
        return self._flags
