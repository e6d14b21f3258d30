"""A table's row, its cells' text, and how large a table may be."""

import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path

from .errors import InputError, refuse

MOST_COLUMNS, MOST_CELLS = 2_000, 3_000_000


@dataclass(frozen=True)
class Row:
    """`number` is the line in the file. `dates` and `numbers`: a workbook's cells so typed."""

    number: int
    cells: tuple[str, ...]
    dates: frozenset[int] = frozenset()
    numbers: frozenset[int] = frozenset()

    def __getitem__(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def clean(text: str) -> str:
    """Also undoes the guards that keep a spreadsheet from reading text: ="007" and '=x."""
    if not text or (text.isascii() and text.isalnum()):
        return text
    text = re.sub(r'^="(.*)"$', r"\1", " ".join(re.sub("[\u200b\ufeff]", "", text).split()))
    return unicodedata.normalize("NFC", re.sub(r"^'(?=[-=+@\d])", "", text))


def too_many_cells(path: Path) -> InputError:
    return refuse(path, "too_many_cells", cells=MOST_CELLS, columns=MOST_COLUMNS)
