"""What help(), an editor and a type checker make of the package."""

import importlib
import inspect
import json
import os
import pydoc
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import leddrv
import leddrv.mock
from leddrv.effects.runner import Effect
from leddrv.monitor import FaultEvent
from tests.rig import PARTS

ROOT = Path(__file__).parent.parent
DESIGN = [f"leddrv.host.design.{part.lower()}.equations" for part in PARTS]
DESIGN.append("leddrv.host.design.preferred")


def public():
    """Name: class, function or property, for all that a user is meant to call."""
    tops = [getattr(module, name) for module in (leddrv, leddrv.mock) for name in module.__all__]
    for module in map(importlib.import_module, DESIGN):
        for name, value in inspect.getmembers(module, inspect.isfunction):
            if not name.startswith("_") and value.__module__ == module.__name__:
                tops.append(value)
    found = {}
    for top in [*tops, Effect, FaultEvent]:
        found[f"{top.__module__}.{top.__name__}"] = top
        for owner in getattr(top, "__mro__", ()):
            for name, value in vars(owner).items():
                if owner.__module__.startswith("leddrv") and not name.startswith("_"):
                    if callable(value) or isinstance(value, (property, classmethod)):
                        found[f"{owner.__module__}.{owner.__name__}.{name}"] = getattr(owner, name)
    return found


PUBLIC = public()


def signature(thing):
    function = thing.__init__ if inspect.isclass(thing) else getattr(thing, "fget", thing)
    return inspect.signature(function if inspect.isroutine(function) else thing)


@pytest.mark.parametrize("name", PUBLIC)
def test_the_docstring_stands_alone_and_names_every_argument(name):
    thing = PUBLIC[name]
    text = inspect.getdoc(thing) or ""
    assert text and not re.search(r"docs/|\.md\b", text)
    arguments = signature(thing).parameters.values()
    named = {each.name for each in arguments if each.kind != each.VAR_POSITIONAL}
    missing = named - {"self", "kwargs"} - set(re.findall(r"\w+", text))
    assert not missing, f"{name} lacks {sorted(missing)}"


def test_nothing_returns_any():
    for name, thing in PUBLIC.items():
        if not inspect.isclass(thing):
            returns = signature(thing).return_annotation
            assert returns is not inspect.Signature.empty, name
            assert not re.search(r"\bAny\b", str(returns)), name


def test_help_lists_the_drivers():
    text = pydoc.render_doc(leddrv, renderer=pydoc.plaintext)
    for part in PARTS:
        assert f"class {part}(" in text


MISTAKES = """\
import wiring
from leddrv import BD81A44, BD1601MUV
light = BD81A44(**wiring.BD81A44)
BD81A44(**wiring.BD81A44, frequncy=200)
BD81A44(**wiring.BD81A44, riset="100k")
light.brightness = "half"
light.start_fade(1, 1).updat()
BD1601MUV(**wiring.BD1601MUV).step = 0.5
"""


def run(folder, *command):
    env = os.environ | {"MYPYPATH": str(ROOT), "PYRIGHT_PYTHON_IGNORE_WARNINGS": "1"}
    command = [sys.executable, "-m", *command]
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True).stdout


def mypy(folder):
    text = run(folder, "mypy", "--check-untyped-defs", "--follow-imports=silent", ".")
    return [
        (name, int(line), why) for name, line, why in re.findall(r"(.*):(\d+): error(.*)", text)
    ]


def pyright(folder):
    (folder / "pyrightconfig.json").write_text(json.dumps({"extraPaths": [str(ROOT)]}))
    report = json.loads(run(folder, "pyright", "--outputjson", "--pythonpath", sys.executable))
    return [
        (os.path.relpath(each["file"], folder), each["range"]["start"]["line"] + 1, each["message"])
        for each in report["generalDiagnostics"]
    ]


@pytest.mark.parametrize("checker", [mypy, pyright])
def test_the_examples_pass_with_every_board_file_and_mistakes_do_not(checker, tmp_path):
    """For one run to cover all boards, each has a package with its own copy of the programs."""
    programs = {path.name: path.read_text("utf-8") for path in ROOT.glob("examples/*.py")}
    programs["mistakes.py"] = MISTAKES
    expected = set()
    for board in ROOT.glob("boards/[!_]*.py"):
        folder = tmp_path / board.stem
        folder.mkdir()
        (folder / "__init__.py").touch()
        shutil.copy(board, folder / "wiring.py")
        for name, text in programs.items():
            text = text.replace("import wiring", "from . import wiring")
            (folder / name).write_text(text, "utf-8")
        expected |= {(os.path.join(board.stem, "mistakes.py"), line) for line in range(4, 9)}
    reports = checker(tmp_path)
    assert [report for report in reports if report[:2] not in expected] == []
    assert expected and {report[:2] for report in reports} == expected
