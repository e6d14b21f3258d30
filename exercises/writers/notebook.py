"""Jupyter notebooks, with a cell to answer in after each question and figures as attachments."""

import base64
import functools
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from ...templates.engines import folders_for, source_engine
from ...templates.words import say
from ...templates.writing import json_text
from ..markdown import Node, parse, parse_line
from ..points import points_text
from ..record import Drawing, Record
from .documents import documents
from .pictures import Pictures

_NEW_CELL = re.compile("\ue004(\\w+)\ue005")
_MARKUP = re.compile(r"[\\`*_\[\]<>&#|~$\ue004\n]")
_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


def write(record: Record, course: Path | None) -> Iterator[tuple[str, str]]:
    language = record.heading.language
    pictures = Pictures(language, course)
    engine = source_engine(folders_for(course), None)
    engine.globals.update(
        say=functools.partial(say, language), cell=lambda role: f"\ue004{role}\ue005"
    )
    engine.filters.update(
        text=_prose,
        points=functools.partial(points_text, language),
        line=lambda text: _Markup(pictures, {}).line(parse_line(text)),
        blocks=lambda text, figures={}: _Markup(pictures, figures).blocks(parse(text)),
    )
    template = engine.get_template("sheet/notebook.md")
    for name, sheet, solved in documents(record, "ipynb"):
        text = template.render(heading=record.heading, sheet=sheet, solved=solved)
        pieces = _NEW_CELL.split(text)[1:]
        cells = [
            _cell(number, role, source.strip(), pictures)
            for number, (role, source) in enumerate(zip(pieces[::2], pieces[1::2], strict=True))
        ]
        metadata = {"kernelspec": _KERNEL}
        notebook = {"cells": cells, "metadata": metadata, "nbformat": 4, "nbformat_minor": 5}
        yield name, json_text(notebook)


def _cell(number: int, role: str, source: str, pictures: Pictures) -> dict[str, object]:
    """The role is the cell's tag. Every role but `code` gives a Markdown cell."""
    cell: dict[str, object] = {
        "cell_type": "code" if role == "code" else "markdown",
        "id": f"{role}-{number}",
        "metadata": {"tags": [role]},
        "source": source.splitlines(keepends=True),
    }
    if role == "code":
        cell.update(execution_count=None, outputs=[])
    elif shown := pictures.shown_in(source):
        cell["attachments"] = {
            name: {"image/png": base64.b64encode(png).decode()} for name, png in shown.items()
        }
    return cell


def _prose(text: str) -> str:
    """Entities, since front ends disagree on backslashes; MathJax pairs no $ across elements."""
    escaped = _MARKUP.sub(lambda found: f"&#{ord(found[0])};", text)
    return escaped.replace("&#36;", "<span>&#36;</span>")


class _Markup:
    def __init__(self, pictures: Pictures, figures: Mapping[str, Drawing]) -> None:
        self._pictures, self._figures = pictures, figures

    def blocks(self, nodes: Sequence[Node]) -> str:
        return "\n\n".join(map(self._block, nodes))

    def line(self, nodes: Sequence[Node]) -> str:
        return "".join(map(self._inline, nodes)).strip()

    def _inline(self, node: Node) -> str:
        match node.kind:
            case "text":
                return _prose(node.text)
            case "maths" | "display":
                # A bar would end a table's cell.
                formula = node.text.replace(r"\|", r"\Vert ").replace("|", r"\vert ")
                return f"${formula.strip()}$"
            case "code":
                return f"<code>{_prose(node.text)}</code>"
            case "break":
                return "<br>"
            case "figure":
                name = self._pictures.name_of(self._figures[node.text])
                return f"![](attachment:{name})<br>{self.line(node.children)}"
        stars = "**" if node.kind == "strong" else "*"
        return stars + self.line(node.children) + stars

    def _block(self, node: Node) -> str:
        match node.kind:
            case "display":
                return f"$${node.text}$$"
            case "heading":
                return f"#### {self.line(node.children)}"
            case "listing":
                return f"`````\n{node.text}\n`````"
            case "rule":
                return "---"
            case "quote":
                return textwrap.indent(self.blocks(node.children), "> ", lambda _: True)
            case "bullets":
                return "\n".join(self._item("- ", item) for item in node.children)
            case "numbered":
                numbered = enumerate(node.children, int(node.text))
                return "\n".join(self._item(f"{n}. ", item) for n, item in numbered)
            case "table":
                rows = [[self.line(c.children) for c in row.children] for row in node.children]
                rows.insert(1, [":-:"] * len(rows[0]))
                return "\n".join(f"| {' | '.join(row)} |" for row in rows)
            case "figure":
                return self._inline(node)
        # Prose that starts like a list is not one.
        return re.sub(r"^(\d+(?=[.)] )|(?=[-+] ))", r"\1\\", self.line(node.children))

    def _item(self, marker: str, item: Node) -> str:
        return marker + textwrap.indent(self.blocks(item.children), " " * len(marker)).lstrip()
