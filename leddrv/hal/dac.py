"""One way to write the DACs that people have. Each kind has its own method and its own width."""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any


def dac_writer(dac: "Any") -> "Callable[[int], object]":
    """A function that sets the DAC, from 0 to 65535. The DAC is not touched until it is called."""
    if type(dac) in (tuple, list) and dac:
        writers = [dac_writer(each) for each in dac]
        return lambda value: [write(value) for write in writers]
    names = dir(dac)  # not hasattr(), which would read a value that can only be written
    if isinstance(dac, type) or "switch_to_output" in names:  # a DigitalInOut has a value too
        raise _not_a_dac(dac)
    if "value" in names:
        owner = type(dac) if hasattr(type(dac), "value") else dac
        if not callable(owner.value):
            return lambda value: setattr(dac, "value", value)
        if "on" in names:  # a machine.Pin or a machine.Signal
            raise _not_a_dac(dac)
        return _narrowed(dac.value, 16)
    kind = _kind(dac)
    if kind == "DAC" and "write" in names:
        return _narrowed(dac.write, _on_chip_bits(dac))
    if kind == "MCP4725":
        if "set_value" in names:
            return _narrowed(dac.set_value, 12)
        takes_volts = any(name in names for name in ("v_ref", "vref", "supply_voltage"))
        if "write" in names and not takes_volts:
            return _narrowed(dac.write, 12)
    raise _not_a_dac(dac)


def dac_bits(dac: "Any") -> int:
    """The width of a DAC that dac_writer() takes. If nothing tells it, 8 is the safe guess."""
    if type(dac) in (tuple, list):
        return min(dac_bits(each) for each in dac)
    names = dir(dac)
    if "bits" in names and dac.bits in range(1, 17):
        return int(dac.bits)
    if _kind(dac) == "DAC" and "value" not in names:
        return _on_chip_bits(dac)
    return 12 if _kind(dac) == "MCP4725" else 8


def _kind(dac: object) -> str:
    return str(type(dac)).split("'")[1].split(".")[-1].upper()  # small builds have no __name__


def _not_a_dac(dac: object) -> TypeError:
    return TypeError(
        "dac must have a 16-bit value, as AnalogOut and leddrv.MCP4725 have, or be a machine.DAC "
        "or a pyb.DAC; it must not be %r" % (dac,)
    )


def _narrowed(write: "Callable[[int], object]", bits: int) -> "Callable[[int], None]":
    def write_16_bits(value: int) -> None:
        if write(value >> (16 - bits)) is False:  # how some I2C drivers report a failure
            raise OSError("the DAC did not acknowledge its data")

    return write_16_bits


def _on_chip_bits(dac: object) -> int:
    """The width of a machine.DAC or a pyb.DAC. Neither has a method that tells it."""
    text = repr(dac)
    if "bits=" in text:  # a pyb.DAC prints as "DAC(1, bits=8)"
        return int(text.split("bits=")[1].rstrip(")"))
    if sys.platform == "esp32":
        return 8
    if sys.platform == "samd":
        return 10 if "SAMD21" in getattr(sys.implementation, "_machine", "") else 12
    if sys.platform == "renesas-ra":
        return 12
    raise TypeError("the width of %r is not known; give an object with a 16-bit value" % (dac,))
