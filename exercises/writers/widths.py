"""A width that a formula or a table cannot exceed, in ems.

Typst takes longer to measure a thing than to print it, so it measures only what might not fit.
Every figure here is rounded up from the font's; `talweg stress` measures everything regardless.
"""

import functools
import math
import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, fromstring

from ..markdown import Node
from .mathml import mathml

_WIDEST_SIGN = 2.5  # a long arrow, with the space around it
_SCRIPT_SIZE = 0.85
_UPRIGHT = {
    **dict.fromkeys(" \u00a0\u202f.,;:’ijlîï", 0.34),
    **dict.fromkeys("frst()[]|-", 0.4),
    **dict.fromkeys("0123456789acegozàâçéèêô{}‖⟨⟩", 0.52),
    **dict.fromkeys("bdhknpquvxyùû", 0.57),
    **dict.fromkeys("mwABCDEFGHIJKLNOPQRSTUVXYZ", 0.84),
    **dict.fromkeys("+−=<>≤≥×⋅∈≠≈MW", 1.35),
    **dict.fromkeys("\u2061\u2062\u2063", 0.2),
}
_ITALIC = {
    **dict.fromkeys("abcdefghijklnopqrstuvxyzαβγδεηθλμνρστ", 0.64),
    **dict.fromkeys("mwABCDEFGHIJKLNOPQRSTUVXYZ∇∂∞", 1.0),
}
_FIXED_SPACE = re.compile(r"(-?[\d.]+)(em|pt|cm|mm)")


@functools.lru_cache(maxsize=4096)
def formula_width(latex: str, display: bool) -> float:
    return _width(fromstring(mathml(latex, display)))


def table_width(table: Node) -> float:
    """Without the space around each cell."""
    return _side_by_side(
        [[_line(cell.children) for cell in row.children] for row in table.children]
    )


def _line(nodes: Sequence[Node]) -> float:
    return sum(map(_piece, nodes))


def _piece(node: Node) -> float:
    match node.kind:
        case "text":
            return _letters(node.text)
        case "maths":
            return formula_width(node.text, False)
        case "emphasis" | "strong":
            return 1.2 * _line(node.children)
    return math.inf


def _letters(text: str) -> float:
    return sum(_UPRIGHT.get(letter, _WIDEST_SIGN) for letter in text)


def _side_by_side(rows: list[list[float]]) -> float:
    columns = range(max(map(len, rows)))
    return sum(max(row[j] for row in rows if j < len(row)) for j in columns)


def _width(element: Element) -> float:
    text = element.text or ""
    match element.tag:
        case "mi" if len(text) == 1:
            return _ITALIC.get(text, 1.35)
        case "mi" | "mn" | "mtext":
            return _letters(text)
        case "mo" if text in "()[]{}|‖⟨⟩" and element.get("stretchy") != "false":
            return 1.2  # grown to the height of a matrix
        case "mo" if text in (",", ";"):
            return 0.56
        case "mo" if text == ":":
            return 0.9
        case "mo":
            return _letters(text) + 0.4 * (len(text) > 1)
        case "mspace":
            space = _FIXED_SPACE.search(element.get("width", element.get("style", "")))
            return (max(float(space[1]), 0) if space[2] == "em" else math.inf) if space else 0
        case "mtable":
            cells = [[_width(cell) for cell in row] for row in element]
            return _side_by_side(cells) + 2 * (max(map(len, cells)) - 1)
    parts = [_width(child) for child in element]
    match element.tag:
        case "msub" | "msup" | "msubsup":
            return parts[0] + _SCRIPT_SIZE * max(parts[1:]) + 0.1
        case "mfrac":
            return max(parts) + 0.3
        case "msqrt" | "mroot" | "menclose":
            return sum(parts) + 1.2
    return sum(parts)  # on the line, limits may be set beside their operator
