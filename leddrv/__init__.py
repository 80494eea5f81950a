"""Drivers for ROHM backlight chips, on MicroPython, CircuitPython, Blinka and mock pins.

    from leddrv import BD81A44

    with BD81A44(en="GP11", pwm="GP12") as light:
        light.fade(0.5, seconds=2)

BD1601MUV     a charge pump for four LEDs, with 64 steps on one wire
BD6581GU      a boost converter for six strings
BD9206EFV     a linear driver for six strings
BD81A44       an automotive buck-boost converter for four strings, with fault flags
Dimmer        keys, idle dimming, auto-brightness and a remembered level, for any of them
FaultMonitor  restarts a BD81A44 after a fault
MCP4725       a DAC, for analog dimming
TimingError   raised when a pin cannot keep a chip's timing

Each name is imported on first use, so a board pays only for the chip that it has.
leddrv.mock has pins and chip models for tests on a PC.
"""

__version__ = "0.3.0"
__all__ = (
    "BD1601MUV",
    "BD6581GU",
    "BD9206EFV",
    "BD81A44",
    "Dimmer",
    "FaultMonitor",
    "MCP4725",
    "TimingError",
)

TYPE_CHECKING = False
if TYPE_CHECKING:
    from leddrv.bd81a44 import BD81A44
    from leddrv.bd1601muv import BD1601MUV
    from leddrv.bd6581gu import BD6581GU
    from leddrv.bd9206efv import BD9206EFV
    from leddrv.dimmer import Dimmer
    from leddrv.errors import TimingError
    from leddrv.mcp4725 import MCP4725
    from leddrv.monitor import FaultMonitor
else:

    def __getattr__(name: str) -> type:
        if name == "BD1601MUV":
            from leddrv.bd1601muv import BD1601MUV as found
        elif name == "BD6581GU":
            from leddrv.bd6581gu import BD6581GU as found
        elif name == "BD9206EFV":
            from leddrv.bd9206efv import BD9206EFV as found
        elif name == "BD81A44":
            from leddrv.bd81a44 import BD81A44 as found
        elif name == "Dimmer":
            from leddrv.dimmer import Dimmer as found
        elif name == "FaultMonitor":
            from leddrv.monitor import FaultMonitor as found
        elif name == "MCP4725":
            from leddrv.mcp4725 import MCP4725 as found
        elif name == "TimingError":
            from leddrv.errors import TimingError as found
        else:
            raise AttributeError("module 'leddrv' has no attribute %r" % name)
        return found

    def __dir__() -> "list[str]":
        return list(__all__) + list(globals())
