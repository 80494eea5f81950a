"""MicroPython's `machine`."""

from functools import partial
from types import ModuleType
from typing import Any

from leddrv.host.virtual.bench import Bench
from leddrv.host.virtual.handover import hand_over
from leddrv.host.virtual.modules.arguments import integer
from leddrv.host.virtual.modules.base import Bus, Simulated, module
from leddrv.host.virtual.modules.machine.adc import ADC, ESP32ADC
from leddrv.host.virtual.modules.machine.pin import SLEEP, Pin, find
from leddrv.host.virtual.modules.machine.pwm import PWM
from leddrv.host.virtual.modules.machine.rtc import ESP32RTC, RTC
from leddrv.host.virtual.modules.machine.signal import Signal
from leddrv.host.virtual.modules.machine.sleep import DEEPSLEEP, deepsleep
from leddrv.host.virtual.modules.machine.timers import WDT, Timer


class I2C(Simulated):
    """Its transfers take no time, so `freq` and `timeout` make no difference."""

    def __init__(
        self,
        id: Any = None,
        scl: Any = None,
        sda: Any = None,
        *,
        freq: int = 400_000,
        timeout: int = 50_000,
        **others: Any,
    ) -> None:
        self._refuse(others)
        given = {"scl": scl, "sda": sda}
        pins = {name: find(self.bench, pin) for name, pin in given.items() if pin is not None}
        if self.bench.target.port == "rp2" and self._title == "machine.I2C" and id is not None:
            for line, pin in pins.items():
                if self.bench.target.rp2_i2c(pin, line) != id:
                    raise ValueError(f"bad {line.upper()} pin")
        hand_over(self.bench, "machine.I2C", (id,), pins, constructs=True)
        self._bus = Bus(self.bench)

    def scan(self) -> list[int]:
        return self._bus.scan()

    def writeto(self, addr: int, buf: bytes, stop: bool = True) -> int:
        return self._bus.writeto(addr, buf)

    def readfrom_into(self, addr: int, buf: bytearray, stop: bool = True) -> None:
        self._bus.readfrom_into(addr, buf)

    def writevto(self, addr: int, vector: list[Any], stop: bool = True) -> int:
        buffers = (each.encode() if isinstance(each, str) else each for each in vector)
        return self.writeto(addr, b"".join(buffers))

    def readfrom(self, addr: int, nbytes: int, stop: bool = True) -> bytes:
        buf = bytearray(nbytes)
        self.readfrom_into(addr, buf)
        return bytes(buf)

    def writeto_mem(self, addr: int, memaddr: int, buf: bytes, *, addrsize: int = 8) -> None:
        self.writevto(addr, [(memaddr % 2**addrsize).to_bytes(addrsize // 8, "big"), buf])

    def readfrom_mem(self, addr: int, memaddr: int, nbytes: int, *, addrsize: int = 8) -> bytes:
        return self.readfrom(addr, nbytes)

    def readfrom_mem_into(
        self, addr: int, memaddr: int, buf: bytearray, *, addrsize: int = 8
    ) -> None:
        self.readfrom_into(addr, buf)


def make(bench: Bench) -> ModuleType:
    interrupts, on_esp32 = bench.interrupts, bench.target.port == "esp32"
    cpu_hz = 125_000_000

    def lightsleep(time_ms: int | None = None, /) -> None:
        requests = interrupts.requests

        def woken() -> bool:
            if on_esp32:  # only by a pin that was given `wake`
                return any(bench.inputs.level(pin) == at for pin, at in made.Pin.wakers.items())
            return interrupts.requests != requests

        if time_ms is not None and integer(time_ms) <= 1 and not on_esp32:
            bench.advance(max(0, time_ms) / 1e3)  # too short to be worth it
        else:
            bench.light_sleep(None if time_ms is None else time_ms / 1e3, woken)

    def enable_irq(state: bool) -> None:
        interrupts.mask(state)

    def freq(*hz: int) -> int | None:
        nonlocal cpu_hz
        bench.use_stand_in("machine.freq")
        if hz:
            bench.change_clock("machine.freq")
            cpu_hz = integer(hz[0])
        return None if hz else cpu_hz

    made: ModuleType = module(
        bench,
        "machine",
        ADC=ESP32ADC if bench.target.port in ("esp32", None) else ADC,
        I2C=I2C,
        SoftI2C=I2C,
        Pin=Pin,
        PWM=PWM,
        RTC=ESP32RTC if bench.target.port in ("esp32", None) else RTC,
        Signal=Signal,
        Timer=Timer,
        WDT=WDT,
        disable_irq=lambda: interrupts.mask(True),
        enable_irq=enable_irq,
        freq=freq,
        idle=lambda: bench.wait_for_interrupt(0.001),
        lightsleep=lightsleep,
        deepsleep=partial(deepsleep, bench),
        reset_cause=lambda: made.PWRON_RESET,
        PWRON_RESET=1,
        WDT_RESET=3,
        DEEPSLEEP_RESET=4,
        SLEEP=SLEEP,
        DEEPSLEEP=DEEPSLEEP,
    )
    made.Pin.prepare()
    made.Signal.pin_class = made.Pin
    made.Timer.alarms = {}
    made.WDT.prepare()
    return made
