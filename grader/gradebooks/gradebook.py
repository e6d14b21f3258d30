"""Recognise a gradebook, and find each student's row and the cells to fill."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...templates.errors import refuse
from ...templates.reading import read_bytes
from ...templates.roster import PARTICIPANT, Student, read_roster
from ...templates.tables import LARGEST, Row, heading_key, plain_id, read_table
from ..objections import line, objection
from .cells import CsvText

_POSSIBLE = re.compile("points ?possibles?", re.IGNORECASE)
_ASSIGNMENT = re.compile(r"(.*?)\s*\((\d+)\)")
_EXTENSION = re.compile(r"(?:extension|prolongation)\D*?((?:[^\W\d]+ )?\d.*?(?: - |$))", re.I)
_MOODLE_COLUMNS = {
    "number": "identifier|identifiant",
    "mark": "grade|note",
    "maximum": "maximumgrade|notemaximale|notemaximum",
    "status": "status|statut|etat",
    "submitted": "lastmodifiedsubmission|dernieremodification(travailremis|remise)",
    "comment": "feedbackcomments|feedbackparcommentaires?|commentaires?de(feedback|retroaction)",
}


@dataclass(frozen=True)
class StudentRow:
    """`submitted` and `extension` are dates as Moodle wrote them."""

    student: Student
    line: int
    mark: str
    maximum: float
    submitted: str = ""
    extension: str = ""


@dataclass(frozen=True)
class Gradebook:
    """`rows` are by the number that the platform also writes in its download's names."""

    system: str
    path: Path
    text: CsvText
    rows: dict[str, StudentRow]
    heading: str
    mark_column: int
    comment_column: int | None
    maximum: str  # as written, to show the decimal mark


def read_gradebook(path: Path, titles: Sequence[str]) -> Gradebook | None:
    """None for a plain roster. `titles` choose among the assignments of a Canvas export."""
    rows = read_table(path)
    for index, header in enumerate(rows[:30]):
        body = [row for row in rows[index + 1 :] if row.cells != header.cells]
        if book := _moodle(path, header, body) or _canvas(path, header, body, titles):
            return book
    return None


def number_in(text: str) -> float | None:
    """The last of . and , is the decimal mark, as both platforms always write decimals."""
    found = re.fullmatch(r"(\d[\d., ]*?)(?:[.,](\d+))?", text)
    return float(re.sub(r"\D", "", found[1]) + f".{found[2] or 0}") if found else None


def _moodle(path: Path, header: Row, body: list[Row]) -> Gradebook | None:
    columns = {
        role: index
        for role, pattern in _MOODLE_COLUMNS.items()
        for index, cell in enumerate(header.cells)
        if re.fullmatch(pattern, heading_key(cell))
    }
    numbered = [
        (found[1], row)
        for row in body
        if (found := PARTICIPANT.fullmatch(row[columns.get("number")]))
    ]
    if not numbered or "mark" not in columns:
        return None
    if "maximum" not in columns:
        raise objection(path, "no_maximum", line(header.number), value="")
    students = _students(path, [row for _, row in numbered], columns["number"])
    rows = {}
    for (number, row), student in zip(numbered, students, strict=True):
        extension = _EXTENSION.search(row[columns.get("status")])
        rows[number] = StudentRow(
            student,
            row.number,
            row[columns["mark"]],
            _maximum(path, row, columns["maximum"]),
            row[columns.get("submitted")].strip("-"),
            extension[1].removesuffix(" - ") if extension else "",
        )
    mark, maximum = columns["mark"], numbered[0][1][columns["maximum"]]
    text = _text(path)
    return Gradebook(
        "moodle", path, text, rows, header[mark], mark, columns.get("comment"), maximum
    )


def _canvas(path: Path, header: Row, body: list[Row], titles: Sequence[str]) -> Gradebook | None:
    keys = [heading_key(cell) for cell in header.cells]
    possible = next((r for r in body[:5] if any(map(_POSSIBLE.fullmatch, r.cells))), None)
    if "id" not in keys or possible is None:
        return None
    identity = keys.index("id")
    numbered = [row for row in body if row[identity]]
    column = _assignment_column(path, header, numbered, titles)
    maximum = _maximum(path, possible, column)
    rows = {
        plain_id(row[identity]): StudentRow(student, row.number, row[column], maximum)
        for row, student in zip(numbered, _students(path, numbered, identity), strict=True)
    }
    text = _text(path)
    return Gradebook("canvas", path, text, rows, header[column], column, None, possible[column])


def _assignment_column(path: Path, header: Row, body: list[Row], titles: Sequence[str]) -> int:
    every = {j: m for j, cell in enumerate(header.cells) if (m := _ASSIGNMENT.fullmatch(cell))}
    for title in titles:
        key = heading_key(title)
        named = [j for j, m in every.items() if key in map(heading_key, (m[0], m[1], m[2]))]
        if len(named) == 1:
            return named[0]
    # Under another name, a column that already holds marks may be another assignment's.
    if len(every) != 1 or any(number_in(row[j]) for row in body for j in every):
        choices = ", ".join(found[0] for found in every.values()) or "—"
        raise objection(path, "which_assignment", choices=choices)
    return next(iter(every))


def _maximum(path: Path, row: Row, column: int) -> float:
    if not (maximum := number_in(row[column])):
        raise objection(path, "no_maximum", line(row.number), value=row[column])
    return maximum


def _text(path: Path) -> CsvText:
    text = CsvText.of(path, read_bytes(path, LARGEST))
    if text is None:
        raise objection(path, "not_csv")
    return text


def _students(path: Path, rows: list[Row], column: int) -> list[Student]:
    """Each row's student as the roster reads them, so that ids agree with the handouts'."""
    known: dict[str, list[Student]] = {}
    for student in read_roster(path):
        for key in {student.id, *student.aliases}:
            known.setdefault(key, []).append(student)
    students, lines = [], dict[str, int]()
    for row in rows:
        key = plain_id(row[column])
        if lines.setdefault(key, row.number) != row.number:
            raise refuse(path, "roster_twice", line(row.number), id=key, line=lines[key])
        # One student's number on the platform may be another's at the university.
        cells = {*row.cells, *map(plain_id, row.cells[:10])}
        students.append(
            max(
                known.get(key, [Student(key, "")]),
                key=lambda s: sum(cell in cells for cell in (s.id, s.name, *s.aliases)),
            )
        )
    return students
