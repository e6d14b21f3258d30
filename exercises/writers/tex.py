"""LaTeX for a teacher to edit, which needs nothing but pdflatex and its usual packages."""

import functools
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from ...templates.engines import folders_for, source_engine
from ...templates.progress import warn
from ...templates.words import Language, say, tell
from ..markdown import Node, parse, parse_line
from ..points import points_text
from ..record import Drawing, Record
from .documents import documents
from .scene import PENS, Stroke, lay_out
from .tex_letters import Letters

_COMMANDS = {"emphasis": "emph", "strong": "textbf"}


def write(record: Record, course: Path | None) -> Iterator[tuple[str, str]]:
    language, letters = record.heading.language, Letters()
    engine = source_engine(folders_for(course), None)
    engine.globals.update(say=functools.partial(say, language), pens=PENS)
    engine.filters.update(
        text=letters.prose,
        points=functools.partial(points_text, language),
        line=lambda text: _Markup(language, letters, {}).line(parse_line(text)),
        blocks=lambda text, figures={}: _Markup(language, letters, figures).blocks(parse(text)),
    )
    template = engine.get_template("sheet/sheet.tex")
    for name, sheet, solved in documents(record, "tex"):
        yield name, template.render(heading=record.heading, sheet=sheet, solved=solved)
    for text, missing in letters.missing.items():
        shown = " ".join(f"{letter} (U+{ord(letter):04X})" for letter in list(missing)[:8])
        warn(tell("formats.missing_letters", letters=shown, text=text[:60]))


class _Markup:
    def __init__(
        self, language: Language, letters: Letters, figures: Mapping[str, Drawing]
    ) -> None:
        self._language, self._letters, self._figures = language, letters, figures

    def blocks(self, nodes: Sequence[Node]) -> str:
        source = ""
        for before, node in zip((None, *nodes), nodes, strict=False):
            # A blank line beside a displayed formula would add a line of white space.
            if before:
                source += "\n" if "display" in (before.kind, node.kind) else "\n\n"
            source += self._block(node)
        return source

    def line(self, nodes: Sequence[Node]) -> str:
        return "".join(map(self._inline, nodes)).strip()

    def _inline(self, node: Node) -> str:
        match node.kind:
            case "text":
                return self._letters.prose(node.text)
            case "maths" | "display":
                return f"${self._letters.formula(node.text)}$"
            case "code":
                return rf"\texttt{{{self._letters.prose(node.text)}}}"
            case "break":
                return "\\newline\n"
            case "figure":
                return self._figure(node)
        return rf"\{_COMMANDS[node.kind]}{{{self.line(node.children)}}}"

    def _block(self, node: Node) -> str:
        match node.kind:
            case "display":
                formula = self._letters.formula(node.text)
                return rf"\fitted{{{formula}}}" if len(formula) > 60 else rf"\[ {formula} \]"
            case "heading":
                return rf"\textbf{{{self.line(node.children)}}}\par\nopagebreak"
            case "listing":
                lines = map(self._letters.prose, node.text.expandtabs(4).split("\n"))
                return _environment("alltt", "\n".join(lines))
            case "rule":
                return r"\rule{\linewidth}{0.4pt}"
            case "quote":
                return _environment("quote", self.blocks(node.children))
            case "bullets":
                items = (rf"\item {self.blocks(item.children)}" for item in node.children)
                return _environment("itemize", "\n".join(items))
            case "numbered":
                numbered = enumerate(node.children, int(node.text))
                items = (rf"\item[{n}.] {self.blocks(item.children)}" for n, item in numbered)
                return _environment("enumerate", "\n".join(items))
            case "table":
                return self._table(node.children)
            case "figure":
                return self._figure(node)
        return self.line(node.children)

    def _table(self, rows: Sequence[Node]) -> str:
        head, *body = (
            " & ".join(self.line(cell.children) for cell in row.children) + r" \\" for row in rows
        )
        columns = "c" * len(rows[0].children)
        return "\n".join([rf"\ruled{{{columns}}}{{", head + r" \midrule", *body, "}"])

    def _figure(self, node: Node) -> str:
        scene = lay_out(self._figures[node.text], self._language)
        labels = (
            rf"\node[{'tick' if label.small else 'tag'}] at ({label.centre[0]},{label.centre[1]})"
            f" {{${self._letters.formula(label.latex)}$}};"
            for label in scene.labels
        )
        frame = f"(0,0) rectangle ({scene.width},{scene.height});"
        clipped = _environment("scope", "\n".join([rf"\clip {frame}", *map(_path, scene.strokes)]))
        picture = "\n".join([clipped, rf"\draw[gray] {frame}", *labels])
        return _environment("drawing", picture, f"{{{self.line(node.children)}}}")


def _environment(name: str, body: str, argument: str = "") -> str:
    return f"\\begin{{{name}}}{argument}\n{body}\n\\end{{{name}}}"


def _path(stroke: Stroke) -> str:
    style = next(name for name, pen in PENS.items() if pen == stroke.pen)
    # TeX cannot count past 16383 pt; what lies that far out is clipped anyway.
    points = (f"({max(-8e3, min(x, 8e3))},{max(-8e3, min(y, 8e3))})" for x, y in stroke.points)
    return rf"\path[pen {style}] {' -- '.join(points)};"
