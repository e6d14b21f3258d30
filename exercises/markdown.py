"""Markdown with LaTeX maths, parsed into the one tree from which every format is written."""

import functools
import re
from collections.abc import Callable
from dataclasses import dataclass

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode

FIGURE = re.compile(r"!\[(.*)\]\(figure:(\w+)\)")

# Maths is lifted out before parsing: tables would eat |x|, and lists a line that starts with "- ".
_MATHS_OR_CODE = re.compile(
    r"(?P<code>```.*?```|`[^`\n]*`|\\[$\\])|\$\$(?P<display>(?:[^$\\]++|\\.|\$)+?)\$\$"
    r"|\$(?P<inline>(?:\\.|(?!\n\n)[^$\\])+)\$",
    re.DOTALL,
)
_SLOT = re.compile("\ue000(\\d+)\ue001")
_SLOT_SIGN = re.compile("[\ue000\ue001]|&#(?:[xX]0*[eE]00[01]|0*5734[45]);")
_PARSER = MarkdownIt("commonmark", {"html": False}).enable("table").disable("code")


@dataclass(frozen=True)
class Node:
    """Kinds of block: paragraph, display, heading, bullets, numbered, item, quote, listing, table,
    row, cell, figure, rule. Kinds on the line: text, maths, emphasis, strong, code, break.
    """

    kind: str
    text: str = ""
    children: tuple["Node", ...] = ()


_CONTAINERS = {
    "heading": "heading",
    "bullet_list": "bullets",
    "list_item": "item",
    "blockquote": "quote",
    "table": "table",
    "tr": "row",
    "th": "cell",
    "td": "cell",
    "em": "emphasis",
    "strong": "strong",
    "hr": "rule",
    "hardbreak": "break",
}


def lift(text: str) -> tuple[str, list[Node]]:
    """The text with a numbered slot in place of each formula, and the formulas."""
    formulas: list[Node] = []

    def slot(found: re.Match[str]) -> str:
        if found["code"]:
            return found[0]
        kind = "display" if found["display"] else "maths"
        formulas.append(Node(kind, " ".join((found["display"] or found["inline"]).split())))
        return f"\ue000{len(formulas) - 1}\ue001"

    return _MATHS_OR_CODE.sub(slot, _SLOT_SIGN.sub("\ufffd", text)), formulas


def on_prose(text: str, change: Callable[[str], str]) -> str:
    """Apply `change` to what is neither maths nor code."""
    pieces, end = [], 0
    for found in _MATHS_OR_CODE.finditer(text):
        pieces += [change(text[end : found.start()]), found[0]]
        end = found.end()
    return "".join(pieces) + change(text[end:])


def parse(text: str) -> tuple[Node, ...]:
    skeleton, formulas = lift(text)
    return _filled(_skeleton(skeleton), formulas)


def parse_line(text: str) -> tuple[Node, ...]:
    """A title or a label: its content, without a paragraph around it."""
    skeleton, formulas = lift(text)
    return _filled(_convert(SyntaxTreeNode(_PARSER.parseInline(skeleton))), formulas)


@functools.lru_cache(maxsize=4096)
def _skeleton(text: str) -> tuple[Node, ...]:
    """Variants differ in their formulas far more than in their prose, so this is seldom run."""
    return _convert(SyntaxTreeNode(_PARSER.parse(text)))


def _convert(node: SyntaxTreeNode) -> tuple[Node, ...]:
    children = tuple(converted for child in node.children for converted in _convert(child))
    match node.type:
        case "text":
            return (Node("text", node.content),) if node.content else ()
        case "softbreak":
            return (Node("text", " "),)
        case "code_inline":
            return (Node("code", node.content),)
        case "fence":
            return (Node("listing", node.content.rstrip("\n")),)
        case "image":
            return (Node("figure", str(node.attrs["src"]).removeprefix("figure:"), children),)
        case "link":
            address = Node("text", str(node.attrs["href"]))
            around = (Node("text", " ("), address, Node("text", ")"))
            return children if children == (address,) else children + around
        case "paragraph":
            return (Node("paragraph", children=children),)
        case "ordered_list":
            return (Node("numbered", str(node.attrs.get("start", 1)), children),)
    return (Node(_CONTAINERS[node.type], "", children),) if node.type in _CONTAINERS else children


def _filled(nodes: tuple[Node, ...], formulas: list[Node]) -> tuple[Node, ...]:
    filled: list[Node] = []
    for node in nodes:
        if node.kind == "text":
            for index, piece in enumerate(_SLOT.split(node.text)):
                if piece:
                    filled.append(formulas[int(piece)] if index % 2 else Node("text", piece))
        elif node.kind == "paragraph":
            filled += _split_at_blocks(_filled(node.children, formulas))
        else:
            filled.append(Node(node.kind, node.text, _filled(node.children, formulas)))
    return tuple(filled)


def _split_at_blocks(content: tuple[Node, ...]) -> list[Node]:
    """A displayed formula or a figure interrupts its paragraph."""
    blocks: list[Node] = []
    line: list[Node] = []
    for node in (*content, None):
        if node and node.kind not in ("display", "figure"):
            if line or node.kind != "text" or node.text.strip():
                line.append(node)
            continue
        if line:
            blocks.append(Node("paragraph", children=tuple(line)))
        blocks += [node] if node else []
        line = []
    return blocks
