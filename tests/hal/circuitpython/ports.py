"""CircuitPython's modules, after each port's common-hal/pwmio/PWMOut.c at 10.2.1."""

from dataclasses import dataclass
from types import SimpleNamespace

from tests.hal.counting import NRF, divided, ledc, scale, scale_to_top, shift


@dataclass
class Port:
    runtime = "circuitpython"
    version = (10, 2, 1)
    one_timer = False

    platform: str
    chip: str
    counts: object  # frequency -> counts in a period
    compare: object  # (16-bit duty, counts) -> counts high
    has_pwmio: bool = True
    long_ints: bool = True

    def modules(self, hal):
        return _modules(self, hal)


_SAMD = divided(120e6, 65536, (1, 2, 4, 8, 16, 64))
PORTS = {
    "cp-espressif": Port("Espressif", "ESP32S3", ledc(13), shift),
    "cp-esp32c6": Port("Espressif", "ESP32-C6N4", ledc(13, 40e6), shift),
    "cp-esp32h2": Port("Espressif", "ESP32-H2N4", ledc(13, 32e6), shift),
    "cp-samd51": Port("MicroChip SAMD51", "samd51j19", _SAMD, scale_to_top),
    "cp-same51": Port("MicroChip SAME54", "same51j19a", _SAMD, scale_to_top),
    "cp-nordic": Port("nRF52840", "nRF52840", NRF, scale),
}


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
            self._line, self._hz = hal.pwm(pin.gpio, frequency), frequency
            self._line.steps = port.counts(frequency)
            self.duty_cycle = duty_cycle

        def _set_duty(self, duty):
            assert type(duty) is int and 0 <= duty <= 65535
            self._line.value(port.compare(duty, self._line.steps))

        duty_cycle = property(None, _set_duty)
        frequency = property(lambda self: self._hz)

    def sleep(seconds):
        hal.advance(max(0, round(seconds * 1000) / 1000 - 1 / 1024))

    def monotonic_ns():
        if not port.long_ints:
            raise NotImplementedError("No long integer support")
        return int(hal.now * 32768) * 10**9 // 32768

    pins = [Pin(gpio) for gpio in range(30)]
    return {
        "board": {f"D{pin.gpio}": pin for pin in pins},
        "digitalio": {"DigitalInOut": DigitalInOut, "Pull": SimpleNamespace(UP=1)},
        "pwmio": {"PWMOut": PWMOut} if port.has_pwmio else None,
        "microcontroller": {
            "Pin": Pin,
            "pin": SimpleNamespace(**{f"GPIO{pin.gpio}": pin for pin in pins}),
            "cpu": SimpleNamespace(frequency=120_000_000),
            "delay_us": hal.sleep_us,
            "disable_interrupts": lambda: masked.append(1),
            "enable_interrupts": masked.pop,
        },
        "supervisor": {"ticks_ms": lambda: (int(hal.now * 1024) * 1000 // 1024 - 65536) % 2**29},
        "time": {"sleep": sleep, "monotonic_ns": monotonic_ns},
    }
