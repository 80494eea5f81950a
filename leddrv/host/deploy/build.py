"""Makes the form of the drivers that a board loads quickly, from the plain source.

Each module costs a board several file look-ups and a dictionary of names. So modules that are
always loaded together are joined, and what only a type checker or a reader needs is dropped.

A public module that was joined into another leaves a file that forwards its names.
"""

import ast
import builtins
import symtable
from collections.abc import Collection, Mapping, Sequence

from leddrv.host.deploy import device_files, layout
from leddrv.host.deploy.imports import module as _module


def joined(runtime: str, compact_for: Collection[str] = ()) -> dict[str, bytes]:
    """Name: built text, for all of a runtime's files, or for the compact form of some chips."""
    sources = device_files.sources(runtime)
    if compact_for:
        sources = {name: sources[name] for name in device_files.for_chips(sources, compact_for)}
    groups = layout.groups(sources, runtime, compact_for)
    built = join(sources, groups, layout.public(sources), runtime)
    return {name: text.encode() for name, text in built.items()}


def join(
    sources: Mapping[str, str],
    groups: Mapping[str, Sequence[str]],
    public: Collection[str] = (),
    runtime: str = "",
) -> dict[str, str]:
    """The same for any files and groups. ValueError if joining would change their meaning."""
    hosts = {_module(name): _module(name) for name in device_files.every()}
    hosts |= {_module(guest): _module(host) for host in groups for guest in groups[host]}
    names = {*groups, *(name for name in public if name in sources)}
    built = {}
    for host, group in groups.items():
        target = _module(host)
        parts = {_module(name): _Strip(runtime).visit(ast.parse(sources[name])) for name in group}
        for name in names.intersection(group) - {host}:
            defined = (each for each in _defined(parts[_module(name)]) if each[0] != "_")
            built[name] = f"from {target} import {', '.join(defined)}\n"
        for tree in parts.values():
            ast.fix_missing_locations(
                _Redirect(hosts | dict.fromkeys(parts, target), target).visit(tree)
            )
        _rename_clashes(parts)
        _refuse_clashes(parts, [m for m in map(_module, names) if m.rpartition(".")[0] == target])
        built[host] = _text([node for tree in parts.values() for node in tree.body])
    return built


def _text(body: Sequence[ast.stmt]) -> str:
    """One module's text. It imports from each other one once, as every import takes a search."""
    imported: dict[str | None, list[ast.alias]] = {}
    kept = []
    for node in body:
        if isinstance(node, ast.ImportFrom):
            if node.module in imported:
                imported[node.module] += node.names
                continue
            imported[node.module] = node.names
        kept.append(node)
    return ast.unparse(_BareTuples().visit(ast.Module(kept, []))) + "\n"


class _BareTuples(ast.NodeTransformer):
    """Writes `a, b = b, a` without brackets. With them, MicroPython would allocate a tuple."""

    def visit_Assign(self, node: ast.Assign) -> ast.AST:
        def bare(side: ast.expr) -> ast.expr:
            is_several = isinstance(side, ast.Tuple) and len(side.elts) > 1
            return ast.Name(ast.unparse(side)[1:-1]) if is_several else side

        node.targets, node.value = [*map(bare, node.targets)], bare(node.value)
        return node


class _Strip(ast.NodeTransformer):
    """Drops docstrings, annotations, and the branches for type checkers and other runtimes."""

    def __init__(self, runtime: str) -> None:
        self._is_runtime = f"sys.implementation.name == {runtime!r}"

    def generic_visit(self, node: ast.AST) -> ast.AST:
        super().generic_visit(node)
        if getattr(node, "body", None) == [] and not isinstance(node, ast.Module):
            node.body = [ast.Pass()]  # type: ignore[attr-defined]
        if isinstance(node, ast.arg):
            node.annotation = None
        elif isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef)):
            node.returns = None
        return node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> ast.AST | None:
        # A board never calls __dir__(), and its compiler has const() built in.
        return None if node.name in ("__dir__", "const") else self.generic_visit(node)

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST | None:
        node.names = [alias for alias in node.names if alias.name != "const"]
        return node if node.names else None

    def visit_Expr(self, node: ast.Expr) -> ast.AST | None:
        return None if isinstance(node.value, ast.Constant) else node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST | None:
        return node.value and ast.copy_location(ast.Assign([node.target], node.value), node)

    def visit_Assign(self, node: ast.Assign) -> ast.AST | None:
        return None if ast.unparse(node.targets[0]) == "TYPE_CHECKING" else node

    def visit_If(self, node: ast.If) -> ast.AST | list[ast.stmt]:
        self.generic_visit(node)
        at_run_time = {"TYPE_CHECKING": node.orelse, "not TYPE_CHECKING": node.body}
        at_run_time[self._is_runtime] = node.body
        return at_run_time.get(ast.unparse(node.test), node)


