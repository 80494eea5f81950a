"""Stand-ins for the libraries under Blinka on boards other than a Pi, on pi.py's mock pins."""

import sys
from types import SimpleNamespace

from tests.hal.blinka.pi import hal, module, run, use_virtual_clock

_CHIPS = {"JETSON_NANO": "T210", "MICROCHIP_MCP2221": "MCP2221", "FTDI_FT232H": "FT232H"}


def run_on(board, source, path):
    """Run a script in which real Blinka believes that it is on this board."""
    env = {
        "BLINKA_FORCEBOARD": board,
        "BLINKA_FORCECHIP": _CHIPS[board],
        "BLINKA_SKIP_DEPENDENCY_CHECK": "1",
    }
    header = "\n        from tests.hal.blinka import others; hal = others.install()"
    return run(header + source, pi=False, path=path, env=env)


def install():
    use_virtual_clock()
    _install_jetson()
    module("hid")
    module("adafruit_blinka.microcontroller.mcp2221.mcp2221", mcp2221=MCP2221())
    ftdi = SimpleNamespace(configure=lambda url: None, get_gpio=FTDIPort)
    module("pyftdi.i2c", I2cController=lambda: ftdi)
    return hal


def _install_jetson():
    gpio = SimpleNamespace(
        TEGRA_SOC=1000,
        OUT=0,
        IN=1,
        LOW=0,
        HIGH=1,
        setmode=lambda mode: None,
        setwarnings=lambda on: None,
        setup=lambda pin, direction, **options: None,
        cleanup=lambda pin=None: None,
        output=hal.output,
        PWM=PercentPWM,
    )
    for name in ("Jetson", "RPi"):
        module(name, GPIO=gpio)
        sys.modules[name + ".GPIO"] = gpio


class PercentPWM:
    """Jetson.GPIO.PWM"""

    def __init__(self, pin, hz):
        self._pin = pin

    def ChangeFrequency(self, hz):
        self._line = hal.pwm(self._pin, hz)
        self._line.steps = 100

    def start(self, percent):
        self._line.value(percent)

    ChangeDutyCycle = start

    def stop(self):
        hal.output(self._pin, 0)


class MCP2221:
    """Blinka's class for the USB reports. Its Pin, above that, is the real one."""

    GP_GPIO = 0

    def gp_set_mode(self, pin, mode):
        pass

    gpio_set_direction = gp_set_mode
    gpio_set_pin = staticmethod(hal.output)
    gpio_get_pin = staticmethod(hal.level)


class FTDIPort:
    """pyftdi's GPIO port."""

    all_pins = 0xFFF0
    pins = direction = _written = 0

    def set_direction(self, pins, direction):
        self.pins, self.direction = pins, direction

    def read(self, with_output=False):
        inputs = [pin for pin in range(16) if (self.pins & ~self.direction) >> pin & 1]
        return self._written | sum(hal.level(pin) << pin for pin in inputs)

    def write(self, levels):
        self._written = levels & self.direction
        for pin in range(16):
            if self.direction >> pin & 1:
                hal.output(pin, levels >> pin & 1)
