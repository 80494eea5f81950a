"""How finely the PWM counters of ports other than the RP2 ones divide a period."""

import sys

# Each key is the start of sys.platform. Its values are the counter's clock in Hz, its most steps,
# whether those are a power of two, and the first version in which a duty of 65535 is a steady high.
# Before that version, such a duty leaves a short low in each period.
_ALWAYS, _NEVER = (0, 0), (999, 0)
_PORTS = {
    "esp32": (32e6, 8192, True, (1, 26)),
    "esp8266": (80e6, 1024, False, _ALWAYS),
    "pyboard": (16e6, 8192, False, _ALWAYS),
    "samd": (48e6, 16384, False, (1, 25)),
    "Espressif": (32e6, 8192, True, _NEVER),
    "Atmel SAMD21": (48e6, 16384, False, _NEVER),
    "MicroChip SAM": (120e6, 16384, False, _NEVER),
}
_NRF = (16e6, 16384, False, _ALWAYS)
_OTHER = (16e6, 8192, False, _NEVER)


def chip() -> str:
    """The processor's name, such as "ESP32C6FH4". Boards spell it with and without hyphens."""
    machine: str = getattr(sys.implementation, "_machine", "")
    return machine.split(" with ")[-1].replace("-", "").upper()


def is_nrf() -> bool:
    """Whether this is a runtime's Nordic port. Most of its boards rename sys.platform."""
    return chip().startswith("NRF") and _platform() != "zephyr"


def _platform() -> str:
    return getattr(sys, "platform", "")  # most of CircuitPython's STM32 boards have none


def resolution(hz: float, fastest_hz: float = 1e9) -> "tuple[int, float, bool]":
    """A PWM's steps, its error_us, and whether it can stay high. A step is 65536 / steps of duty.

    fastest_hz: what the counter's clock is known not to exceed.
    """
    name, platform = chip(), _platform()
    known = [port for start, port in _PORTS.items() if platform.startswith(start)]
    if is_nrf() and name[:5] != "NRF51":  # which has only software PWM
        known = [_NRF]
    clock, steps, exact, steady_from = known[0] if known else _OTHER
    if name == "ESP32" or name[:7] in ("ESP32S2", "ESP32S3", "ESP32C3", "ESP32PI", "ESP32D0"):
        clock = 80e6  # the family's other chips may have as little as 32 MHz
    if name == "ESP32" and platform == "esp32":
        steps = 65536  # the first ESP32 has wider timers than its successors
    while steps > 1 and steps * hz > min(clock, fastest_hz):
        steps //= 2
    # Our steps are no finer than the counter's. Unless they line up, truncation costs one at most.
    return steps, 0 if exact else 1e6 / hz / steps, sys.implementation.version[:2] >= steady_from


def why_not_steady() -> str:
    """Why a MicroPython port's PWM cannot be relied on to stay high, or ""."""
    if is_nrf():
        return "this port's PWM goes low at each change of duty"
    return "" if resolution(1000)[2] else "this port's PWM cannot stay high"