class _Redirect(ast.NodeTransformer):
    """Has one module's imports go straight to where each name now is. hosts: module: its host."""

    def __init__(self, hosts: Mapping[str, str], target: str) -> None:
        self._hosts = hosts
        self._target = target

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST | list[ast.stmt]:
        if not node.module or node.module not in self._hosts:
            return node
        source, lines, names = self._hosts[node.module], [], []
        for alias in node.names:
            if module := self._hosts.get(f"{node.module}.{alias.name}"):
                lines.append(f"import {module} as {alias.asname or alias.name}")
            elif source != self._target:
                names.append(ast.unparse(alias))
            elif alias.asname:
                lines.append(f"{alias.asname} = {alias.name}")
        if names:
            lines.append(f"from {source} import {', '.join(names)}")
        return ast.parse("\n".join(lines) or "pass").body


def _defined(tree: ast.Module) -> list[str]:
    """The globals that a module makes itself, or passes on with `import name as name`."""
    symbols = symtable.symtable(ast.unparse(tree), "", "exec").get_symbols()
    aliases = [node for node in ast.walk(tree) if isinstance(node, ast.alias)]
    passed_on = [alias.name for alias in aliases if alias.name == alias.asname]
    return [symbol.get_name() for symbol in symbols if symbol.is_assigned()] + passed_on


def _meanings(module: str, tree: ast.Module) -> dict[str, str]:
    """Global name: where it comes from, for all that a module defines, imports or has built in."""
    used = {node.id for node in ast.walk(tree) if isinstance(node, ast.Name)}
    meanings = dict.fromkeys(used & vars(builtins).keys(), "builtins")
    meanings |= dict.fromkeys(_defined(tree), module)
    for node in tree.body:
        if isinstance(node, (ast.Import, ast.ImportFrom)):
            for alias in node.names:
                meanings[alias.asname or alias.name] = f"{getattr(node, 'module', '')}.{alias.name}"
    return meanings


def _rename_clashes(parts: Mapping[str, ast.Module]) -> None:
    """Add a number to a name that clashes, if it is imported or private, and so used only here."""
    meanings = {module: _meanings(module, tree) for module, tree in parts.items()}
    for number, (module, tree) in enumerate(parts.items()):
        arguments = {node.arg for node in ast.walk(tree) if isinstance(node, ast.arg)}
        for name, meaning in meanings[module].items():
            clashes = any(other.get(name, meaning) != meaning for other in meanings.values())
            is_private = name.startswith("_") if meaning == module else meaning != "builtins"
            if clashes and is_private and name not in arguments:
                _rename(tree, name, f"{name}_{number}")


def _rename(tree: ast.Module, old: str, new: str) -> None:
    for node in ast.walk(tree):
        if isinstance(node, ast.Name) and node.id == old:
            node.id = new
        elif isinstance(node, ast.alias) and (node.asname or node.name) == old:
            node.asname = new
        elif isinstance(node, ast.Global):
            node.names = [new if name == old else name for name in node.names]
        elif isinstance(node, ast.FunctionDef | ast.ClassDef) and node in tree.body:
            node.name = new if node.name == old else node.name


def _refuse_clashes(parts: Mapping[str, ast.Module], submodules: Sequence[str]) -> None:
    """submodules: of the joined module. Importing one would replace a global of its name."""
    taken = {name.rpartition(".")[2]: (name, name) for name in submodules}
    for module, tree in parts.items():
        for name, meaning in _meanings(module, tree).items():
            other, its_meaning = taken.setdefault(name, (module, meaning))
            if meaning != its_meaning:
                raise ValueError(f"{name} means one thing in {other}, and another in {module}")
