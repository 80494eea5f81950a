"""A Pi's device tree and /sys/class/pwm in a folder, for the real Raspberry-Pi-PWM package.

The files are shared between processes, as sysfs is. Each process plays the kernel for its own
writes, on its own mock pins.
"""

import os
import struct
import tempfile
from pathlib import Path

CHIP = "sys/class/pwm/pwmchip0"
_GPIOS = (12, 13, 18, 19)  # by channel


def _node(folder, properties):
    folder.mkdir(parents=True)
    for name, value in properties.items():
        if isinstance(value, str):
            (folder / name).write_bytes(value.replace(" ", "\0").encode() + b"\0")
        else:
            (folder / name).write_bytes(struct.pack(f">{len(value)}I", *value))


def build(root, model=5):
    """A Pi 5 with four pins routed to the PWM hardware, or a Pi 4 with two."""
    bus = root / "tree/bus"
    pwm = {"pinctrl-names": "default", "pinctrl-0": [1]}
    if model == 5:
        _node(bus.parent, {"compatible": "raspberrypi,5-model-b brcm,bcm2712"})
        _node(bus / "gpio", {"compatible": "raspberrypi,rp1-gpio"})
        clock = {"compatible": "raspberrypi,rp1-clocks", "#clock-cells": [1], "phandle": [2]}
        _node(bus / "clocks@18000", clock)
        pwm |= {"clocks": [2, 17], "assigned-clocks": [2, 17], "assigned-clock-rates": [50_000_000]}
        name, compatible, driver, gpios = "pwm@98000", "raspberrypi,rp1-pwm", "rpi-pwm", _GPIOS
    else:
        _node(bus.parent, {"compatible": "raspberrypi,4-model-b brcm,bcm2711"})
        _node(bus / "gpio", {"compatible": "brcm,bcm2711-gpio"})
        name, compatible, driver = "pwm@7e20c000", "brcm,bcm2835-pwm", "bcm2835-pwm"
        gpios = _GPIOS[:2]
    functions = [4, 4, 2, 2][: len(gpios)]
    _node(bus / "gpio/pwm", {"phandle": [1], "brcm,pins": gpios, "brcm,function": functions})
    _node(bus / name, pwm | {"compatible": compatible})
    device = root / CHIP / "device"
    for folder in (device, root / driver, root / "lock", root / "unexported"):
        folder.mkdir(parents=True)
    (device / "of_node").symlink_to(bus / name)
    (device / "driver").symlink_to(root / driver)
    (root / CHIP / "npwm").write_text(f"{len(gpios)}\n")


class Kernel:
    """Acts on this process's writes to the PWM files. `writes` lists them as (name, text)."""

    def __init__(self, root, hal, held):
        self.writes = []
        self._root, self._hal, self._held = root, hal, held
        self._lines = {}
        self._store = Path.write_text
        Path.write_text = lambda *args, **options: self._write(*args, **options)

    def _write(self, path, text, **options):
        if self._root / CHIP not in path.parents:
            return self._store(path, text, **options)
        self.writes.append((path.name, text.strip()))
        if path.name == "export":
            self._export(int(text))
        elif path.name == "unexport":
            self.unexport(int(text))
        else:
            self._store(path, text)
            self._apply(path.parent)

    def _export(self, channel):
        folder = self._root / CHIP / f"pwm{channel}"
        if folder.exists() or _GPIOS[channel] in self._held:
            raise OSError(16, "Device or resource busy")
        self._held.add(_GPIOS[channel])
        folder.mkdir()
        fresh = {"period": "0", "duty_cycle": "0", "enable": "0", "polarity": "normal"}
        for name, text in fresh.items():
            self._store(folder / name, text)

    def unexport(self, channel):
        """The folder is moved, not deleted: sysfs does not soon use an inode number again."""
        aside = tempfile.mkdtemp(dir=self._root / "unexported")
        os.rename(self._root / CHIP / f"pwm{channel}", Path(aside, "pwm"))
        self._held.discard(_GPIOS[channel])

    def _apply(self, folder):
        """A new duty waits for the end of the period. Enabling and disabling do not."""
        gpio = _GPIOS[int(folder.name[3:])]
        period, high, enabled = (
            int((folder / name).read_text()) for name in ("period", "duty_cycle", "enable")
        )
        if (folder / "polarity").read_text().strip() == "inversed":
            high = period - high
        line = self._lines.get(gpio)
        if not enabled or (high == period and not line):
            self._lines.pop(gpio, None)
            self._hal.output(gpio, enabled)
            return
        if not line or line.steps != period:
            line = self._lines[gpio] = self._hal.pwm(gpio, 1e9 / period)
            line.steps = period
        line.value(high)
