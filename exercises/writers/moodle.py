"""Moodle XML: a category for each exercise, and in it a cloze question for each variant."""

import base64
import functools
import html
import math
import re
from collections.abc import Iterator
from pathlib import Path

from markupsafe import Markup

from ..points import points_text
from ..record import Record
from .blanks import Blank, Prompt
from .quiz import QuizPages, Variant, plain_decimal, variants_of


def write(record: Record, course: Path | None) -> Iterator[tuple[str, str]]:
    language = record.heading.language
    pages = QuizPages(language, course, "@@PLUGINFILE@@")

    def statement(variant: Variant) -> str:
        gap = functools.partial(_gap, pages, _weights(variant))
        return pages.render("moodle_question.html", variant=variant, gap=gap)

    def feedback(variant: Variant) -> str:
        exercise = variant.exercise
        return pages.render("quiz_solution.html", exercise=exercise, parts=exercise.parts)

    def files(text: str) -> dict[str, str]:
        shown = pages.pictures.shown_in(text)
        return {name: base64.b64encode(png).decode() for name, png in shown.items()}

    document = pages.render(
        "moodle.xml",
        # A slash would start a subcategory.
        title=record.heading.title.replace("/", "∕"),
        exercises=variants_of(record),
        statement=statement,
        feedback=feedback,
        files=files,
        points=functools.partial(points_text, language),
    )
    yield "moodle.xml", document


def _weights(variant: Variant) -> dict[str, int]:
    """Moodle takes whole weights only: for each answer, that of one of its blanks."""
    weights = {
        prompt.answer.id: max(1, round(240 * prompt.answer.points / len(prompt.blanks)))
        for prompt in variant.prompts
    }
    divisor = math.gcd(*weights.values())
    return {answer: weight // divisor for answer, weight in weights.items()}


def _gap(pages: QuizPages, weights: dict[str, int], prompt: Prompt, blank: Blank) -> Markup:
    if blank.options:
        body = "MULTICHOICE_V:" + "~".join(
            "=" * (index == blank.value) + _option(str(pages.markup.line(option)))
            for index, option in enumerate(blank.options)
        )
    else:
        # Moodle sizes the box from the key, so all keys are given about the same length.
        decimals = max(6, 9 - len(f"{blank.value:.0f}"))
        body = f"NUMERICAL:={blank.value:.{decimals}f}:{plain_decimal(blank.tolerance)}"
    return Markup(f"{{{weights[prompt.answer.id]}:{body}}}")


def _option(markup: str) -> str:
    """Moodle decodes an option's entities, then undoes \\} and \\#."""
    inert = re.sub(r"~|^[=%]", lambda found: f"&#{ord(found[0])};", markup)
    return re.sub("[}#]", r"\\\g<0>", html.escape(inert, quote=False))
