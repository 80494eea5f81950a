"""The board that a script or a wiring is for: its runtimes, its pins, and what they allow."""

from leddrv.host.boards import RUNTIMES
from leddrv.host.boards.facts import (
    BOARDS,
    PI_SOFTWARE_PWM_HZ,
    SAMD_CHANNELS,
    SAMD_TC_ONLY,
    SAMD_TCCS,
    rp2_slice,
)
from leddrv.host.errors import UserError
from leddrv.mock.wires import wire_of

Pin = str | int


class Target:
    """name: "pico_micropython", or "pico" for either runtime, or None for any board at all."""

    def __init__(self, name: str | None) -> None:
        stem = (name or "").lower().replace("-", "_")
        hardware, _, runtime = stem.rpartition("_")
        if runtime not in RUNTIMES:
            hardware, runtime = stem, ""
        self.facts = BOARDS.get(hardware)
        known = self.facts.names if self.facts else RUNTIMES
        self.runtimes = {each for each in known if runtime in ("", each)}
        if name and not (self.facts and self.runtimes):
            raise UserError(f"no board {name}; there are {', '.join(BOARDS)}")
        self.port = self.facts.port if self.facts else None
        self._spellings: dict[Pin, Pin] = {}  # by GPIO

    @property
    def is_firmware(self) -> bool:
        """Whether it is known to run MicroPython or CircuitPython, and so not a full Python."""
        return "blinka" not in self.runtimes

    def lacks(self, name: str) -> bool:
        """Whether it is known not to have a module, or a member such as "board.I2C"."""
        return bool(self.facts and name in self.facts.lacks)

    def _radio_pin(self, pin: Pin, runtimes: set[str]) -> str | None:
        tables = self.facts.radio_pins.items() if self.facts else ()
        found = (names[pin] for runtime, names in tables if runtime in runtimes and pin in names)
        return next(found, None)

    def _is_serial(self, pin: Pin) -> bool:
        return self.port == "linux" and str(pin).startswith("/")

    def _gpio(self, pin: Pin, runtimes: set[str]) -> int | None:
        tables = self.facts.names.items() if self.facts else ()
        found = (names[pin] for runtime, names in tables if runtime in runtimes and pin in names)
        return next(found, None)

    def gpio(self, pin: Pin) -> int | None:
        """The processor's number for a pin in any runtime's spelling; None if it is not known."""
        number = int(pin) if str(pin).isdecimal() else pin
        own = self._gpio(number, self.runtimes)
        return self._gpio(number, set(RUNTIMES)) if own is None else own

    def accepts(self, pin: Pin, runtime: str | None = None) -> bool:
        """Whether a script may spell a pin so: on this runtime, or else on one of the board's."""
        if not self.facts:
            return self.find(pin) is not None
        if runtime is None and self._is_serial(pin):
            return True
        runtimes = {runtime} if runtime else self.runtimes
        return self._gpio(pin, runtimes) is not None or bool(self._radio_pin(pin, runtimes))

    def find(self, pin: Pin) -> Pin | None:
        """The one name under which a pin is recorded: the first that was used, if it is plain."""
        if not self.facts:
            if pin == "" or (isinstance(pin, int) and pin < 0):
                return None
            return self._spellings.setdefault(wire_of(pin), pin)
        gpio = self.gpio(pin)
        if gpio is None:
            return pin if self._is_serial(pin) else self._radio_pin(pin, set(RUNTIMES))
        if gpio not in self._spellings:
            tables = self.facts.names.values()
            names = [name for table in tables for name in table if self.gpio(name) == gpio]
            plain = self.facts.prefix and wire_of(pin) == gpio
            self._spellings[gpio] = pin if plain else names[0]
        return self._spellings[gpio]

    def check_wire(self, name: str, pin: Pin, is_output: bool) -> None:
        """Raises `ValueError` unless a chip's pin, `name`, can be wired to this one."""
        gpio = self.gpio(pin)
        if self.facts and (gpio in self.facts.reserved or self._radio_pin(pin, set(RUNTIMES))):
            raise ValueError(f"{name}: the {self.facts.title} uses pin {pin} itself; use another")
        if self.facts and is_output and gpio in self.facts.input_only:
            raise ValueError(f"{name}: pin {pin} can only be input")

    def takes(self, pin: Pin, kind: str) -> bool:
        """Whether a pin can be this kind of line. A serial port makes only pulses."""
        return kind == "pulses" or not self._is_serial(pin)

    def engine(self, pin: Pin, wanted: str | None) -> str | None:
        """The pulse engine for a pin. Raises `ValueError` if it lacks the one that is wanted."""
        if self._is_serial(pin):
            engines = ["uart"]
        else:
            engines = ["bitbang", "pio"] if self.port == "rp2" else ["bitbang"]
        if self.facts and wanted and wanted not in engines:
            raise ValueError(f"engine {wanted!r} is not available for this pin on this board")
        return "uart" if self._is_serial(pin) else wanted

    def why_not_inverted_pwm(self, pin: Pin, no_enable_pin: bool) -> str:
        """Why the driver refuses this PWM behind an inverter, or ""."""
        if not self.facts:
            return ""
        if self.runtimes <= set(self.facts.notched):
            return "this port's PWM cannot stay high"
        if no_enable_pin and self.port == "linux":
            return "Blinka takes a PWM pin low when the program ends, so it needs an enable pin too"
        if self.gpio(pin) in self.facts.stray_pulse:
            return "this pin's hardware PWM cannot enter or leave 100 % without a stray pulse"
        return ""

    def rp2_i2c(self, pin: Pin, line: str) -> int | None:
        """On rp2, the I2C block that has a pin as its "sda" or "scl"; None if none has."""
        gpio = self.gpio(pin)
        return gpio // 2 % 2 if gpio is not None and gpio % 2 == (line == "scl") else None

    def pwm_channel(self, pin: Pin) -> int | None:
        """On a Pi, the hardware PWM channel that an overlay can give a pin; None if it has none."""
        gpio = self.gpio(pin)
        return self.facts.pwm_channels.get(gpio) if self.facts and gpio is not None else None

    def why_not_both_hardware(self, pin: Pin, other: Pin) -> str:
        """Why one of two PWMs on a Pi must be timed by software, or ""."""
        channel = self.pwm_channel(pin)
        if channel is None or channel != self.pwm_channel(other):
            return ""
        return (
            f"GPIO{self.gpio(pin)} and GPIO{self.gpio(other)} share a PWM channel: only one may"
            f" have the overlay, and the other has software PWM, up to {PI_SOFTWARE_PWM_HZ} Hz"
        )

    def pwm_places(self, pin: Pin) -> list[tuple[int, int]] | None:
        """The (timer, channel) pairs that can drive a pin; None where pins need not share."""
        gpio = self.gpio(pin)
        if self._radio_pin(pin, set(RUNTIMES)):
            return []
        if self.port == "rp2" and gpio is not None:
            return [rp2_slice(gpio)]
        if self.port == "samd" and self.runtimes == {"micropython"}:
            return [(tcc, out % SAMD_CHANNELS[tcc]) for tcc, out in SAMD_TCCS.get(str(pin), [])]
        if self.port == "samd" and pin not in SAMD_TCCS and gpio not in SAMD_TC_ONLY:
            return []
        return None
