"""Read typed answers: one to a row, or one student to a row."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ...templates.tables import Row, read_table
from ..record import Record
from .marks import Notice
from .references import Register, answers_of, column_of, question_named
from .refusals import refusal

MOST_ROWS = 300_000


@dataclass(frozen=True)
class Cell:
    """`doubt` is a reason not to mark it, whatever it says."""

    text: str
    doubt: str = ""
    is_number: bool = False  # held as one by a workbook, so its point is a decimal point


@dataclass
class Typed:
    cells: dict[str, dict[str, Cell]] = field(default_factory=lambda: defaultdict(dict))
    questions: set[str] = field(default_factory=set)  # those that the file has a place for
    misplaced: set[str] = field(default_factory=set)  # ids with an answer to no known question
    notices: list[Notice] = field(default_factory=list)

    def cell(self, identifier: str, question: str) -> Cell:
        is_lost = question not in self.questions or identifier in self.misplaced
        return self.cells[identifier].get(question, Cell("", "not_in_file" if is_lost else ""))

    def has_answered(self, identifier: str) -> bool:
        cells = self.cells[identifier].values()
        return identifier in self.misplaced or any(cell.text for cell in cells)


def read_answers(path: Path, record: Record) -> Typed:
    rows = read_table(path, MOST_ROWS, formulas=True)
    header = next(filter(_is_header, rows[:30]), None)
    if header is None:
        raise refusal(path, "answers_header")
    register, typed, id_column = Register(record.sheets), Typed(), column_of(header, "id")
    asked = {sheet.id: answers_of(sheet) for sheet in record.sheets}
    places = _Places(header)
    noticed: dict[tuple[str, str, str], Notice] = {}

    def notice(kind: str, row: Row, identifier: str, question: str = "") -> None:
        noticed.setdefault(
            (kind, identifier, question), Notice(kind, identifier, row.number, question)
        )

    for row in rows:
        if row.number <= header.number or row.cells == header.cells:
            continue
        sheet = register.find(row[id_column])
        for name, cell in places.cells(row):
            question = question_named(name, sheet)
            if sheet is None:
                if cell.text:
                    notice("unknown_id", row, row[id_column])
            elif question is None or question not in asked[sheet.id]:
                if cell.text:
                    notice("unknown_question", row, sheet.id, name)
                    typed.misplaced.add(sheet.id)
            else:
                typed.questions.add(question)
                earlier = typed.cells[sheet.id].get(question)
                if earlier:
                    notice("duplicate", row, sheet.id)
                typed.cells[sheet.id][question] = _merged(earlier, cell)
    typed.notices = list(noticed.values())
    return typed


def _is_header(row: Row) -> bool:
    is_long = None not in (column_of(row, "question"), column_of(row, "answer"))
    return column_of(row, "id") is not None and (is_long or any(map(question_named, row.cells)))


class _Places:
    """Where a row holds its answers, and to which questions."""

    def __init__(self, header: Row) -> None:
        self._question, self._answer = column_of(header, "question"), column_of(header, "answer")
        self._named = {j: name for j, name in enumerate(header.cells) if question_named(name)}
        self._width = max(j for j, name in enumerate(header.cells) if name) + 1

    def cells(self, row: Row) -> Iterator[tuple[str, Cell]]:
        named = self._named
        if self._question is not None and self._answer is not None:
            named = {self._answer: row[self._question]}
        # An answer such as 0,5 without quotes spills over, and shifts those after it.
        spilt = [text for text in row.cells[self._width :] if text]
        for column, name in named.items():
            text = row[column]
            if spilt:
                whole = [text, *spilt] if column == self._width - 1 else [text]
                yield name, Cell(" | ".join(whole), "spilt")
            else:
                yield name, Cell(text, "date" if column in row.dates else "", column in row.numbers)


def _merged(earlier: Cell | None, later: Cell) -> Cell:
    if earlier is None or not earlier.text:
        return later
    if later.text in ("", earlier.text):
        return earlier
    return Cell(f"{earlier.text} | {later.text}", "twice")
