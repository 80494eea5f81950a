"""Imports run one way, and only hal/ knows the runtime."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

from tests.rig import PARTS

PACKAGE = Path(__file__).parent.parent / "leddrv"


def imports(path):
    """The modules that a file imports when it runs, at any depth."""
    found, nodes = set(), [ast.parse(path.read_text())]
    for node in nodes:
        if isinstance(node, ast.Import):
            found.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            found.add(node.module)
        elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            nodes.extend(ast.iter_child_nodes(node))
    return found


def is_portable(name):
    ours = name.startswith("leddrv") and not name.startswith(("leddrv.mock", "leddrv.host"))
    return ours or name in ("math", "adafruit_bus_device.i2c_device")


@pytest.mark.parametrize(
    "pattern, allowed",
    [
        ("*.py", is_portable),
        ("hal/*.py", lambda name: not name.startswith("leddrv.") or name.startswith("leddrv.hal")),
        ("mock/models/*.py", lambda name: name.startswith("leddrv.mock.models")),
    ],
)
def test_imports(pattern, allowed):
    used = {(path.name, name) for path in PACKAGE.glob(pattern) for name in imports(path)}
    assert used and {use for use in used if not allowed(use[1])} == set()


@pytest.mark.parametrize("part", PARTS)
def test_one_chips_import_loads_nothing_else(part):
    script = f"import sys; from leddrv import {part}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    core = {"leddrv", "leddrv.hal", "leddrv.hal.pins", "leddrv.checks", "leddrv.curve"}
    core |= {"leddrv.backlight", "leddrv.pwm_backlight", "leddrv.sequencer"}
    ours = {name for name in loaded if name.startswith("leddrv")}
    assert ours - core == {"leddrv." + part.lower()} and "asyncio" not in loaded
