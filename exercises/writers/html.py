"""Web pages that load nothing and run nothing: MathML, inline SVG, and folded solutions."""

import functools
import re
from collections.abc import Iterator
from pathlib import Path

from markupsafe import Markup

from ...templates.engines import page_engine
from ..points import points_text
from ..record import Drawing, Record
from .documents import documents
from .html_markup import HtmlMarkup
from .mathml import mathml
from .scene import lay_out

# Left outside the formula's box, a mark could start the next line.
_PUNCTUATION = re.compile("</math></span>([.,:;?!)]+|[\u00a0\u202f][:;?!])")


def write(record: Record, course: Path | None) -> Iterator[tuple[str, str]]:
    language = record.heading.language
    engine = page_engine(language, course)

    def figure(drawing: Drawing, caption: Markup) -> str:
        return engine.get_template("sheet/figure.html").render(
            scene=lay_out(drawing, language), caption=caption, maths=_label
        )

    page = functools.partial(
        engine.get_template("sheet/sheet.html").render,
        heading=record.heading,
        markup=HtmlMarkup(_maths, figure),
        points=functools.partial(points_text, language),
    )
    for name, sheet, solved in documents(record, "html"):
        yield name, _PUNCTUATION.sub(r"</math>\1</span>", page(sheet=sheet, solved=solved))


def _maths(latex: str, display: bool) -> str:
    """Browsers never break a formula, so one that may not fit gets a box that scrolls."""
    if display:
        return f'<div class="display">{mathml(latex, True)}</div>'
    return f'<span class="{"long" if len(latex) > 20 else "short"}">{mathml(latex, False)}</span>'


def _label(latex: str) -> Markup:
    return Markup(mathml(latex, False))
