"""Inert stand-ins: they have every member, do nothing, and answer with a zero that does too."""

import dis
import operator
import sys
import zlib
from asyncio import sleep
from collections.abc import Callable, Generator, Iterator
from types import ModuleType
from typing import Any

from leddrv.host.virtual import catalog
from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.handover import hand_over, pin_count

_AWAIT_S = 0.01  # so that a task that only awaits stand-ins leaves time for the others


def stand_in(bench: Bench, owner: str, name: str) -> Any:
    """A module's member: an exception, a class or an answer, as its name suggests."""
    title = f"{owner}.{name}"
    if name.endswith(("Error", "error", "Exception", "timeout")):
        return type(name, (OSError,), {})
    if name[0].isupper() and "_" not in name:
        kind = _List if title in catalog.LISTS else StandIn
        return _Kind(name, (kind,), {"_origin": _Origin(bench, title, title)})
    return Zero.of(_Origin(bench, title, title), _number(name))


def _number(name: str) -> int:
    """A constant has a number of its own, so that an answer equals none but the idle state."""
    is_constant = name.isupper() and not name.endswith("IDLE")
    return 1 + zlib.crc32(name.encode()) % 0xFFFF if is_constant else 0


def stand_in_module(bench: Bench, name: str) -> ModuleType:
    made = ModuleType(name)

    def member(key: str) -> Any:
        if key.startswith("_"):
            raise AttributeError(f"module {name!r} has no attribute {key!r}")
        return vars(made).setdefault(key, stand_in(bench, name, key))

    vars(made).update(__getattr__=member, __path__=[])
    return made


class _Origin:
    """title: the name in the report, as "machine.SPI". path: as "machine.SPI.write"."""

    def __init__(self, bench: Bench, title: str, path: str, pins: int = 1) -> None:
        self.bench, self.title, self.path = bench, title, path
        self.pins = pins  # how many in a row it drives, if it is a PIO program

    def member(self, name: str) -> Any:
        if name.startswith("_") or name == "mock_pin":
            raise AttributeError(f"{self.path} has no attribute {name!r}")
        path = f"{self.path}.{name}"
        if path in catalog.VALUES:
            self.bench.use_stand_in(self.title)
            return catalog.VALUES[path]
        return Zero.of(_Origin(self.bench, self.title, path), _number(name))

    def call(self, args: tuple[Any, ...], options: dict[str, Any]) -> "_Origin":
        """Check a call. Return the origin of its result."""
        if catalog.UNSAFE_CALL.fullmatch(self.path):
            self.bench.refuse(self.path)
        if args or options:
            self.write()
        programs = [arg._origin.pins for arg in args if isinstance(arg, Zero)]  # noqa: SLF001
        pins = max(self.pins, pin_count(options), *programs)
        hand_over(self.bench, self.path, args, options, pins, self.path == self.title)
        self.bench.use_stand_in(self.title)
        return _Origin(self.bench, self.title, self.path, pins)

    def take_time(self, args: tuple[Any, ...]) -> None:
        """What a call costs beyond a step: a transfer's time, or a wait for input."""
        if self.path.endswith("SPI.write"):
            buffers = (arg for arg in args if isinstance(arg, (bytes, bytearray, memoryview)))
            self.bench.spin(sum(map(len, buffers)) * catalog.SPI_BYTE_NS)
        for ending, timeout in catalog.TIMEOUTS.items():
            if self.path.endswith(ending):
                self.ask()  # first, since time may be up before it returns
                self.bench.wait(timeout(*args))

    def write(self, member: str = "") -> None:
        if catalog.UNSAFE_WRITE.fullmatch(self.path + member):
            self.bench.refuse(f"a change of {self.path}{member}")
        if self.path + member == "microcontroller.cpu.frequency":
            self.bench.change_clock(self.path + member)

    def ask(self) -> None:
        self.bench.use_stand_in(self.title, answers=True)


class _Kind(type):
    """A stand-in class has every constant and static method."""

    _origin: _Origin

    def __repr__(cls) -> str:
        return cls._origin.title if "_origin" in vars(cls) else super().__repr__()

    def __getattr__(cls, name: str) -> Any:
        if name == "_origin":
            raise AttributeError(name)
        return cls._origin.member(name)


