"""An exercise that is the same for everyone, from the teacher's own Markdown file."""

import re
import textwrap
from pathlib import Path

from ..templates.errors import refuse
from ..templates.reading import read_text
from ..templates.words import Language, punctuate
from .markdown import on_prose
from .points import share_out
from .printable import require_printable
from .record import Exercise, Part
from .variant import whole_text

_SOLUTION = re.compile(
    r"^#+ *(?:solutions?|corrig[ée]|correction|answers?|réponses?) *:? *$", re.I | re.M
)
_QUESTION = re.compile(r"^\d+[.)] +", re.MULTILINE)
_POINTS = re.compile(r"\s*[(\[](\d+(?:[.,]\d+)?) *(?:points?|pts?|marks?)[)\]]", re.IGNORECASE)


def read_fixed(path: Path, language: Language, points: float | None) -> Exercise:
    """A "# title", a setting, numbered questions, then "## Solution" with the same numbers."""
    text = re.sub(
        r"<!--.*?-->", lambda found: "\n" * found[0].count("\n"), read_text(path), flags=re.S
    )
    require_printable(path, text)
    text = on_prose(text, lambda prose: punctuate(language, prose)).strip()
    heading = re.match(r"# +(.*)", text)
    statement, *rest = _SOLUTION.split(text[heading.end() :] if heading else text, maxsplit=1)
    if not statement.strip():
        raise refuse(path, "empty_exercise")
    (setting, *questions), (lead, *answers) = _pieces(statement), _pieces("".join(rest))
    if not questions or (rest and len(answers) != len(questions)):
        # Questions and answers cannot be paired: the exercise is one question, whole.
        setting, questions, lead, answers = "", [statement.strip()], "", ["".join(rest).strip()]
    answers = answers or [""] * len(questions)
    answers[0] = f"{lead}\n\n{answers[0]}".strip()
    stated = [[float(n.replace(",", ".")) for n in _POINTS.findall(q)] for q in questions]
    shares = share_out([sum(numbers) or 1 for numbers in stated], points)
    parts = [Part(setting)] * bool(setting) + [
        Part(_POINTS.sub("", question).strip(), answer, f"q{number}", number, share)
        for number, (question, answer, share) in enumerate(
            zip(questions, answers, shares, strict=True), 1
        )
    ]
    return Exercise(
        family=path.stem,
        level=2,
        title=heading[1].strip() if heading else "",
        points=round(sum(shares), 6),
        statement=whole_text(language, parts, solved=False),
        solution=whole_text(language, parts, solved=True),
        answers=(),
        parts=tuple(parts),
        figures={},
    )


def _pieces(text: str) -> list[str]:
    lines = (piece.partition("\n") for piece in _QUESTION.split(text))
    return [f"{first}\n{textwrap.dedent(others)}".strip() for first, _, others in lines]
