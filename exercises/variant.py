"""One variant of a family: drawn, verified, and put into words."""

import functools
import re
import string
import textwrap
from collections.abc import Collection, Iterator, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

import jinja2

from ..templates.engines import folders_for, source_engine
from ..templates.errors import refuse, suggest
from ..templates.words import Language, punctuate, say
from .authoring import Draw, Question
from .authoring.answers import describe
from .authoring.draw import Redraw
from .authoring.notation import Notation
from .authoring.printer import latex
from .authoring.values import at, height, leaves
from .catalogue import Entry
from .markdown import FIGURE, on_prose
from .points import points_text, share_out
from .record import Answer, Exercise, Part

MOST_REDRAWS = 3_000

_SECTION = re.compile(r"^@(title|text|question|solution|answers)\b[ \t]*(.*)$", re.MULTILINE)
_REFERENCE = re.compile("\ue002(\\w+)\ue003")


def solve(entry: Entry, draw: Draw) -> Any:
    """The first draw of the stream that the family accepts and that can be worked by hand."""
    for _ in range(MOST_REDRAWS):
        try:
            solved = entry.family.draw(draw)
        except Redraw:
            continue
        if all(height(value) <= entry.family.largest for _, value in leaves(solved)):
            return solved
    raise RuntimeError(f"{entry.id} refused {MOST_REDRAWS} draws in a row at level {draw.level}")


def write_up(
    entry: Entry,
    solved: Any,
    level: int,
    language: Language,
    points: float | None = None,
    keep: Collection[str | int] | None = None,
    drop: Collection[str | int] = (),
) -> Exercise:
    """The statement, solution and answers. `points` is shared out among the questions kept."""
    questions = _kept(entry, entry.family.questions_for(solved, level), keep, drop)
    numbers = {question.id: number for number, question in enumerate(questions, 1)}
    shares = share_out([question.points for question in questions], points)
    sections = _sections(entry, solved, level, language)

    def finished(text: str) -> str:
        for cited in _REFERENCE.findall(text):
            if cited not in numbers:
                raise refuse("", "question_needed", family=entry.id, question=cited)
        return _REFERENCE.sub(lambda found: str(numbers[found[1]]), text)

    texts = {(kind, name): body for kind, name, body in sections}
    recalled: dict[str, str] = {}

    def with_recalls(name: str) -> str:
        """A solution that rests on a dropped question first works that one, under a letter."""
        solution, before = texts["solution", name], []
        for cited in _REFERENCE.findall(solution):
            if cited not in numbers and cited not in recalled:
                recalled[cited] = string.ascii_uppercase[len(recalled)]
                head = say(language, "sheet.not_asked", letter=recalled[cited])
                before.append(f"**{head}** {texts['question', cited]}\n\n{with_recalls(cited)}")
        whole = "\n\n".join(
            [*before, f"**{say(language, 'sheet.resume')}**"] * bool(before) + [solution]
        )
        return _REFERENCE.sub(lambda found: recalled.get(found[1], found[0]), whole)

    parts = []
    if level in entry.family.calculator:
        parts.append(Part(f"*{say(language, 'sheet.calculator')}*"))
    for kind, name, body in sections:
        if kind == "text" and (not name or numbers.keys() & name.split()):
            parts.append(Part(finished(body)))
        elif kind == "question" and name in numbers:
            solution, number = finished(with_recalls(name)), numbers[name]
            parts.append(Part(finished(body), solution, name, number, shares[number - 1]))
    if [part.question for part in parts if part.number] != list(numbers):
        raise ValueError(f"{entry.template}.{language}.md must ask {list(numbers)}, in that order")

    lines = "\n".join(body for kind, _, body in sections if kind == "answers")
    words = dict(re.findall(r"^([\w.]+): *(.+)$", lines, re.MULTILINE))
    shown = FIGURE.findall("\n".join(part.statement + part.solution for part in parts))
    return Exercise(
        family=entry.id,
        level=level,
        title=texts["title", ""],
        points=round(sum(shares), 6),
        statement=whole_text(language, parts, solved=False),
        solution=whole_text(language, parts, solved=True),
        answers=tuple(_answers(language, solved, questions, shares, words)),
        parts=tuple(parts),
        figures={name: entry.family.figures[name](solved).drawing() for _, name in shown},
    )


def whole_text(language: Language, parts: Sequence[Part], solved: bool) -> str:
    """The statement or the solution as one Markdown text."""
    blocks = []
    for part in parts:
        if part.number:
            body = part.solution if solved else part.statement
            head = f"**{part.number}.** ({points_text(language, part.points)})"
            blocks.append(head + ("\n\n" if re.match(r"[-|!]|\$\$|\d\. ", body) else " ") + body)
        elif not solved:
            blocks.append(part.statement)
    return "\n\n".join(blocks)


def _kept(
    entry: Entry,
    questions: list[Question],
    keep: Collection[str | int] | None,
    drop: Collection[str | int],
) -> list[Question]:
    known = [question.id for question in questions]
    numbers = range(1, len(known) + 1)
    for name in (*(keep or ()), *drop):
        if name not in known and name not in numbers:
            hint = suggest(str(name), known)
            raise refuse("", "unknown_question", family=entry.id, question=name, hint=hint)
    kept = [
        question
        for number, question in enumerate(questions, 1)
        if (keep is None or {question.id, number} & {*keep}) and not {question.id, number} & {*drop}
    ]
    if not kept:
        raise refuse("", "no_question", family=entry.id)
    return kept


@functools.cache
def _engine(language: Language, course: Path | None) -> jinja2.Environment:
    def finalize(value: Any) -> Any:
        return value if isinstance(value, jinja2.Undefined) else latex(language, value)

    engine = source_engine([*folders_for(course), *([course] if course else [])], finalize)
    notation = Notation(language)
    helpers = {name: getattr(notation, name) for name in vars(Notation) if name[0] != "_"}
    engine.globals.update(helpers, zip=zip, ref=lambda question: f"\ue002{question}\ue003")
    return engine


def _sections(
    entry: Entry, solved: Any, level: int, language: Language
) -> list[tuple[str, str, str]]:
    template = _engine(language, entry.course).get_template(f"{entry.template}.{language}.md")
    values = {field.name: getattr(solved, field.name) for field in fields(solved)}
    pieces = _SECTION.split(template.render(values, level=level))[1:]
    return [
        (kind, name.strip(), _tidy(language, body))
        for kind, name, body in zip(pieces[::3], pieces[1::3], pieces[2::3], strict=True)
    ]


def _tidy(language: Language, body: str) -> str:
    text = re.sub(r"\n{3,}", "\n\n", re.sub(r"[ \t]+\n", "\n", textwrap.dedent(body))).strip()
    return on_prose(text, functools.partial(punctuate, language))


def _answers(
    language: Language,
    solved: Any,
    questions: list[Question],
    shares: list[float],
    words: dict[str, str],
) -> Iterator[Answer]:
    for number, (question, points) in enumerate(zip(questions, shares, strict=True), 1):
        asked = [name for name in question.answers if at(solved, name) is not None]
        letters = string.ascii_lowercase if len(asked) > 1 else [""]
        for letter, name in zip(letters, asked, strict=False):
            yield Answer(
                id=f"{number}{letter}",
                question=question.id,
                name=name,
                label=words[name],
                points=round(points / len(asked), 6),
                **describe(language, name, at(solved, name), words),
            )