class _Inherited:
    """A member for super() to find, which does not fall back on __getattr__."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __get__(self, instance: Any, owner: Any) -> Any:
        return owner._origin.member(self._name)  # noqa: SLF001


class _Inert:
    """An empty container and a context manager, which keeps the attributes that it is given."""

    _origin: _Origin

    def __getattr__(self, name: str) -> Any:
        return vars(self).setdefault(name, self._origin.member(name))

    def __setattr__(self, name: str, value: object) -> None:
        if "_origin" in vars(self) or "_origin" in vars(type(self)):  # not a subclass's own
            self._origin.write(f".{name}")
            hand_over(self._origin.bench, self._origin.path, (), {name: value})
        super().__setattr__(name, value)

    def __call__(self, *args: Any, **options: Any) -> Any:
        answer = Zero.of(self._origin.call(args, options))
        self._origin.take_time(args)
        if catalog.NO_INPUT.fullmatch(self._origin.path):
            self._origin.ask()
            return None
        for ending, better in catalog.ANSWERS.items():
            if self._origin.path.endswith(ending):
                return better(answer, *args)
        return answer

    def __getitem__(self, key: Any) -> Any:
        item = self._origin.member("item")
        if isinstance(key, slice) and key.stop is not None and key.stop > 0:
            return (item,) * len(range(key.stop)[key])
        return item

    def __setitem__(self, key: object, value: object) -> None:
        self._origin.write()

    def __delitem__(self, key: object) -> None:
        pass

    def __len__(self) -> int:
        self._origin.ask()
        return 0

    def __contains__(self, item: object) -> bool:
        self._origin.ask()
        return False

    def __iter__(self) -> Iterator[Any]:
        """Nothing for a loop, but as many items as `x, y, z = ...` wants."""
        self._origin.ask()
        caller = sys._getframe(1)  # noqa: SLF001 (documented, despite its name)
        operation, count = caller.f_code.co_code[caller.f_lasti : caller.f_lasti + 2]
        wanted = count if dis.opname[operation] in ("UNPACK_SEQUENCE", "UNPACK_EX") else 0
        return iter([self._origin.member("item")] * wanted)

    def __enter__(self) -> Any:
        return self

    def __exit__(self, *error: object) -> None:
        pass

    async def __aenter__(self) -> Any:
        return self

    async def __aexit__(self, *error: object) -> None:
        pass

    def __await__(self) -> Generator[Any, None, Any]:
        if catalog.AWAITS_INPUT.fullmatch(self._origin.path):
            bench = self._origin.bench
            return bench.waits.read(self._origin.title, bench.now_ns).__await__()
        return sleep(_AWAIT_S, self).__await__()


class StandIn(_Inert, metaclass=_Kind):
    """An object, such as a bus or a display. It knows the size and place that it was given."""

    _length = 0

    def __init__(self, *args: Any, **options: Any) -> None:
        self._origin.call(args, options)
        for name, value in options.items():
            if name in catalog.KEPT_OPTIONS:
                vars(self).setdefault(name, value)
        if self._origin.title in catalog.LENGTHS:
            place, name = catalog.LENGTHS[self._origin.title]
            length = args[place] if place < len(args) else options.get(name, 0)
            vars(self).update({"_length": length, name: length})

    def __init_subclass__(cls) -> None:
        base = next((kind for kind in cls.__mro__ if "_origin" in vars(kind)), cls)
        for member in list(vars(cls).values()):
            code = getattr(getattr(member, "fget", member), "__code__", None)
            if code and "super" in code.co_names:
                for name in code.co_names:
                    if not name.startswith("_") and name not in dir(base):
                        setattr(base, name, _Inherited(name))

    def __bool__(self) -> bool:
        return True

    def __len__(self) -> int:
        return self._length or super().__len__()


class _List(list[Any], StandIn):  # type: ignore[misc]
    """An object that keeps what is put into it, and equals only itself."""

    __init__ = StandIn.__init__
    __eq__, __ne__, __hash__ = object.__eq__, object.__ne__, object.__hash__  # type: ignore


class Zero(_Inert, int):
    """Any other member, and any result. Unless it is a constant, it is 0 and false."""

    @classmethod
    def of(cls, origin: _Origin, number: int = 0) -> "Zero":
        made = cls(number)
        vars(made)["_origin"] = origin
        return made

    def __bytes__(self) -> bytes:
        return b""

    def __format__(self, spec: str) -> str:
        self._origin.ask()
        return format(str(self.real) if spec.endswith("s") else self.real, spec)

    def __instancecheck__(self, instance: object) -> bool:
        return isinstance(instance, Zero)


def _as_zero(operation: Callable[..., Any], reflected: bool = False) -> Callable[..., Any]:
    """An operator on 0. Where 0 would raise, as a divisor or beside text, it still answers."""

    def method(self: Zero, *others: Any) -> Any:
        self._origin.ask()
        operands = [each.real if isinstance(each, Zero) else each for each in (self, *others)]
        try:
            return operation(*(reversed(operands) if reflected else operands))
        except (TypeError, ZeroDivisionError):
            return next((other for other in others if isinstance(other, (str, bytes))), self)

    return method


for _name in "add sub mul truediv floordiv mod pow and or xor lshift rshift".split():
    setattr(Zero, f"__{_name}__", _as_zero(getattr(operator, f"__{_name}__")))
    setattr(Zero, f"__r{_name}__", _as_zero(getattr(operator, f"__{_name}__"), reflected=True))
for _name in "eq ne lt le gt ge".split():
    setattr(Zero, f"__{_name}__", _as_zero(getattr(operator, _name)))
for _kind in (bool, int, float):
    setattr(Zero, f"__{_kind.__name__}__", _as_zero(_kind))
