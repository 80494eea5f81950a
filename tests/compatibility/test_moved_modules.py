"""The modules of host/ that have moved since a release, under the names that they had."""

import ast
from importlib import import_module

import pytest

from tests import released

MOVED = """board_facts.py boards.py chips.py pinout.py profile.py wiring_file.py
    design/*/pinout.py design/*/profile.py design/*/report.py
    simulate/bench.py simulate/imports.py simulate/inputs.py simulate/interrupts.py
    simulate/modules/**/*.py simulate/pwm.py simulate/target.py simulate/tracebacks.py
    simulate/wiring.py""".split()
GONE = {"MEMORIES"}  # a row of the stand-ins' catalog, from before nvm was simulated


def public_names(path):
    """What a file defines at its top level."""
    names = []
    for node in ast.parse(path.read_text("utf-8")).body:
        if isinstance(node, ast.ClassDef | ast.FunctionDef):
            names.append(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            stored = ast.walk(getattr(node, "target", None) or node.targets[0])
            names.extend(each.id for each in stored if isinstance(each, ast.Name))
    return {name for name in names if not name.startswith("_")}


@pytest.mark.parametrize(
    "commit, pattern",
    [*(("639a1dc", each) for each in MOVED), ("4cf440b", "boards/virtual/**/*.py")],
)
def test_a_moved_module_imports_with_its_public_names(commit, pattern):
    root = released.tree(commit)
    paths = list((root / "leddrv/host").glob(pattern))
    assert any(map(public_names, paths))
    for path in paths:
        name = ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
        assert public_names(path) - set(dir(import_module(name))) <= GONE, name


@pytest.mark.parametrize(
    "old, new",
    [
        ("simulate.modules.machine.pin", "virtual.modules.machine.pin"),
        ("boards.virtual.modules.machine.pin", "virtual.modules.machine.pin"),
        ("design.bd81a44.pinout", "chips.bd81a44"),
        ("wiring_file", "boards.wiring_file"),
    ],
)
@pytest.mark.parametrize("form", ["import {0}.{1}; old = {0}.{1}", "from {0} import {1} as old"])
def test_an_old_name_may_be_the_first_import_and_is_no_copy(old, new, form):
    script = form.format(*f"leddrv.host.{old}".rsplit(".", 1))
    script += f"; import leddrv.host.{new} as new; print(old is new, new.__spec__.name)"
    assert released.python("-c", script, root=released.ROOT) == f"True leddrv.host.{new}\n"


def test_a_name_that_never_was_is_not_found():
    with pytest.raises(ModuleNotFoundError, match="boards.virtual.nothing"):
        import_module("leddrv.host.boards.virtual.nothing")


def test_a_profile_has_its_design():
    chips = import_module("leddrv.host.chips").CHIPS
    assert "VSET" in chips["bd9206efv"].design.summary
