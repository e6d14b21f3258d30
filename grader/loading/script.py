"""One file's top-level statements, and the slice of them that some names depend on."""

import ast
import builtins
import copy
import functools
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import cast

from ..sandbox.inert import PLOTTING
from .documents import Cell, Document
from .lenient import make_lenient
from .names import bound_by, changed_by, in_scope, is_stub, read_by

_ALWAYS_STARRED = ("numpy", "math", "pylab")  # they replace builtins, such as sum and pow
_DEFINITIONS = (ast.FunctionDef, ast.ClassDef)
_IMPORTS = (ast.Import, ast.ImportFrom)


@dataclass(eq=False)
class Statement:
    cell: Cell
    node: ast.stmt
    displays: Collection[str]
    in_main_block: bool = False

    @functools.cached_property
    def binds(self) -> set[str]:
        return bound_by(self.node)

    @functools.cached_property
    def changes(self) -> set[str]:
        return changed_by(self.node)

    @functools.cached_property
    def parts(self) -> list[ast.AST]:
        """Every node of the statement as it is run, itself first."""
        return make_lenient(self.node, self.displays)

    @property
    def runnable(self) -> ast.stmt:
        return cast(ast.stmt, self.parts[0])

    @functools.cached_property
    def imports(self) -> list[str]:
        nodes = (node for node in self.parts if isinstance(node, _IMPORTS))
        return [module for node in nodes for module in imported_by(node)]

    @functools.cached_property
    def identifiers(self) -> set[str]:
        fields = map(vars, self.parts)
        return {word for f in fields if (word := f.get("id") or f.get("attr") or f.get("name"))}

    @functools.cached_property
    def reads(self) -> set[str]:
        return read_by(self.runnable)

    @property
    def is_definition(self) -> bool:
        lambda_ = isinstance(self.node, ast.Assign) and isinstance(self.node.value, ast.Lambda)
        return lambda_ or isinstance(self.node, _DEFINITIONS)

    @property
    def starred(self) -> str | None:
        match self.node:
            case ast.ImportFrom(module=module, names=[ast.alias(name="*")]):
                return module
        return None


class Script:
    def __init__(self, document: Document) -> None:
        self.document = document
        displays = {"print", "display"}
        self.statements = [
            Statement(cell, inner, displays, guarded)
            for cell, node in document.statements
            for inner, guarded in _unwrapped(node)
        ]
        self._binders: dict[str, list[Statement]] = {}
        for statement in self.statements:
            for name in statement.binds:
                self._binders.setdefault(name, []).append(statement)
            if any(module.partition(".")[0] in PLOTTING for module in imported_by(statement.node)):
                displays |= statement.binds
        displays -= {name for name in displays if self.definitions(name)}

    def binds(self, name: str) -> bool:
        return name in self._binders

    def definitions(self, name: str) -> list[Statement]:
        """The definitions of a name, in order. Stubs count only when there is nothing else."""
        every = [statement for statement in self._binders.get(name, ()) if statement.is_definition]
        return [statement for statement in every if not is_stub(statement.node)] or every

    def defined_names(self) -> list[str]:
        return [name for name in self._binders if self.definitions(name)]

    def sources(self, name: str) -> list[Statement]:
        """The statements that give a name its value, without the experiments that reuse it."""
        binders = self._binders.get(name, [])
        binders = [s for s in binders if not s.in_main_block] or binders
        if definitions := self.definitions(name):
            later = binders[binders.index(definitions[-1]) :] if definitions[-1] in binders else []
            aliases = [s for s in later if isinstance(s.node, ast.Assign) and name not in s.reads]
            return [definitions[-1], *(s for s in aliases if s.binds == {name})]
        if imports := [
            s for s in binders if any(isinstance(n, _IMPORTS) for n in in_scope(s.node))
        ]:
            return imports
        plain = [s for s in binders if isinstance(s.node, ast.Assign | ast.AnnAssign)]
        augmented = [s for s in binders if isinstance(s.node, ast.AugAssign)]
        changes = [s for s in self.statements if name in s.changes and not s.in_main_block]
        return [*plain, *augmented, *changes] if plain else binders

    def slice(
        self, names: Iterable[str], given: Collection[str]
    ) -> tuple[list[Statement], set[str]]:
        """The statements that the names need, in order, and every name that those read."""
        chosen: set[Statement] = set()
        needed, pending = set(), list(names)
        while pending:
            name = pending.pop()
            if name not in needed:
                needed.add(name)
                for statement in () if name in given else self.sources(name):
                    chosen.add(statement)
                    pending += statement.reads
        unbound = any(not (self.binds(n) or n in given or hasattr(builtins, n)) for n in needed)
        return [
            statement
            for statement in self.statements
            if statement in chosen
            or (statement.starred and (unbound or statement.starred in _ALWAYS_STARRED))
        ], needed


def imported_by(node: ast.AST) -> Iterator[str]:
    """Dotted names that an import statement may load."""
    if isinstance(node, ast.Import):
        yield from (alias.name for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        yield from filter(None, [node.module])
        yield from (".".join(filter(None, [node.module, alias.name])) for alias in node.names)


def _unwrapped(node: ast.stmt) -> Iterator[tuple[ast.stmt, bool]]:
    """Open what merely wraps statements, so that one can be run without its neighbours."""
    if isinstance(node, _IMPORTS) and len(node.names) > 1:
        for alias in node.names:
            single = copy.copy(node)
            single.names = [alias]
            yield single, False
    elif isinstance(node, ast.If) and "__name__" in read_by(node.test):
        yield from ((inner, True) for part in node.body for inner, _ in _unwrapped(part))
    else:
        yield node, False
