"""Slips of NumPy that break any algorithm in the same way, found in the student's own lines."""

import ast
from collections.abc import Collection, Iterator

from .loading.documents import Cell
from .loading.program import Program

_REDUCTIONS = ("max", "min", "amax", "amin")


def find_slip(
    program: Program, matrices: Collection[str], matrix_oracles: Collection[str]
) -> tuple[str, Cell, int] | None:
    """The first slip, with its cell and line. The names are the student's own."""
    for statement in program.statements:
        nodes = statement.parts
        known = set(matrices) | {
            node.targets[0].id
            for node in nodes
            if isinstance(node, ast.Assign)
            and isinstance(node.targets[0], ast.Name)
            and _is_matrix(node.value, matrices, matrix_oracles)
        }
        for node in nodes:
            for slip in _slips(node, known, matrix_oracles):
                return slip, statement.cell, getattr(node, "lineno", 1)
    return None


def _slips(node: ast.AST, matrices: Collection[str], oracles: Collection[str]) -> Iterator[str]:
    match node:
        case ast.Call(func=ast.Attribute(value=ast.Name(), attr=name), args=[_, _]):
            if name in _REDUCTIONS:
                yield "max_for_maximum"
        case ast.BinOp(op=ast.BitXor()):
            yield "caret_for_power"
        case ast.BinOp(op=ast.Div(), right=right) if _is_matrix(right, matrices, oracles):
            yield "division_by_matrix"
        case ast.BinOp(op=ast.Mult(), left=left, right=ast.Name() | ast.Call() | ast.BinOp()):
            # A matrix times a number is usually written with the number first.
            if _is_matrix(left, matrices, oracles):
                yield "star_for_matmul"


def _is_matrix(node: ast.expr, matrices: Collection[str], oracles: Collection[str]) -> bool:
    match node:
        case ast.Name(id=name):
            return name in matrices
        case ast.Call(func=ast.Name(id=name)) if name in oracles:
            return True
        case ast.Attribute(attr="T", value=inner) | ast.UnaryOp(operand=inner):
            return _is_matrix(inner, matrices, oracles)
        case ast.Call(func=ast.Attribute(attr="inv") | ast.Name(id="inv")):
            return True
    return False
