"""Which global names a statement binds, changes and reads."""

import ast
import functools
from collections.abc import Iterable

_FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
_COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_NESTED = (*_FUNCTIONS, *_COMPREHENSIONS, ast.ClassDef)
_CLOSED = (ast.Name, ast.Constant, *_NESTED)
_NAMED = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_LEAVES = ("ctx", "op", "ops", "id", "attr", "kind", "type_comment")


def children(node: ast.AST) -> list[ast.AST]:
    """As `ast.iter_child_nodes` without contexts and operators, which makes it thrice as quick."""
    found = []
    for field in _branches(node._fields):
        value = getattr(node, field, None)
        if isinstance(value, list):
            found += [item for item in value if isinstance(item, ast.AST)]
        elif isinstance(value, ast.AST):
            found.append(value)
    return found


@functools.cache
def _branches(fields: tuple[str, ...]) -> list[str]:
    return [field for field in fields if field not in _LEAVES]


def in_scope(*roots: ast.AST) -> list[ast.AST]:
    """The nodes and what they hold, without entering another scope."""
    nodes = list(roots)
    for node in nodes:
        if not isinstance(node, _CLOSED):
            nodes += children(node)
    return nodes


def bound_by(node: ast.AST) -> set[str]:
    return _bound_among(in_scope(node))


def _bound_among(nodes: Iterable[ast.AST]) -> set[str]:
    names = set()
    for node in nodes:
        if isinstance(node, ast.Name):
            if isinstance(node.ctx, ast.Store):
                names.add(node.id)
        elif isinstance(node, _NAMED):
            names.add(node.name)
        elif isinstance(node, ast.alias) and node.name != "*":
            names.add(node.asname or node.name.partition(".")[0])
    return names


def changed_by(node: ast.AST) -> set[str]:
    """Names whose value is altered in place: A[i] = …, A.x = …, A.append(…), fill(A)."""
    targets: list[ast.expr] = []
    for inner in in_scope(node):
        match inner:
            case ast.Subscript(ctx=ast.Store()) | ast.Attribute(ctx=ast.Store()):
                targets.append(inner)
            case ast.Expr(
                value=ast.Call(func=ast.Attribute(attr="fill_diagonal"), args=[first, *_])
            ):
                targets.append(first)
            case ast.Expr(value=ast.Call(func=ast.Attribute() as method)):
                targets.append(method)
    return {name for name in map(root_of, targets) if name}


def root_of(node: ast.expr) -> str | None:
    while isinstance(node, ast.Attribute | ast.Subscript | ast.Call):
        node = node.func if isinstance(node, ast.Call) else node.value
    return node.id if isinstance(node, ast.Name) else None


def read_by(node: ast.AST) -> set[str]:
    return _read_among(in_scope(node))


def _read_among(nodes: Iterable[ast.AST]) -> set[str]:
    names = set()
    for node in nodes:
        if isinstance(node, ast.Name):
            if not isinstance(node.ctx, ast.Store):
                names.add(node.id)
        elif isinstance(node, _NESTED):
            names |= _free_in(node)
        elif isinstance(node, ast.AugAssign) and isinstance(node.target, ast.Name):
            names.add(node.target.id)
    return names


def _free_in(scope: ast.AST) -> set[str]:
    parts = children(scope)
    inside = in_scope(*parts)
    read = _read_among(inside)
    if isinstance(scope, ast.ClassDef):
        return read
    local = _bound_among(inside) | {inner.arg for inner in inside if isinstance(inner, ast.arg)}
    shared = {name for inner in inside if isinstance(inner, ast.Global) for name in inner.names}
    # Defaults and a comprehension's first source are read outside: `def f(tol=tol)` reads tol.
    outer = scope.args if isinstance(scope, _FUNCTIONS) else parts[-1]
    return (read - local) | shared | read_by(outer)


def is_stub(node: ast.AST) -> bool:
    """A function that was left as it was handed out."""
    if not isinstance(node, ast.FunctionDef):
        return False
    for statement in node.body:
        match statement:
            case ast.Pass() | ast.Raise() | ast.Expr(value=ast.Constant()):
                pass
            case ast.Return(value=None | ast.Constant(value=None)):
                pass
            case _:
                return False
    return True
