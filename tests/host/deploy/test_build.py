"""The joining step, on small packages of its own and on the drivers."""

import ast

import pytest

from leddrv.host.deploy import build, device_files, layout


def join(sources, **guests):
    """Each keyword is a module, with those that go into it. All keep their names."""
    groups = {f"{host}.py": [f"{name}.py" for name in [*guests[host], host]] for host in guests}
    alone = sources.keys() - set().union(*groups.values())
    return build.join(sources, groups | {name: [name] for name in alone}, sources)


def test_what_only_a_reader_or_a_type_checker_needs_is_dropped():
    source = '''"""A module."""
TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any
else:
    running = 1
class Base:
    """A class."""
    field: int
    if TYPE_CHECKING:
        def supplied(self) -> None: ...
if not TYPE_CHECKING:
    def twice(x: "Any" = 2, *rest: int) -> int:
        y: int = x * 2
        return y
'''
    plain = "running = 1\nclass Base: pass\ndef twice(x=2, *rest):\n y = x * 2\n return y"
    assert ast.dump(ast.parse(join({"a.py": source})["a.py"])) == ast.dump(ast.parse(plain))


def test_const_is_left_to_the_compiler():
    sources = {
        "a.py": "def const(value): return value\nONE = 1",
        "b.py": "from leddrv.a import ONE, const\n_TWO = const(2)",
        "c.py": "from leddrv.a import const\n_THREE = const(3)",
    }
    assert join(sources) == {
        "a.py": "ONE = 1\n",
        "b.py": "from leddrv.a import ONE\n_TWO = const(2)\n",
        "c.py": "_THREE = const(3)\n",
    }


def test_a_swap_gains_no_brackets_which_would_make_it_allocate():
    source = "a, b = b, (a, 1)\nc = (a,)\n"
    assert join({"a.py": source}) == {"a.py": source}


def test_imports_go_straight_to_the_joined_module_and_the_old_one_forwards():
    sources = {
        "a.py": "import sys\nONE = 1\n_hidden = 2",
        "b.py": "import sys\nfrom leddrv.a import ONE as one",
        "c.py": "from leddrv.a import ONE\ndef late():\n    from leddrv import a",
    }
    assert join(sources, b=["a"]) == {
        "a.py": "from leddrv.b import ONE\n",
        "b.py": "import sys\nONE = 1\n_hidden = 2\nimport sys\none = ONE\n",
        "c.py": "from leddrv.b import ONE\n\ndef late():\n    import leddrv.b as a\n",
    }


def test_a_module_may_go_into_two():
    sources = {"a.py": "ONE = 1"} | dict.fromkeys(["b.py", "c.py"], "from leddrv.a import ONE")
    built = join(sources, b=["a"], c=["a"])
    assert built["a.py"] == "from leddrv.c import ONE\n"
    assert built["b.py"] == built["c.py"] and "import" not in built["b.py"]


@pytest.mark.parametrize(
    "first, second, name",
    [
        ("def helper(): pass", "class helper: pass", "helper"),
        ("LIMIT = 1", "if True:\n    LIMIT = 2", "LIMIT"),
        ("def input(pin): pass", "def ask(): return input()", "input"),
    ],
)
def test_two_meanings_of_one_name_are_refused(first, second, name):
    with pytest.raises(ValueError, match=f"^{name} .* leddrv.a, .* leddrv.b$"):
        join({"a.py": first, "b.py": second}, b=["a"])


@pytest.mark.parametrize(
    "first, second",
    [
        ("_X = 1\ndef one(): return _X", "def _X(): return 2\ndef two(): return _X()"),
        ("from math import floor as f\none = lambda: f(1.5)", "def f(): return 2\ntwo = f"),
    ],
)
def test_a_private_or_imported_name_that_clashes_keeps_its_meaning(first, second):
    names = {}
    exec(join({"a.py": first, "b.py": second}, b=["a"])["b.py"], names)
    assert (names["one"](), names["two"]()) == (1, 2)


def test_a_function_that_a_submodule_would_replace_is_refused():
    sources = {"a.py": "def dim(): pass", "b/__init__.py": "", "b/dim.py": ""}
    with pytest.raises(ValueError, match="^dim .* leddrv.b.dim, .* leddrv.a$"):
        build.join(sources, {"b/__init__.py": ["a.py", "b/__init__.py"], "b/dim.py": ["b/dim.py"]})


def test_files_are_joined_as_their_imports_say():
    sources = {
        "__init__.py": "def load():\n from leddrv.one import A\n from leddrv.two import B",
        "one.py": "from leddrv import own, shared\ndef f(): import leddrv.x.y.late",
        "two.py": "from leddrv.shared import D\nif TYPE_CHECKING: import leddrv.own",
        "own.py": "from leddrv.x import deep",
        "shared.py": "",
        "x/deep.py": "",
        "x/y/late.py": "",
    }
    assert layout.groups(sources, "circuitpython") == {
        "__init__.py": ["__init__.py"],
        "one.py": ["x/deep.py", "own.py", "one.py"],
        "two.py": ["two.py"],
        "shared.py": ["shared.py"],
        "_late.py": ["x/y/late.py"],
    }


def test_a_module_between_two_that_are_joined_goes_with_them():
    sources = {
        "fade.py": "from leddrv.middle import A",
        "middle.py": "from leddrv.task import B",
        "other.py": "from leddrv.middle import A",
        "task.py": "",
    }
    assert layout.groups(sources, "circuitpython")["fade.py"] == ["task.py", "middle.py", "fade.py"]


def test_the_tables_name_only_files_that_exist():
    tables = [*layout.TOGETHER.items(), *layout.COMPACT.items()]
    names = {*layout.NAMED, *(name for host, guests in tables for name in [host, *guests])}
    assert names <= set(device_files.every())


@pytest.mark.parametrize("runtime", ["micropython", "circuitpython"])
def test_every_error_message_is_kept(runtime):
    def raised(texts):
        nodes = (node for text in texts for node in ast.walk(ast.parse(text)))
        return sorted(ast.unparse(node) for node in nodes if isinstance(node, ast.Raise))

    names = device_files.select(runtime, device_files.chips())
    source = raised((device_files.PACKAGE / name).read_bytes() for name in names)
    assert source and raised(build.joined(runtime).values()) == source
