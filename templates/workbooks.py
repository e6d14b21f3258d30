"""The first sheet of an xlsx workbook that shows anything."""

import datetime
import io
import re
import warnings
import zipfile
from pathlib import Path
from typing import Any

from .errors import InputError, refuse
from .reading import MEGABYTE
from .rows import MOST_CELLS, MOST_COLUMNS, Row, clean, too_many_cells

LARGEST_UNPACKED = 200 * MEGABYTE
MOST_TAGS, MOST_TAGS_AT_ONCE = 8_000_000, 300_000
_LAST_ROW = 1 << 20


def read_workbook(path: Path, data: bytes, most_rows: int, formulas: bool) -> list[Row]:
    """Up to one row more than `most_rows`. A formula gives its value, unless `formulas`."""
    import openpyxl

    def book(data_only: bool) -> Any:
        return openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=data_only, keep_links=False
        )

    try:
        _weigh(path, zipfile.ZipFile(io.BytesIO(data)))
        with warnings.catch_warnings(action="ignore"):
            for sheet in book(data_only=False).worksheets:
                if sheet.sheet_state == "visible" and (rows := _rows(path, sheet, most_rows)):
                    if formulas or not any(cell[:1] == "=" for row in rows for cell in row.cells):
                        return rows
                    values = _rows(path, book(data_only=True)[sheet.title], most_rows)
                    return _computed(rows, values)
    except (InputError, MemoryError):
        raise
    except Exception:  # openpyxl has no error of its own for a damaged file
        raise refuse(path, "table_format") from None
    return []


def _weigh(path: Path, archive: zipfile.ZipFile) -> None:
    """openpyxl reads rows and shared strings one at a time, and all the rest in one piece."""
    entries, total = archive.infolist(), 0
    if sum(entry.file_size for entry in entries) > LARGEST_UNPACKED:
        raise refuse(path, "too_large", limit=LARGEST_UNPACKED // MEGABYTE)
    for entry in entries:
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise refuse(path, "table_format")
        at_once = 0
        with archive.open(entry) as part:
            while chunk := part.read(MEGABYTE // 4):
                tags = chunk.count(b"<")
                total += tags
                at_once = 0 if re.search(rb"[<:](row|si)[ >]", chunk) else at_once + tags
                if total > MOST_TAGS or at_once > MOST_TAGS_AT_ONCE or b"<!ENTITY" in chunk:
                    raise refuse(path, "heavy_workbook")


def _rows(path: Path, sheet: Any, most_rows: int) -> list[Row]:
    sheet.reset_dimensions()
    rows, cells_left = list[Row](), MOST_CELLS
    for number, cells in enumerate(sheet.iter_rows(max_row=_LAST_ROW), 1):
        # A style may reach far past the last value.
        width = next((j for j in range(len(cells), 0, -1) if cells[j - 1].value is not None), 0)
        cells_left -= width + len(cells) // 10
        if width > MOST_COLUMNS or cells_left < 0:
            raise too_many_cells(path)
        kept = cells[:width]
        if any(texts := tuple(map(_shown, kept))):
            dates = (j for j, cell in enumerate(kept) if isinstance(cell.value, datetime.date))
            numbers = (j for j, cell in enumerate(kept) if type(cell.value) in (int, float))
            rows.append(Row(number, texts, frozenset(dates), frozenset(numbers)))
        if len(rows) > most_rows:
            break
    return rows


def _computed(rows: list[Row], values: list[Row]) -> list[Row]:
    """Formulas stay in a workbook that a script wrote, as no spreadsheet has computed them."""
    by_number = {row.number: row for row in values}
    is_computed = any(
        cell[:1] == "=" and by_number.get(row.number, Row(0, ()))[j] not in ("", cell)
        for row in rows
        for j, cell in enumerate(row.cells)
    )
    return values if is_computed else rows


def _shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        value = int(value)
    if type(value) is int and re.fullmatch("0+", cell.number_format or ""):
        return f"{value:0{len(cell.number_format)}}"  # a number formatted to keep its zeros
    # An array formula is an object, which holds its text.
    return "" if value is None else clean(str(getattr(value, "text", value)))
