"""Spreadsheets, CSV or xlsx, read as offices export them."""

import csv
import io
import re
import unicodedata
from collections import Counter
from pathlib import Path

from .errors import refuse
from .reading import MEGABYTE, decode, read_bytes, sure_encoding
from .rows import MOST_CELLS, MOST_COLUMNS, clean, too_many_cells
from .rows import Row as Row
from .words import tell

LARGEST = 20 * MEGABYTE
MOST_ROWS = 50_000
SEPARATORS = ";\t,|"


def read_table(path: Path, most_rows: int = MOST_ROWS, *, formulas: bool = False) -> list[Row]:
    """The rows that are not empty, with every cell as trimmed text. Of a workbook, one sheet.

    `formulas` asks for what was typed in a workbook's cells, rather than for what they show.
    """
    data = read_bytes(path, LARGEST)
    is_open_document = data.startswith(b"PK") and b"opendocument" in data[:100]
    if is_open_document or data.startswith((b"\xd0\xcf\x11\xe0", b"%PDF")):
        raise refuse(path, "table_format")
    if is_workbook(data):
        from .workbooks import read_workbook

        rows = read_workbook(path, data, most_rows, formulas)
    elif "\0" in decode(data[:4096]):
        raise refuse(path, "table_format")
    else:
        rows = _separated(path, decode(data, sure_encoding(path, data)), most_rows)
    if len(rows) > most_rows:
        raise refuse(path, "too_many_rows", limit=most_rows)
    return rows


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def plain_id(text: str) -> str:
    """An id without what a spreadsheet adds to a number: 22 001, 22,001 and 22001.0 are 22001."""
    number = unicodedata.normalize("NFKC", text)
    if re.fullmatch(r"\d{1,3}( \d{3})+|[1-9]\d{0,2}([,.'])\d{3}(\2\d{3})*", number):
        return re.sub(r"\D", "", number)
    whole = re.fullmatch(r"(\d+)([.,]0+)?", number)
    return whole[1] if whole else text


def heading_key(text: str) -> str:
    """A column's name without case, accents, spaces or punctuation."""
    plain = unicodedata.normalize("NFKD", text.replace("°", "").replace("º", "")).casefold()
    return "".join(letter for letter in plain if letter.isalnum())


def separator_of(text: str) -> str:
    """The one that splits the most lines into the same number of cells."""
    if declared := re.match(r'"?sep=([^\w"\n])"?\n', text, re.IGNORECASE):
        return declared[1]

    def merit(separator: str) -> tuple[int, int]:
        try:
            lines = list(csv.reader(io.StringIO(text[:50_000]), delimiter=separator))[:60]
        except csv.Error:
            return 0, 0
        widths = Counter(len(line) for line in lines if len(line) > 1)
        width, count = max(widths.items(), key=lambda pair: pair[::-1], default=(0, 0))
        # A header is split too: commas that only some rows hold are part of names or numbers.
        filled = sum(bool(line) for line in lines)
        is_regular = count >= filled - 6 and count * 2 >= filled
        return count * is_regular, -SEPARATORS.index(separator) * bool(width)

    best = max(SEPARATORS, key=merit)
    return best if merit(best)[0] else next((s for s in SEPARATORS if s in text[:50_000]), ";")


def _separated(path: Path, text: str, most_rows: int) -> list[Row]:
    if "\0" in text:
        raise refuse(path, "table_format")
    separator = separator_of(text)
    # A spreadsheet may export a million empty rows after the last.
    end = text.find("\n", len(text.rstrip(f"{separator}\n ")))
    text = text if end < 0 else text[:end]
    if text.count(separator) + text.count("\n") > MOST_CELLS:
        raise too_many_cells(path)
    # The empty line at the end is a row of its own, unless an open quote swallows it.
    reader = csv.reader(io.StringIO(f"{text}\n\n"), delimiter=separator, skipinitialspace=True)
    rows, start, last = list[Row](), 1, text.count("\n") + 2
    try:
        for cells in reader:
            if cells and reader.line_num == last:
                raise csv.Error
            if any(cells[MOST_COLUMNS:]):
                raise too_many_cells(path)
            texts = tuple(map(clean, cells[:MOST_COLUMNS]))
            is_fence = len(texts) == 1 and texts[0].startswith("```")
            if any(texts) and not is_fence and not (start == 1 and texts[0][:4].lower() == "sep="):
                rows.append(Row(reader.line_num, texts))
            if len(rows) > most_rows:
                break
            start = reader.line_num + 1
    except csv.Error:
        raise refuse(path, "open_quote", tell("errors.line", number=start)) from None
    return rows
