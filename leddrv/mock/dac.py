"""A DAC to pass as `dac=`, and an I2C bus on which it answers as an MCP4725."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.mock.models.base import Model
    from leddrv.mock.wires import Wires


class MockDAC:
    """A DAC, from MockHAL.dac(). Its writes count as those of pin "DAC".

    It starts at half scale, as a new MCP4725 does.
    """

    def __init__(self, wires: "Wires", reference_v: float, bits: int) -> None:
        if not (reference_v > 0 and bits in range(1, 17)):
            raise ValueError("reference_v must be above 0, and bits from 1 to 16")
        self._wires = wires
        self._reference_v = reference_v
        self.bits = bits
        self._dropped = 16 - bits
        self._value = 0x8000
        self._chips: list[Model] = []

    @property
    def volts(self) -> float:
        """The voltage at its output."""
        return self._reference_v * self._value / 65536

    @property
    def value(self) -> int:
        """The output, from 0 to 65535. The bits beyond its resolution are dropped."""
        return self._value

    @value.setter
    def value(self, value: int) -> None:
        if not (isinstance(value, int) and 0 <= value <= 65535):
            raise ValueError("value must be an integer from 0 to 65535, not %r" % (value,))
        self._wires.before_write("DAC")
        self._value = value >> self._dropped << self._dropped
        for chip in self._chips:
            chip.analog(self._wires.clock.now_ns, self.volts)

    def connect(self, chip: "Model") -> None:
        """Join the output to a chip, as MockHAL.attach() does for its `dac=`."""
        chip.analog(self._wires.clock.now_ns, self.volts)
        self._chips.append(chip)

    def on_i2c(self, address: int = 0x62) -> "MockI2C":
        """A bus shaped like machine.I2C, with this DAC on it at `address`."""
        return MockI2C(self, address)


class MockI2C:
    """A bus shaped like machine.I2C, on which `dac` answers at `address` as an MCP4725."""

    def __init__(self, dac: MockDAC, address: int) -> None:
        self._dac = dac
        self._address = address

    def scan(self) -> "list[int]":
        """The addresses that answer."""
        return [self._address]

    def _select(self, address: int) -> None:
        if address != self._address:
            raise OSError(19, "no device at this address")

    def writeto(self, address: int, data: bytes) -> int:
        """Send data to an address. Return how many bytes were taken."""
        self._select(address)
        if len(data) == 2 and data[0] < 0x40:  # a fast write
            self._dac.value = 0 if data[0] & 0x30 else (data[0] << 8 | data[1]) << 4
        elif len(data) == 3:  # a register write
            self._dac.value = 0 if data[0] & 0x06 else data[1] << 8 | data[2] & 0xF0
        return len(data)

    def readfrom_into(self, address: int, buffer: bytearray) -> None:
        """Fill the buffer from an address, with the status, the output and the EEPROM."""
        self._select(address)
        value = self._dac.value
        reply = bytes((0xC0, value >> 8, value & 0xF0, 0x08, 0x00))
        buffer[:] = reply[: len(buffer)]
