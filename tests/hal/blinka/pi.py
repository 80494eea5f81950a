"""Makes real Blinka believe that it is on a Raspberry Pi 5, with mock pins under it.

Blinka decides what it runs on once per process, so `run()` starts a new one. In there, `install()`
puts stand-ins in place of the C libraries, and the mock's virtual clock in place of the real one.
Hardware PWM is the real Raspberry-Pi-PWM package, over the files of sysfs.py.
"""

import atexit
import enum
import importlib.util
import os
import shutil
import subprocess
import sys
import tempfile
import textwrap
import time
from pathlib import Path
from types import ModuleType, SimpleNamespace

from leddrv.mock import MockHAL
from tests.hal.blinka import sysfs

ROOT = Path(__file__).parents[3]
_PI_PIN = "adafruit_blinka.microcontroller.generic_linux.raspberry_pi_pin"
hal = MockHAL(write_us=5)
held = set()  # GPIO lines that this process has requested
hardware_pwm = {12, 13, 18, 19}  # as routed by an overlay
kernel = None  # the sysfs.Kernel, once installed


def start(source, pi=True, path=(), root=None, env=None):
    """Start a script, which sees `hal`, `pi`, `approx`, `raises` and the drivers.

    root: a folder from sysfs.build(), to share between processes.
    """
    env = dict(os.environ, **env or {}, PYTHONPATH=os.pathsep.join(map(str, [*path, ROOT])))
    header = "from leddrv import BD81A44, BD1601MUV, BD6581GU, BD9206EFV\n"
    header += "from pytest import approx, raises\n"
    if pi:
        env.update(
            BLINKA_FORCECHIP="BCM2XXX",
            BLINKA_FORCEBOARD="RASPBERRY_PI_5",
            BLINKA_SKIP_DEPENDENCY_CHECK="1",
        )
        header += f"from tests.hal.blinka import pi\nhal = pi.install({root and str(root)!r})\n"
    command = [sys.executable, "-c", header + textwrap.dedent(source)]
    pipe = subprocess.PIPE
    return subprocess.Popen(command, env=env, stdin=pipe, stdout=pipe, stderr=pipe, text=True)


def run(source, pi=True, path=(), check=True, **options):
    """Run such a script to its end."""
    with start(source, pi, path, **options) as process:
        try:
            out, errors = process.communicate(timeout=120)
        finally:
            process.kill()
    assert process.returncode == 0 or not check, errors
    return subprocess.CompletedProcess(process.args, process.returncode, out, errors)


def use_virtual_clock():
    import leddrv.hal.blinka

    leddrv.hal.blinka.time = SimpleNamespace(
        sleep=hal.advance, monotonic_ns=_now_ns, perf_counter_ns=_now_ns
    )


def install(root=None):
    use_virtual_clock()
    _install_lgpio()
    module("gpiod", __version__="2.2.0", line=_LINE, LineSettings=SimpleNamespace, Chip=Chip)
    _install_pwm(root)
    if importlib.util.find_spec(_PI_PIN):  # Blinka 10
        importlib.import_module(_PI_PIN)._chip_paths = lambda: [Path("/dev/gpiochip0")]
    return hal


def _install_pwm(root):
    global kernel
    if not root:
        root = tempfile.mkdtemp()
        atexit.register(shutil.rmtree, root)  # before the package's handlers, so it runs after
        sysfs.build(Path(root))
    root = Path(root).resolve()
    kernel = sysfs.Kernel(root, hal, held)

    import adafruit_blinka_raspberry_pi_pwm as package

    from leddrv.hal.blinka import exports

    hardware = package._hardware
    hardware.SYSFS_PWM, hardware.DEVICE_TREE = (root / sysfs.CHIP).parent, root / "tree"
    hardware.time = SimpleNamespace(sleep=hal.advance, monotonic=time.monotonic)
    package.discover = lambda pin: hardware.discover(pin) if pin.id in hardware_pwm else None
    package.SoftwarePWM = SoftwarePWM
    exports._MARKS = root / "lock"


def _install_lgpio():
    """What Blinka 9 has under it. Its PWM takes whole percent, and outlives Blinka's deinit()."""
    lines = {}

    def claim_output(chip, gpio, level=0, lFlags=0):
        lines[gpio] = hal.output(gpio, level)
        return 0

    def tx_pwm(chip, gpio, hz, percent):
        if not hasattr(lines[gpio], "steps"):
            lines[gpio] = hal.pwm(gpio, hz)
            lines[gpio].steps = 100
        return lines[gpio].value(percent) or 0

    module(
        "lgpio",
        SET_PULL_NONE=128,
        error=type("error", (Exception,), {}),
        gpiochip_open=lambda chip: chip,
        gpio_claim_output=claim_output,
        gpio_claim_input=lambda chip, gpio, lFlags=0: 0,
        gpio_free=lambda chip, gpio: 0,
        gpio_write=lambda chip, gpio, level: lines[gpio].value(level) or 0,
        gpio_read=lambda chip, gpio: hal.level(gpio),
        tx_pwm=tx_pwm,
    )


def _now_ns():
    return round(hal.now * 1e9)


def module(name, **members):
    sys.modules[name] = ModuleType(name)
    vars(sys.modules[name]).update(members)


def _hold(gpio):
    if gpio in held:
        raise OSError(16, "Device or resource busy")
    held.add(gpio)


_LINE = SimpleNamespace(
    Value=enum.Enum("Value", "INACTIVE ACTIVE", start=0),
    Direction=enum.Enum("Direction", "INPUT OUTPUT"),
    Bias=enum.Enum("Bias", "DISABLED PULL_UP PULL_DOWN"),
)


class Chip:
    """gpiod.Chip"""

    permitted = True

    def __init__(self, path):
        if not self.permitted:
            raise PermissionError(13, "Permission denied", path)

    def get_info(self):
        return SimpleNamespace(label="pinctrl-rp1", num_lines=54)

    def request_lines(self, config, consumer=None):
        (gpio,) = config
        return LineRequest(gpio)

    def close(self):
        pass


class LineRequest:
    """gpiod.LineRequest. As on a Pi, a line keeps its level when it is released."""

    def __init__(self, gpio):
        _hold(gpio)
        self._gpio = gpio

    def reconfigure_lines(self, config):
        settings = config[self._gpio]
        if settings.direction is _LINE.Direction.OUTPUT:
            self._output = hal.output(self._gpio, settings.output_value.value)

    def set_value(self, gpio, value):
        self._output.value(value.value)

    def get_value(self, gpio):
        return _LINE.Value(hal.level(gpio))

    def release(self):
        held.remove(self._gpio)


class SoftwarePWM:
    """The PWM package's worker thread, to which it falls back without a word."""

    def __init__(self, pin, frequency, duty):
        _hold(pin.id)
        self._gpio, self._frequency = pin.id, None
        self.configure(frequency, duty)

    def check(self):
        pass

    def configure(self, frequency, duty):
        if frequency != self._frequency:
            self._frequency = frequency
            self._line = hal.pwm(self._gpio, frequency)
            self._line.steps = 65535
        self._line.value(duty)

    def close(self):
        hal.output(self._gpio, 0)
        held.remove(self._gpio)
