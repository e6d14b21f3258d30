"""The blank sheet for typed answers. Variants ask different things, so each answer has a row."""

import datetime
import io
import zipfile
from collections.abc import Iterator
from pathlib import Path

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.cell.cell import ILLEGAL_CHARACTERS_RE
from openpyxl.styles import Alignment, Font, NamedStyle, PatternFill
from openpyxl.writer.excel import ExcelWriter

from ...templates.words import Language, say
from ...templates.writing import csv_text
from ..record import Answer, Record
from .plain_text import plain_text

_WIDTHS = {"id": 14, "name": 24, "question": 10, "asked": 48, "form": 48, "answer": 36}
_NO_DATE = datetime.datetime(1980, 1, 1)  # the earliest that a zip file can hold


def write(record: Record, course: Path | None) -> Iterator[tuple[str, str | bytes]]:
    language = record.heading.language
    header = [say(language, f"marking.column_{column}") for column in _WIDTHS]
    rows = [
        [sheet.id, sheet.name, f"ex{number}.{answer.id}", *_request(language, answer), ""]
        for sheet in record.sheets
        for number, exercise in enumerate(sheet.exercises, 1)
        for answer in exercise.answers
    ]
    if rows:
        yield "answers.csv", csv_text([header, *rows])
        yield "answers.xlsx", _without_dates(_workbook(header, rows))


def _request(language: Language, answer: Answer) -> tuple[str, str]:
    if answer.kind == "choice":
        options = " / ".join(map(plain_text, answer.options.values()))
        return plain_text(answer.label), say(language, "marking.form_choice", options=options)
    # That a formula comes out constant is part of the answer.
    kind = "number" if answer.kind == "expression" else answer.kind
    return plain_text(answer.label), say(language, f"marking.form_{kind}")


def _workbook(header: list[str], rows: list[list[str]]) -> bytes:
    book = openpyxl.Workbook(write_only=True)
    book.properties.creator = "Talweg"
    book.properties.created = book.properties.modified = _NO_DATE
    wrapped = Alignment(wrap_text=True, vertical="top")
    for name, colour in (("heading", "DDE2E9"), ("given", "F5F7FA"), ("typed", "FFF7E8")):
        # In a cell formatted as text, 1/2 does not become a date.
        style = NamedStyle(name, number_format="@", alignment=wrapped)
        style.font = Font(name="Calibri", size=11, bold=name == "heading")
        style.fill = PatternFill("solid", fgColor=colour)
        book.add_named_style(style)
    sheet = book.create_sheet(header[-1])
    sheet.freeze_panes = "A2"
    sheet.auto_filter.ref = f"A1:F{len(rows) + 1}"
    for letter, width in zip("ABCDEF", _WIDTHS.values(), strict=True):
        sheet.column_dimensions[letter].width = width

    def cells(*styles: str) -> list[WriteOnlyCell]:
        made = [WriteOnlyCell(sheet) for _ in styles]
        for cell, style in zip(made, styles, strict=True):
            cell.style = style
        return made

    # A row is written out as it is appended, so the same cells serve for the next.
    titles, body = cells(*["heading"] * len(header)), cells(*["given"] * (len(header) - 1), "typed")
    for texts, row in [(header, titles), *((texts, body) for texts in rows)]:
        for cell, text in zip(row, texts, strict=True):
            cell.value = ILLEGAL_CHARACTERS_RE.sub(" ", text) or None
            if text:
                cell.data_type = "s"  # even a name that starts with =
        sheet.append(row)
    buffer = io.BytesIO()
    ExcelWriter(book, zipfile.ZipFile(buffer, "w")).save()  # `book.save` would stamp the time
    return buffer.getvalue()


def _without_dates(archive: bytes) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(archive)) as source, zipfile.ZipFile(buffer, "w") as copy:
        for name in source.namelist():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 0
            copy.writestr(entry, source.read(name), zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
