"""PDF through Typst, which ships as a wheel: no TeX is needed."""

import functools
import math
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path

import jinja2
import typst

from ...templates.engines import folders_for, source_engine
from ...templates.words import Language, say
from ..markdown import Node, parse, parse_line
from ..points import points_text
from ..record import Drawing, Heading, Sheet
from .fonts import fonts_for
from .scene import Stroke, lay_out
from .typst_maths import quoted, typst_maths
from .widths import formula_width, table_width

_WRAPPERS = {"emphasis": "emph", "strong": "strong", "heading": "subheading", "quote": "quoted"}


def typst_source(
    heading: Heading, sheet: Sheet, solved: bool, course: Path | None = None, strict: bool = False
) -> str:
    """`strict` refuses a formula or a table so wide that it would be printed much smaller."""
    template = _engine(heading.language, course).get_template("sheet/sheet.typ")
    return template.render(heading=heading, sheet=sheet, solved=solved, strict=strict)


def compile_pdf(source: str, course: Path | None = None, unusual: bool = False) -> bytes:
    """`unusual` lets the machine's fonts in, for letters that ours lack."""
    # Typst keeps what it has laid out, under a key that includes its place in the source. All of
    # an evaluated string has one place, so a paragraph that two sheets share is laid out once.
    escaped = source.replace("\\", "\\\\").replace('"', '\\"')
    main = f'#eval("{escaped}", mode: "markup")'.encode()
    compiler = _compiler(course, unusual, threading.get_ident())
    pdf = compiler.compile(main, format="pdf", timestamp=0, pdf_tags=False)
    assert isinstance(pdf, bytes)
    return pdf


@functools.lru_cache(maxsize=8)
def _compiler(course: Path | None, unusual: bool, thread: int) -> typst.Compiler:
    """One to a thread, as it does one thing at a time."""
    root = course if course and (course / "templates").is_dir() else None
    return typst.Compiler(root=root, font_paths=fonts_for(course, unusual))


@functools.cache
def _engine(language: Language, course: Path | None) -> jinja2.Environment:
    engine = source_engine(folders_for(course), None)
    engine.globals["say"] = functools.partial(say, language)
    engine.filters.update(
        quoted=quoted,
        points=functools.partial(points_text, language),
        line=lambda text: _Markup(language, {}).of(parse_line(text)),
        blocks=functools.partial(_blocks, language),
    )
    return engine


def _blocks(
    language: Language,
    text: str,
    figures: Mapping[str, Drawing] = {},
    opening: bool = False,
    alone: bool = False,
) -> str:
    """A short `opening` line goes with what follows it, and takes the exercise's heading along."""
    if not opening and "figure:" not in text:
        return _without_figures(language, text)
    markup, nodes = _Markup(language, figures), parse(text)
    followed = len(nodes) > 1 or not alone
    if opening and followed and nodes and _is_short_paragraph(nodes[0]):
        first, others = markup.of(nodes[:1]), markup.of(nodes[1:])
        return f"#block(sticky: true, width: 100%)[{first}]\n\n{others}"
    return markup.of(nodes)


@functools.lru_cache(maxsize=1024)
def _without_figures(language: Language, text: str) -> str:
    """Most questions are the same on every sheet, and each comes again above its solution."""
    return _Markup(language, {}).of(parse(text))


def _is_short_paragraph(node: Node) -> bool:
    return node.kind == "paragraph" and sum(len(part.text) for part in node.children) < 300


def _ems(width: float) -> str:
    return f"{math.ceil(min(width, 1000))}em"


class _Markup:
    def __init__(self, language: Language, figures: Mapping[str, Drawing]) -> None:
        self._language, self._figures = language, figures

    def of(self, nodes: Sequence[Node]) -> str:
        return "".join(map(self._node, nodes))

    def _each(self, nodes: Sequence[Node]) -> str:
        return ", ".join(f"[{self.of(node.children).strip()}]" for node in nodes)

    def _node(self, node: Node) -> str:
        match node.kind:
            case "text":
                return f"#{quoted(node.text)};"
            case "maths":
                return f"${typst_maths(node.text, False)}$"
            case "display":
                formula = f"$ {typst_maths(node.text, True)} $"
                if len(node.text) <= 60:  # a short formula always fits
                    return formula + "\n\n"
                return f"#fitted({formula}, at-most: {_ems(formula_width(node.text, True))})\n\n"
            case "paragraph":
                return self.of(node.children) + "\n\n"
            case "code":
                return f"#raw({quoted(node.text)});"
            case "listing":
                lines = ", ".join(map(quoted, node.text.expandtabs(4).split("\n")))
                return f'#raw(({lines},).join("\\n"), block: true)\n\n'
            case "break":
                return "#linebreak();"
            case "rule":
                return "#line(length: 100%, stroke: 0.4pt)\n\n"
            case "bullets":
                return f"#list({self._each(node.children)})\n\n"
            case "numbered":
                return f"#enum(start: {node.text}, {self._each(node.children)})\n\n"
            case "table":
                cells = [cell for row in node.children for cell in row.children]
                columns, content = len(node.children[0].children), self._each(cells)
                return f"#ruled({columns}, {_ems(table_width(node))}, {content})\n\n"
            case "figure":
                return self._figure(node)
        return f"#{_WRAPPERS[node.kind]}[{self.of(node.children)}];"

    def _figure(self, node: Node) -> str:
        scene = lay_out(self._figures[node.text], self._language)
        strokes = "".join(map(_stroke, scene.strokes))
        labels = "".join(
            f"#tag({label.centre[0]}pt, {label.centre[1]}pt, {7 if label.small else 9.5}pt, "
            f"${typst_maths(label.latex, False)}$)"
            for label in scene.labels
        )
        size = f"{scene.width}pt, {scene.height}pt"
        return f"#drawing({size}, [{strokes}], [{labels}], [{self.of(node.children)}])\n\n"


def _stroke(stroke: Stroke) -> str:
    pen = stroke.pen
    colour = f'rgb("{pen.colour}")'
    dash = ', dash: "dashed"' * pen.dashed
    style = (
        f"fill: {colour}, stroke: none"
        if pen.fill
        else f'stroke: (paint: {colour}, thickness: {pen.width}pt, join: "round"{dash})'
    )
    points = ",".join(f"({x}pt,{y}pt)" for x, y in stroke.points)
    return f"#trace(({points},), {style})"
