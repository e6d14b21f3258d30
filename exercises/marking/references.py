"""How a teacher's table names its columns, a student and a question."""

import re
from collections import defaultdict
from collections.abc import Iterable

from ...templates.tables import Row, heading_key, plain_id
from ..record import Answer, Sheet

_WHO = "(de?l?)?(etudiante?|student|sheet|sujet|candidate?)"
_COLUMNS = {
    "id": (
        "id|identifiant|identifier",
        f"(n|no|numero|id){_WHO}|{_WHO}(id|no|number)|matricule|numero",
        _WHO,
    ),
    "question": ("questions?",),
    "answer": ("(answer|reponse|response)s?",),
    "points": ("decision", "points?"),
    "comment": ("comment(aire)?s?",),
    "check": ("check",),
}
_QUESTION = re.compile(r"(?:ex[a-z]* ?)?0*(\d+) ?[-.,_ ] ?q?(\d+) ?\.?([a-z]?)")


def column_of(header: Row, role: str) -> int | None:
    keys = [heading_key(cell) for cell in header.cells]
    found = (j for name in _COLUMNS[role] for j, key in enumerate(keys) if re.fullmatch(name, key))
    return next(found, None)


def answers_of(sheet: Sheet) -> dict[str, Answer]:
    exercises = enumerate(sheet.exercises, 1)
    return {f"ex{n}.{answer.id}": answer for n, each in exercises for answer in each.answers}


def question_named(text: str, sheet: Sheet | None = None) -> str | None:
    """The name ex1.2b, also from 1.2b or, on a sheet of one exercise, from 2b."""
    found = _QUESTION.fullmatch(text.lower())
    if not found and sheet and len(sheet.exercises) == 1:
        found = _QUESTION.fullmatch(f"1.{text.lower()}")
    return f"ex{found[1]}.{found[2]}{found[3]}" if found else None


class Register:
    """Finds a sheet by its id, even one that has lost its case or its leading zeros."""

    def __init__(self, sheets: Iterable[Sheet]) -> None:
        self._exact: dict[str, Sheet] = {}
        self._loose: dict[str, list[Sheet]] = defaultdict(list)
        for sheet in sheets:
            self._exact[sheet.id] = sheet
            self._loose[_loosely(sheet.id)].append(sheet)

    def find(self, identifier: str) -> Sheet | None:
        if identifier in self._exact:
            return self._exact[identifier]
        candidates = self._loose.get(_loosely(identifier), [])
        return candidates[0] if len(candidates) == 1 else None


def _loosely(identifier: str) -> str:
    return re.sub(r"^0+(?=\d+$)", "", plain_id("".join(identifier.casefold().split())))
