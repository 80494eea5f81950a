"""Which device files import which. A file's name is its path inside the package."""

import ast
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cache

Graph = Mapping[str, Collection[str]]  # name: the names that it imports


def module(name: str) -> str:
    return f"leddrv/{name}".removesuffix(".py").removesuffix("/__init__").replace("/", ".")


def graph(texts: Mapping[str, str], lazy: bool) -> dict[str, set[str]]:
    """What each file imports as it loads. With `lazy`, also what its functions import."""
    files = {module(name): name for name in texts}
    found = {}
    for name, text in texts.items():
        nearest = (files.get(inner) or files.get(outer) for outer, inner in _imported(text, lazy))
        found[name] = {other for other in nearest if other and other != name}
    return found


def reach(edges: Graph, starts: Iterable[str]) -> list[str]:
    """These files and all that they import, each after its imports. Unknown names are skipped."""
    seen: set[str] = set()

    def visit(names: Iterable[str]) -> Iterator[str]:
        for name in sorted(names):
            if name in edges and name not in seen:
                seen.add(name)
                yield from visit(edges[name])
                yield name

    return list(visit(starts))


@cache
def _imported(text: str, lazy: bool) -> list[tuple[str, str]]:
    """("a", "a.b") for each `from a import b`, since b may be a module."""
    found, nodes = [], list[ast.AST](ast.parse(text).body)
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            found += [(node.module or "", f"{node.module}.{alias.name}") for alias in node.names]
        elif isinstance(node, ast.Import):
            found += [("", alias.name) for alias in node.names]
        elif isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
            nodes += node.orelse
        elif lazy or not isinstance(node, ast.FunctionDef | ast.AsyncFunctionDef):
            nodes += ast.iter_child_nodes(node)
    return found
