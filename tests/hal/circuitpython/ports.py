"""CircuitPython's modules, after each port's source at 9.2.8 and 10.2.1."""

from dataclasses import dataclass
from types import SimpleNamespace

from tests.hal.circuitpython.rp2pio import state_machine
from tests.hal.counting import NRF, divided, ledc, scale, scale_to_top, shift


@dataclass
class Port:
    runtime = "circuitpython"
    version = (10, 2, 1)
    one_timer = False

    platform: object  # None where sys has no such name
    chip: str
    counts: object  # frequency -> counts in a period
    compare: object  # (16-bit duty, counts) -> counts high
    cpu_hz: int
    pin_name: object = "GPIO{}".format  # number -> its name in microcontroller.pin
    clock_hz: int = 32768  # of time.monotonic_ns()
    has_pwmio: bool = True
    has_memorymap: bool = False  # the nordic port's
    long_ints: bool = True
    collection_us: int = 0  # what the heap's collector takes, when a long integer sets it off
    numbered_board: bool = False  # `board` has GPIO1 and so on, as tests of all ports give numbers

    def modules(self, hal):
        return _modules(self, hal)


def _lettered(pins_per_bank):
    return lambda number: f"P{'AB'[number // pins_per_bank]}{number % pins_per_bank:02}"


def _samd(platform, chip, hz):
    counts = divided(hz, 65536, (1, 2, 4, 8, 16, 64))
    return Port(platform, chip, counts, scale_to_top, hz, _lettered(32), 16384, numbered_board=True)


PORTS = {
    "cp-espressif": Port("Espressif", "ESP32S3", ledc(13), shift, 240_000_000),
    "cp-esp32c6": Port("Espressif", "ESP32-C6N4", ledc(13, 40e6), shift, 160_000_000),
    "cp-esp32h2": Port("Espressif", "ESP32-H2N4", ledc(13, 32e6), shift, 96_000_000),
    "cp-samd21": _samd("Atmel SAMD21", "samd21g18", 48_000_000),
    "cp-samd51": _samd("MicroChip SAMD51", "samd51j19", 120_000_000),
    "cp-same51": _samd("MicroChip SAME54", "same51j19a", 120_000_000),
    "cp-nordic": Port(
        "nRF52840", "nRF52840", NRF, scale, 64_000_000, "P0_{:02}".format, has_memorymap=True
    ),
    "cp-stm32": Port(
        "Swan R5",  # one of the two boards of this port that have a sys.platform
        "STM32L4R5ZIY6",
        divided(120e6, 65536, range(1, 65536)),
        scale,
        120_000_000,
        _lettered(16),
        numbered_board=True,
    ),
}
# Changes that make an RP2040 of any port, for pulse trains. Its PWM is tested on real firmware.
RP2040 = {"platform": "RP2040", "chip": "rp2040", "has_pwmio": False}


def _modules(port, hal):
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

        @property
        def gpio(self):
            if not self._pin:
                raise ValueError("Object has been deinitialized and can no longer be used.")
            return self._pin.gpio

        def deinit(self):
            if self._pin:
                hal.output(self.gpio, 0)  # the board's pull-down
                claimed.remove(self._pin)
                self._pin = None

    class DigitalInOut(Claim):
        _line = _pull = None

        def switch_to_output(self, value=False, drive_mode=None):
            self._line = hal.output(self.gpio, value)

        def switch_to_input(self, pull=None):
            self._line, self._pull = None, pull

        @property
        def value(self):
            """The chips' outputs are open drains, so an input is high only with a pull-up."""
            return bool(hal.level(self.gpio) and (self._line or self._pull == "up"))

        @value.setter
        def value(self, level):
            if not self._line:
                raise AttributeError("Cannot set value when direction is input.")
            hal.output(self.gpio, level)

    class PWMOut(Claim):
        def __init__(self, pin, *, duty_cycle=0, frequency=500, variable_frequency=False):
            super().__init__(pin)
            self._variable, self._duty = variable_frequency, duty_cycle
            self._start(frequency)

        def _start(self, hz):
            assert type(hz) is int
            self._line, self._hz = hal.pwm(self.gpio, hz), hz
            self._line.steps = port.counts(hz)
            self.duty_cycle = self._duty

        def _set_duty(self, duty):
            assert type(duty) is int and 0 <= duty <= 65535 and self._pin
            self._duty = duty
            self._line.value(port.compare(duty, self._line.steps))

        def _set_frequency(self, hz):
            if not self._variable:
                raise AttributeError("Invalid variable_frequency")
            self._start(hz)

        duty_cycle = property(None, _set_duty)
        frequency = property(lambda self: self._hz, _set_frequency)

    class AddressRange:
        """Of the nRF52's registers, it knows RTC2's COUNTER, which the port runs at 32768 Hz."""

        def __init__(self, *, start, length):
            assert start == 0x40024000 + 0x504 and 1 <= length <= 4
            self._length = length

        def __getitem__(self, index):
            return (int(hal.now * 32768) % 2**24).to_bytes(4, "little")[: self._length][index]

    def sleep(seconds):
        hal.advance(max(0, round(seconds * 1000) / 1000 - 1 / 1024))

    def monotonic_ns():
        if not port.long_ints:
            raise NotImplementedError("No long integer support")
        if port.chip.startswith("STM32"):
            assert not masked, "this port unmasks interrupts to read its clock"
        now = int(hal.now * port.clock_hz) * 10**9 // port.clock_hz
        hal.sleep_us(port.collection_us)  # the result is allocated after the clock is read
        return now

    pins = [Pin(gpio) for gpio in range(30)]
    on_board = ("D", "GPIO") if port.numbered_board else ("D",)
    is_rp2 = port.platform == "RP2040"
    return {
        "board": {f"{prefix}{pin.gpio}": pin for pin in pins for prefix in on_board},
        "digitalio": {"DigitalInOut": DigitalInOut, "Pull": SimpleNamespace(UP="up", DOWN="down")},
        "memorymap": {"AddressRange": AddressRange} if port.has_memorymap else None,
        "pwmio": {"PWMOut": PWMOut} if port.has_pwmio else None,
        "microcontroller": {
            "Pin": Pin,
            "pin": SimpleNamespace(**{port.pin_name(pin.gpio): pin for pin in pins}),
            "cpu": SimpleNamespace(frequency=port.cpu_hz),
            "delay_us": hal.sleep_us,
            "disable_interrupts": lambda: masked.append(1),
            "enable_interrupts": masked.pop,
        },
        "rp2pio": {"StateMachine": state_machine(hal, Claim)} if is_rp2 else None,
        "supervisor": {"ticks_ms": lambda: (int(hal.now * 1024) * 1000 // 1024 - 65536) % 2**29},
        "time": {"sleep": sleep, "monotonic_ns": monotonic_ns},
    }
