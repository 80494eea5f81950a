"""Device code uses nothing that the small builds of MicroPython and CircuitPython leave out.

The lists are from MicroPython 1.28.0's py/mpconfig.h, for what is off below "extra features", and
from CircuitPython 10.2.1's py/circuitpy_mpconfig.h, for what needs CIRCUITPY_FULL_BUILD.
"""

import ast
import subprocess
import sys

import pytest

from leddrv.host.deploy.device_files import PACKAGE, every

ABSENT_ATTRIBUTES = {
    *("partition", "rpartition", "splitlines", "center", "encode", "decode", "hex", "fromhex"),
    *("__name__", "__class__", "__dict__", "__bases__", "__new__", "__cause__", "__context__"),
    *("isclose", "factorial", "log2", "log10", "inf", "nan", "tau", "maxsize", "indices"),
}
ABSENT_NAMES = {
    *("NotImplemented", "complex", "frozenset", "memoryview", "delattr", "compile"),
    *("deque", "OrderedDict"),
}
NEVER_CALLED = {"__setattr__", "__delattr__", "__get__", "__set__", "__radd__", "__rmul__"}


def absent(source):
    """What the source uses that a small build lacks, as (line, words)."""
    for node in ast.walk(ast.parse(source)):
        match node:
            case ast.Attribute(attr=name) | ast.alias(name=name) if name in ABSENT_ATTRIBUTES:
                yield node.lineno, name
            case ast.Name(id=name) | ast.alias(name=name) if name in ABSENT_NAMES:
                yield node.lineno, name
            case ast.FunctionDef(name=name) if name in NEVER_CALLED:
                yield node.lineno, name
            case ast.JoinedStr():
                yield node.lineno, "an f-string"
            case ast.Call(func=ast.Name(id="round"), args=[_, _]):
                yield node.lineno, "round() to digits, which fails on an int"
            case ast.Constant(value=int(value)) if value >= 2**30:
                yield node.lineno, "a long integer"


@pytest.mark.parametrize("name", [name for name in every() if "blinka" not in name])
def test_device_code_fits_a_small_build(name):
    assert list(absent((PACKAGE / name).read_text("utf-8"))) == []


@pytest.mark.parametrize(
    "source",
    [
        "text.partition('=')",
        "type(pin).__name__",
        "from math import isclose",
        "frozenset()",
        "def __setattr__(self, name, value): pass",
        "f'{pin}'",
        "round(1, 2)",
        "0x40000000",
    ],
)
def test_each_kind_is_found(source):
    assert len(list(absent(source))) == 1


def test_bd1601muv_lights_and_fades_without_math():
    """As on NUCLEO_WL55, whose MicroPython 1.28.0 has floats but no `math`."""
    script = """
import sys, leddrv.mock
hal = leddrv.mock.MockHAL()
sys.modules["math"] = None
light = leddrv.BD1601MUV(en="EN", hal=hal)
light.brightness = 0.5
print(light.step)
light.fade(1, 0.1)
print(light.step)
"""
    half = 1 + round(63 * (66 / 116) ** 3)  # CIE 1931 at a lightness of 50
    steps = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert steps == [str(half), "64"]
