"""MCP4725, a 12-bit DAC on I2C, with the 16-bit `value` of `analogio.AnalogOut`."""

from leddrv.checks import integer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class _MachineDevice:
    """What we use of I2CDevice, for a machine.I2C, which has no lock."""

    def __init__(self, i2c: "Any", address: int) -> None:
        self._i2c = i2c
        self._address = address

    def __enter__(self) -> "_MachineDevice":
        return self

    def __exit__(self, *args: object) -> None:
        pass

    def write(self, data: bytes) -> None:
        acknowledged = self._i2c.writeto(self._address, data)
        if acknowledged is not None and acknowledged < len(data):
            raise OSError("the MCP4725 did not acknowledge its data")

    def readinto(self, buffer: bytearray) -> None:
        self._i2c.readfrom_into(self._address, buffer)


class MCP4725:
    """An MCP4725, to give to a driver as `dac=`. It never writes the chip's EEPROM.

    i2c: its bus, a busio.I2C or a machine.I2C.
    address: from 0x60 to 0x67. Adafruit's boards are at 0x62, and many others at 0x60.
    """

    def __init__(self, i2c: "Any", *, address: int = 0x62) -> None:
        address = integer("address", address, 0x60, 0x67)
        if hasattr(i2c, "try_lock"):
            from adafruit_bus_device.i2c_device import I2CDevice

            self._device: Any = I2CDevice(i2c, address, probe=False)
        elif hasattr(i2c, "writeto"):
            self._device = _MachineDevice(i2c, address)
        else:
            raise TypeError("i2c must be a busio.I2C or a machine.I2C, not %r" % (i2c,))
        try:
            self.value  # noqa: B018 (a read is the one probe that every bus can do)
        except OSError:
            raise ValueError("no MCP4725 answers at address 0x%x" % address)  # noqa: B904

    @property
    def value(self) -> int:
        """The output, 0 to 65535 of the supply voltage. The low four bits are dropped."""
        reply = bytearray(3)  # status, then the value
        with self._device as device:
            device.readinto(reply)
        return reply[1] << 8 | reply[2] & 0xF0

    @value.setter
    def value(self, value: int) -> None:
        value = integer("value", value, 0, 65535)
        with self._device as device:
            device.write(bytes((value >> 12, value >> 4 & 0xFF)))  # a fast write, powered up
