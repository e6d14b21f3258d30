"""The table of marks, for a script and for English or French Excel."""

import csv
import io
import re
from collections.abc import Sequence

import xlsxwriter

from ...templates.words import decimal
from ...templates.writing import csv_text
from ..lab import Lab
from ..results import Results

Table = Sequence[Sequence[str | float | None]]
_RICH_TEXT = re.compile("^(?=<r>)")  # XlsxWriter would copy such a text as XML


def spreadsheets(lab: Lab, results: Results) -> dict[str, bytes]:
    parts = [part.name for part in lab.settings.manual]
    tasks = [assignment.entry.id for assignment in lab.assignments]
    table: Table = [
        [
            *("student", *tasks, "score", "max_score", *parts),
            *("days_late", "mark", "out_of", "status", "name"),
        ],
        *(
            [
                *(s.id, *(task.score for task in s.tasks), s.score, s.max_score, *s.parts.values()),
                *(s.days_late, s.mark, s.out_of, s.status, s.name),
            ]
            for s in results.students
        ),
    ]
    return {
        "grades.csv": csv_text(table).encode(errors="replace"),
        "grades-fr.csv": _french_csv(table).encode("utf-8-sig", errors="replace"),
        "grades.xlsx": _workbook(table),
    }


def _french_csv(table: Table) -> str:
    rows = [[decimal("fr", c, 10) if isinstance(c, float) else c for c in row] for row in table]
    guarded = csv.reader(io.StringIO(csv_text(rows).removeprefix("\ufeff"), newline=""))
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=";").writerows(guarded)
    return buffer.getvalue()


def _workbook(table: Table) -> bytes:
    """Not through openpyxl, whose import alone would be a tenth of a short run."""
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet, bold = book.add_worksheet(), book.add_format({"bold": True})
        for i, row in enumerate(table):
            for j, value in enumerate(row):
                if isinstance(value, str):  # never a formula, nor a link
                    text = re.sub("[\0-\x1f\ud800-\udfff\ufffe\uffff]", " ", value)
                    sheet.write_string(i, j, _RICH_TEXT.sub(" ", text), None if i else bold)
                elif value is not None:
                    sheet.write_number(i, j, value)
        for j, column in enumerate(zip(*table, strict=True)):
            sheet.set_column(j, j, min(max(len(str(value)) for value in column) + 2, 40))
        sheet.freeze_panes(1, 1)
    return buffer.getvalue()
