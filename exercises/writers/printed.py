"""What goes on paper: each statement and solution, the file to print, and the marker's key."""

import dataclasses
import functools
import re
from collections.abc import Iterator
from pathlib import Path

from ...templates.progress import progress
from ...templates.writing import csv_text, file_stems
from ..catalogue import chapter_of
from ..record import Heading, Record, Sheet
from ..workers import spread, workers_for
from .duplex import DuplexFile
from .fonts import is_unusual, report_missing_letters
from .pdf import compile_pdf, typst_source

WORTH_A_WORKER = 6  # sheets


def write(record: Record, course: Path | None) -> Iterator[tuple[str, str | bytes]]:
    heading, stems = record.heading, file_stems(sheet.id for sheet in record.sheets)
    typed = (text for sheet in record.sheets for text in _typed_texts(heading, sheet))
    report_missing_letters(typed, course)
    typeset = functools.partial(_typeset, heading, course)
    pdfs = spread(typeset, record.sheets, workers_for(len(stems), WORTH_A_WORKER))
    whole = DuplexFile()
    for identifier, statement, solution in progress(pdfs, len(stems), "printing"):
        whole.add(statement)
        yield f"statements/{stems[identifier]}.pdf", statement
        yield f"solutions/{stems[identifier]}.pdf", solution
    yield "print.pdf", whole.finished()
    yield "answer-key.csv", csv_text(_answer_key(record))


def _typeset(heading: Heading, course: Path | None, sheet: Sheet) -> tuple[str, bytes, bytes]:
    """The sheet's id, its statement and its solution."""
    unusual = any(map(is_unusual, _typed_texts(heading, sheet)))
    statement, solution = (
        compile_pdf(typst_source(heading, sheet, solved, course), course, unusual)
        for solved in (False, True)
    )
    return sheet.id, statement, solution


def _typed_texts(heading: Heading, sheet: Sheet) -> Iterator[str]:
    """What a user wrote, and so may be in any script."""
    yield from (sheet.id, sheet.name)
    yield from (value for value in dataclasses.astuple(heading) if isinstance(value, str))
    for exercise in sheet.exercises:
        if exercise.family not in chapter_of():
            yield from (exercise.title, *(exercise.statement + exercise.solution).split("\n"))


def _kept_as_text(answer: str) -> str:
    """Without a space before it, a spreadsheet takes 1/2 for a date and -x for a formula."""
    return f" {answer}" if re.match(r"\d+/\d+$|-(?![\d.,]+$)", answer) else answer


def _answer_key(record: Record) -> Iterator[list[str]]:
    keys = [
        {
            (number, answer.id): _kept_as_text(answer.text)
            for number, exercise in enumerate(sheet.exercises, 1)
            for answer in exercise.answers
        }
        for sheet in record.sheets
    ]
    columns = sorted({column for key in keys for column in key})
    yield ["id", "name", *(f"ex{number}.{answer}" for number, answer in columns)]
    for sheet, key in zip(record.sheets, keys, strict=True):
        yield [sheet.id, sheet.name, *(key.get(column, "") for column in columns)]
