"""What the simulated modules share. What they lack is stood in for, or refused by name."""

import sys
from types import ModuleType
from typing import Any, NoReturn

from leddrv.host.virtual import catalog
from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.interrupts import Alarm
from leddrv.host.virtual.stand_ins import stand_in
from leddrv.host.virtual.tracebacks import is_the_scripts
from leddrv.mock.dac import MockI2C


def missing(bench: Bench, owner: str, name: str) -> NoReturn:
    """For a __getattr__. The script may be probing, and a board might answer otherwise."""
    asker = sys._getframe(2)  # noqa: SLF001 (documented, despite its name)
    if bench.target.lacks(f"{owner}.{name}"):
        raise AttributeError(f"{owner!r} has no attribute {name!r} on this board")
    if is_the_scripts(asker.f_code.co_filename) and not name.startswith("_"):
        bench.unseen.note(f"{owner}.{name} (as absent)")
    raise AttributeError(f"{owner}.{name} is not simulated")


def module(bench: Bench, name: str, /, **members: Any) -> ModuleType:
    """A module of these members. Each Simulated class becomes a subclass that knows the bench."""
    made = ModuleType(name)
    vars(made)["__getattr__"] = lambda member: missing(bench, name, member)
    for key, member in (_stand_ins(bench, name) | members).items():
        if isinstance(member, _Strict) and "bench" not in vars(member):
            title = f"{name}.{key}"
            body = {"bench": bench, "_title": title, **_stand_ins(bench, title)}
            member = _Strict(key, (member,), body)
        if not bench.target.lacks(f"{name}.{key}"):
            setattr(made, key, member)
    return made


def _stand_ins(bench: Bench, owner: str) -> dict[str, Any]:
    names = catalog.MEMBERS.get(owner, "").split()
    if owner == "board" and bench.target.facts:  # none of which has a display
        names.remove("DISPLAY")
    if bench.target.port in ("esp32", None):
        names += catalog.ESP32_MEMBERS.get(owner, "").split()
    return {name: stand_in(bench, owner, name) for name in names}


class _Strict(type):
    bench: Bench
    _title: str

    def __getattr__(cls, name: str) -> Any:
        if name in ("bench", "_title"):
            raise AttributeError(name)
        missing(cls.bench, cls._title, name)


class Simulated(metaclass=_Strict):
    """A class of the firmware's."""

    bench: Bench
    mock_pin: Any = None
    _title: str

    def __getattr__(self, name: str) -> Any:
        if "bench" not in vars(type(self)):  # the script's own subclass
            raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
        missing(self.bench, self._title, name)

    def __setattr__(self, name: str, value: object) -> None:
        if "bench" in vars(type(self)) and name[0] != "_" and not hasattr(type(self), name):
            self.bench.refuse(f"{self._title}.{name}")
        super().__setattr__(name, value)

    def _refuse(self, arguments: dict[str, Any]) -> None:
        """Arguments that are not simulated do no harm on a pin that reaches no chip."""
        for name in arguments:
            what = f"the argument {name} of {self._title}"
            if self.mock_pin is None:
                self.bench.refuse(what)
            self.bench.give_away(self.mock_pin, what)
            self.bench.use_stand_in(what)


class BarePin(Simulated):
    """A pin that a driver can open, as it can a name."""

    def __repr__(self) -> str:
        return f"Pin({self.mock_pin})"


class Resource(Simulated):
    """A CircuitPython object, which holds its pins until deinit()."""

    _held: tuple[Any, ...] = ()
    _closed = False

    def _claim(self, pin: object) -> Any:
        if not isinstance(pin, BarePin):
            raise TypeError(f"pin must be of type Pin, not {type(pin).__name__}")
        self.bench.check_free(pin.mock_pin)
        self.bench.claimed.add(pin.mock_pin)
        self._held += (pin.mock_pin,)
        return pin.mock_pin

    def _check_open(self) -> None:
        if self._closed:
            raise ValueError("Object has been deinitialized and can no longer be used")

    def deinit(self) -> None:
        for pin in self._held:
            self.bench.let_go(pin)
        self._held, self._closed = (), True

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *error: object) -> None:
        self.deinit()


class Bus(MockI2C):
    """An I2C bus on which an MCP4725 answers at each of its addresses, and a stand-in at others."""

    def __init__(self, bench: Bench) -> None:
        super().__init__(bench.dac(), 0x62)
        self._bench = bench

    def _select(self, address: int) -> None:
        pass

    def _stands_in(self, address: int, answers: bool) -> bool:
        if 0x60 <= address <= 0x67:
            return False
        self._bench.use_stand_in(f"the I2C device at {address:#04x}", answers)
        return True

    def writeto(self, address: int, data: bytes) -> int:
        return len(data) if self._stands_in(address, False) else super().writeto(address, data)

    def readfrom_into(self, address: int, buffer: bytearray) -> None:
        if self._stands_in(address, True):
            view = memoryview(buffer).cast("B")
            view[:] = bytes(len(view))
        else:
            super().readfrom_into(address, buffer)


class Watchdog:
    """Ends the run with a report, unless it is fed in time."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._alarm = Alarm(bench.interrupts)
        self._timeout_ns = self._fed_ns = 0

    def start(self, seconds: float) -> None:
        self._timeout_ns = round(seconds * 1e9)
        self.feed()
        self._alarm.start(self._timeout_ns, self._check, repeat=False)

    def feed(self) -> None:
        self._fed_ns = self._bench.now_ns

    def _check(self) -> None:
        left_ns = self._fed_ns + self._timeout_ns - self._bench.now_ns
        if left_ns <= 0:
            self._bench.halt(
                f"the watchdog reset the board at {self._bench.now:.6f} s:"
                f" it was not fed for {self._timeout_ns / 1e6:g} ms"
            )
        self._alarm.start(left_ns, self._check, repeat=False)


def read_adc(bench: Bench, pin: Any, bits: int = 12, gain: float = 1) -> int:
    return int(min(bench.inputs.analog(pin) * gain * 2**bits, 2**bits - 1))


def to_u16(raw: int, bits: int = 12) -> int:
    """Both runtimes repeat the top bits, so that full scale is 65535."""
    return raw << (16 - bits) | raw >> (2 * bits - 16)


def check_adc(bench: Bench, pin: Any) -> None:
    facts = bench.target.facts
    if facts and bench.target.gpio(pin) not in facts.analog:
        raise ValueError(f"{pin} has no ADC on this board")
