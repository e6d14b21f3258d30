"""Rewrite a statement so that what it shows, and the age of its libraries, cannot fail it."""

import ast
from collections.abc import Collection

from .names import children, root_of

_REWRITTEN = (ast.Expr, ast.Call, ast.Assign, ast.arg, ast.FunctionDef)


def make_lenient(statement: ast.stmt, displays: Collection[str]) -> list[ast.AST]:
    """Change it in place, and list its nodes. `displays` are the names that print or plot."""
    nodes: list[ast.AST] = [statement]
    for node in nodes:
        if isinstance(node, _REWRITTEN):
            _rewrite(node, displays)
        nodes += children(node)
    return nodes


def _rewrite(node: ast.AST, displays: Collection[str]) -> None:
    match node:
        case ast.Expr(value=ast.Call() as call) if root_of(call) in displays:
            # Such a line often assumes two dimensions, or formats a vector as a number.
            if not any(isinstance(part, ast.NamedExpr | ast.Yield) for part in ast.walk(node)):
                node.value = ast.copy_location(ast.Constant(None), call)
        case ast.Call(func=ast.Name(id="float" | "int") | ast.Attribute(attr="float" | "int")):
            if len(node.args) == 1 and not isinstance(node.args[0], ast.Starred):
                node.args = [_through("__lone_entry__", node.args[0])]
        case ast.Assign(targets=[ast.Subscript(value=ast.Name() as container)]):
            node.value = _through("__entry_of__", container, node.value)
        case ast.arg():
            node.annotation = None
        case ast.FunctionDef():
            node.returns = None


def _through(function: str, *arguments: ast.expr) -> ast.expr:
    name = ast.copy_location(ast.Name(function, ast.Load()), arguments[-1])
    return ast.copy_location(ast.Call(name, list(arguments), []), arguments[-1])
