"""Which files go to which board."""

import ast
import fnmatch

import pytest

from leddrv.host.boards import RUNTIMES
from leddrv.host.deploy import device_files
from tests.host.deploy.folders import fill

CHIPS = ["bd1601muv", "bd6581gu", "bd81a44", "bd9206efv"]


def imported_by(name, lazily):
    """The device files that one imports as it loads, and with `lazily` in its functions too."""
    modules, nodes = set(), [ast.parse((device_files.PACKAGE / name).read_bytes())]
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            modules |= {node.module, *(f"{node.module}.{alias.name}" for alias in node.names)}
        elif isinstance(node, ast.Import):
            modules |= {alias.name for alias in node.names}
        elif isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            nodes.extend(node.orelse)
        elif lazily or not isinstance(node, ast.FunctionDef | ast.If):
            nodes.extend(ast.iter_child_nodes(node))
    paths = {
        module.replace(".", "/") + end for module in modules for end in (".py", "/__init__.py")
    }
    return {file for file in device_files.every() if f"leddrv/{file}" in paths}


def test_every_driver_is_in_the_table():
    drivers = sorted(path.stem for path in device_files.PACKAGE.glob("bd*.py"))
    assert list(device_files.chips()) == drivers == CHIPS


@pytest.mark.parametrize("chip", CHIPS)
def test_every_claim_matches_a_file(chip):
    names = device_files.every()
    assert [claim for claim in device_files.chips()[chip] if not fnmatch.filter(names, claim)] == []


@pytest.mark.parametrize("runtime", RUNTIMES)
@pytest.mark.parametrize("chip", CHIPS)
def test_a_chip_gets_all_that_it_can_load(chip, runtime):
    chosen = set(device_files.select(runtime, [chip]))
    common = chosen.intersection(*(device_files.select(runtime, [other]) for other in CHIPS))
    assert f"{chip}.py" in chosen - common
    reached = [n for n in chosen if not n.startswith("hal/") or n.startswith(f"hal/{runtime}")]
    for name in reached:
        # On demand, a common file may load what is another chip's or another runtime's.
        assert imported_by(name, lazily=name not in common) <= chosen, name
        reached.extend(imported_by(name, lazily=True) & chosen - set(reached))


@pytest.mark.parametrize(
    "name, runtimes, chips",
    [
        ("ab1.py", RUNTIMES, ["ab1"]),
        ("dac.py", RUNTIMES, ["ab1", "cd2"]),
        ("monitor.py", RUNTIMES, ["cd2"]),
        ("effects/new.py", RUNTIMES, ["ab1", "cd2", "ef3"]),
        ("hal/rp2_pio.py", RUNTIMES, ["ab1"]),
        ("hal/micropython/pio.py", ["micropython"], ["ab1"]),
        ("hal/blinka/__init__.py", ["blinka"], ["ab1", "cd2", "ef3"]),
        ("hal/contract.pyi", [], []),
        ("mock/chips/ab1.py", [], []),
        ("host/cli.py", [], []),
    ],
)
def test_who_gets_a_file(name, runtimes, chips, monkeypatch, tmp_path):
    table = {"ab1": ["hal/*pio.py", "dac.py"], "cd2": ["dac.py", "monitor.py"], "ef3": []}
    monkeypatch.setattr(device_files, "_CHIPS", table)
    fill(tmp_path, {name: b""})
    monkeypatch.setattr(device_files, "PACKAGE", tmp_path)
    boards = [(runtime, chip) for runtime in RUNTIMES for chip in device_files.chips()]
    getting = {(r, chip) for r, chip in boards if name in device_files.select(r, [chip])}
    assert getting == {(runtime, chip) for runtime in runtimes for chip in chips}
