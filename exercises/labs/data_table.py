"""A teacher's own data for a lab: a table of numbers, with or without a header."""

import re
from pathlib import Path

import numpy as np

from ...reference.arguments import Matrix
from ...templates.errors import refuse
from ...templates.tables import Row, read_table
from ...templates.words import tell

FEWEST_ROWS, MOST_NUMBERS = 10, 100_000
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)(e[-+]?\d{1,2})?", re.IGNORECASE)


def read_numbers(path: Path) -> Matrix:
    rows = read_table(path)
    # Titles and a header come first; a header is the last of them, and sets the columns.
    start = next((i for i, row in enumerate(rows) if _is_numeric(row)), len(rows))
    body = rows[start:]
    if len(body) < FEWEST_ROWS:
        raise refuse(path, "data_too_short", least=FEWEST_ROWS)
    width = max(len(row.cells) for row in body)
    columns = [j for j in range(width) if any(row[j] for row in body)]
    if len(body) * len(columns) > MOST_NUMBERS:
        raise refuse(path, "too_many_rows", limit=MOST_NUMBERS // len(columns))
    cells = [(row, j, _plain(row[j])) for row in body for j in columns]
    has_points = any("." in text for _, _, text in cells)
    for row, j, text in cells:
        if not _NUMBER.fullmatch(text) or (has_points and "," in text):
            place = tell("errors.line", number=row.number)
            raise refuse(path, "data_not_number", place, column=j + 1, value=row[j][:30])
    numbers = [float(text.replace(",", ".")) for _, _, text in cells]
    return np.array(numbers).reshape(len(body), len(columns))


def _plain(cell: str) -> str:
    return cell.replace("−", "-").replace(" ", "")


def _is_numeric(row: Row) -> bool:
    """Loosely, so that a first row with 1,200.5 or NaN is refused, and not taken for a title."""
    filled = [re.sub(r"(?<=\d)[.,'．](?=\d)|[()%]", "", _plain(cell)) for cell in row.cells if cell]
    numbers = sum(bool(_NUMBER.fullmatch(cell)) for cell in filled)
    gaps = sum(cell.lower() in ("nan", "na", "n/a", "#n/a", "inf") for cell in filled)
    return numbers > 0 and 2 * (numbers + gaps) > len(filled)
