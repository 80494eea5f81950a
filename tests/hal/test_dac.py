"""`dac=` with the DACs that people have. The on-chip ones follow MicroPython 1.28.0's source."""

import sys

import pytest
from pytest import approx

from leddrv import BD9206EFV
from leddrv.mock import MockHAL

# file under ports/: sys.platform, the processor, how the object prints, its largest code
ON_CHIP = {
    "esp32/machine_dac.c": ("esp32", "ESP32", "DAC(Pin(25))", 255),
    "samd/machine_dac.c, SAMD21": ("samd", "SAMD21G18A", "DAC(0, Pin=PA02, vref=1)", 1023),
    "samd/machine_dac.c, SAMD51": ("samd", "SAMD51J19A", "DAC(0, Pin=PA02, vref=2)", 4095),
    "renesas-ra/machine_dac.c": ("renesas-ra", "RA4M1", "DAC(DA0 [#14], active=1, out=0 mV)", 4095),
    "stm32/dac.c": ("pyboard", "STM32F405RG", "DAC(1, bits=8)", 255),
    "stm32/dac.c, 12 bits": ("pyboard", "STM32F405RG", "DAC(1, bits=12)", 4095),
}


def made(name, method, codes, result=None, **members):
    """An object of a class with this name, whose one method notes its argument."""
    members[method] = lambda self, code: codes.append(code) or result
    return type(name, (), members)()


def lit(dac, hal=None):
    return BD9206EFV(en="EN", dac=dac, dac_reference_v=3.3, brightness=1, hal=hal or MockHAL())


def assert_vset_follows(dac, codes, top):
    lit(dac).full_scale_ma = 12
    volts = [code / (top + 1) * 3.3 for code in codes]
    assert volts == approx([2.0, 1.2], abs=2 * 3.3 / top)  # 10 mA per volt


@pytest.mark.parametrize("port", ON_CHIP)
def test_an_on_chip_dac_is_written_in_its_own_width(port, monkeypatch):
    platform, processor, text, top = ON_CHIP[port]
    monkeypatch.setattr(sys, "platform", platform)
    monkeypatch.setattr(sys.implementation, "_machine", f"Board with {processor}", raising=False)
    codes = []
    assert_vset_follows(made("DAC", "write", codes, __repr__=lambda self: text), codes, top)


@pytest.mark.parametrize(
    "name, method, top",
    [("MCP4725", "write", 4095), ("mcp4725", "set_value", 4095), ("MyDAC", "value", 65535)],
)
def test_a_driver_with_a_method(name, method, top):
    codes = []
    assert_vset_follows(made(name, method, codes), codes, top)


def test_a_driver_that_returns_false_has_failed():
    hal = MockHAL()
    with pytest.raises(OSError, match="did not acknowledge"):
        lit(made("MCP4725", "write", [], result=False), hal)
    assert not any(level for _, _, level, _ in hal.events)


@pytest.mark.parametrize(
    "name, method, members",
    [
        ("DigitalInOut", "switch_to_output", {"value": property(None, lambda self, level: None)}),
        ("Pin", "value", {"on": lambda self: None}),
        ("UART", "write", {}),
        ("DAC", "write", {}),  # of a width that nothing tells
        ("MCP4725", "write", {"v_ref": 3.3}),  # it takes volts, so a code would be full scale
    ],
)
def test_anything_else_is_refused_before_a_pin_moves(name, method, members):
    hal, codes = MockHAL(), []
    with pytest.raises(TypeError, match="16-bit value"):
        lit(made(name, method, codes, **members), hal)
    assert (hal.writes, codes) == (0, [])
