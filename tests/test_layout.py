"""Imports run one way, with no circle; no command imports another; only hal/ knows the runtime."""

import ast
import graphlib
import subprocess
import sys
from pathlib import Path

import pytest

from leddrv.host.cli import _COMMANDS
from leddrv.host.moved import new_names
from tests.rig import PARTS

ROOT = Path(__file__).parent.parent
TREES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_text("utf-8")
    )
    for path in (ROOT / "leddrv").rglob("*.py")
}
COMMANDS = {module.partition(".")[0] for module, _ in _COMMANDS.values()}
RUNTIME_MODULES = {
    "micropython": {"machine", "rp2", "esp32"},
    "circuitpython": set(
        "board digitalio memorymap microcontroller pwmio rp2pio supervisor".split()
    ),
    "blinka": {"adafruit_blinka", "board", "digitalio", "microcontroller", "pwmio"},
}


def imports(tree):
    """The modules that a file imports when it runs, inside functions too."""
    found, nodes = set(), [tree]
    for node in nodes:
        if isinstance(node, ast.Import):
            found.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert node.level == 0, "imports are absolute"
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            found.update(name if name in TREES else node.module for name in names)
        elif isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            nodes.extend(node.orelse)
        else:
            nodes.extend(ast.iter_child_nodes(node))
    return found


IMPORTS = {module: imports(tree) for module, tree in TREES.items()}
EDGES = sorted((module, used) for module in IMPORTS for used in IMPORTS[module])


def within(module, *packages):
    return any(f"{module}.".startswith(f"{package}.") for package in packages)


def layer(module):
    return next((name for name in ("hal", "mock", "host") if within(module, f"leddrv.{name}")), "")


def ours_from(package):
    edges = [edge for edge in EDGES if within(edge[0], package) and within(edge[1], "leddrv")]
    assert edges
    return edges


def test_imports_run_one_way():
    drivers = ""
    below = {"hal": [], drivers: ["hal"], "mock": ["hal"], "host": ["hal", "mock", drivers]}
    wrong = [
        (module, used)
        for module, used in ours_from("leddrv")
        if layer(used) not in [layer(module), *below[layer(module)]]
    ]
    assert wrong == []


def room(module):
    """The folder or file of host/ that a module is in."""
    return module.split(".")[2] if module.startswith("leddrv.host.") else None


def test_only_a_command_itself_imports_a_command():
    public_face = {("testing", "simulate"), ("pytest_plugin", "simulate"), ("client", "serve")}
    wrong = [
        (module, used)
        for module, used in ours_from("leddrv.host")
        if room(used) in COMMANDS - {room(module)} and (room(module), room(used)) not in public_face
    ]
    assert wrong == []


def test_the_shared_rooms_import_nothing_that_leads_to_a_command():
    for name in ("boards", "charts", "chips", "virtual"):
        reached = [module for module in IMPORTS if room(module) == name]
        for module in reached:
            reached.extend(IMPORTS.get(module, set()).difference(reached))
        assert name in map(room, reached) and COMMANDS.isdisjoint(map(room, reached)), name


def test_the_package_itself_uses_no_old_name():
    assert [edge for edge in EDGES if new_names(edge[1])] == []


@pytest.mark.parametrize("command", ["set", "get"])
def test_a_client_command_loads_no_chips_and_no_numpy(command):
    script = "import atexit, sys; atexit.register(lambda: print(*sys.modules))\n"
    script += f"from leddrv.host.cli import main; main(['{command}', '--help'])"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert f"leddrv.host.serve.{command}_command" in loaded
    assert not loaded & {"leddrv.host.chips", "leddrv.mock", "numpy"}


def test_a_model_shares_no_code_with_a_driver():
    models = "leddrv.mock.models"
    assert [edge for edge in ours_from(models) if not within(edge[1], models)] == []


def test_the_drivers_import_only_what_every_runtime_has():
    used = {used for module, used in EDGES if not layer(module) and not within(used, "leddrv")}
    assert used <= {"math", "json", "os", "adafruit_bus_device.i2c_device"}


def test_a_runtimes_modules_are_imported_only_in_its_folder():
    for module, used in EDGES:
        owners = [name for name, modules in RUNTIME_MODULES.items() if within(used, *modules)]
        assert not owners or within(module, *(f"leddrv.hal.{name}" for name in owners)), used


@pytest.mark.parametrize("runtime", RUNTIME_MODULES)
def test_a_runtimes_folder_imports_no_others(runtime):
    others = [f"leddrv.hal.{name}" for name in RUNTIME_MODULES if name != runtime]
    assert [edge for edge in ours_from(f"leddrv.hal.{runtime}") if within(edge[1], *others)] == []


def test_there_is_no_import_circle():
    try:
        graphlib.TopologicalSorter(IMPORTS).prepare()
    except graphlib.CycleError as error:
        pytest.fail(" <- ".join(error.args[1]))


def test_device_code_imports_nothing_by_string():
    # Blinka's loader is for CPython alone: it explains why one of Blinka's modules fails to load.
    for module in TREES.keys() - {"leddrv.hal.blinka.loading"}:
        if layer(module) != "host":
            names = {node.id for node in ast.walk(TREES[module]) if isinstance(node, ast.Name)}
            assert not names & {"__import__", "exec", "eval"}, module
            assert not any(within(used, "importlib") for used in IMPORTS[module]), module


@pytest.mark.parametrize("part", PARTS)
def test_one_chips_import_loads_nothing_else(part):
    script = f"import sys; from leddrv import {part}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    core = """hal hal.lines hal.pins checks curve output pwm_output chip request lock sequencer
        backlight pwm_backlight"""
    core = {"leddrv", *(f"leddrv.{name}" for name in core.split())}
    ours = {name for name in loaded if name.startswith("leddrv")}
    assert ours - core == {"leddrv." + part.lower()} and "asyncio" not in loaded


@pytest.mark.parametrize(
    "modules, forbidden",
    [
        ("effects.shape effects.fade effects.follow effects.signals", "request sequencer write"),
        ("output pwm_output several", "request sequencer chip"),
        ("chip", "request sequencer"),
    ],
)
def test_a_shape_touches_no_light_and_no_layer_reaches_up(modules, forbidden):
    for module in modules.split():
        nodes = list(ast.walk(TREES[f"leddrv.{module}"]))
        used = {getattr(node, "attr", None) or getattr(node, "id", None) for node in nodes}
        assert used.isdisjoint(forbidden.split()), module


def test_an_effect_in_the_foreground_loads_no_background_code():
    script = (
        "import sys, leddrv.mock; light = leddrv.BD1601MUV(en='EN', hal=leddrv.mock.MockHAL());"
        "light.fade(1, 0.1); light.start_blink(times=1).wait(); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "leddrv.effects.signals" in loaded
    assert [name for name in loaded if name.endswith(".background")] == []
