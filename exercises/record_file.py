"""Read and write sheets.json."""

import contextlib
import dataclasses
import io
import json
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from ..templates.errors import refuse
from ..templates.reading import MEGABYTE, read_bytes, read_text
from ..templates.words import tell
from .packed import PackedSheets
from .record import FORMAT, Exercise, Heading, Record, Sheet

LARGEST = 1_000 * MEGABYTE
_OPENING = f'{{"format": {FORMAT},\n"heading": '
_BEFORE_SHEETS, _CLOSING = ',\n"sheets": [\n', "\n]}\n"


def read_record(path: Path) -> Record:
    with contextlib.suppress(RecursionError, ValueError):
        return _read_by_line(read_bytes(path, LARGEST))
    try:
        document = json.loads(read_text(path, LARGEST))
        if document["format"] > FORMAT:
            raise refuse(path, "newer_format", format=document["format"])
        return TypeAdapter(Record).validate_python(document)
    except ValidationError as error:
        reason = ".".join(map(str, error.errors()[0]["loc"]))
        raise refuse(path, "bad_record", reason=reason) from None
    except (KeyError, RecursionError, TypeError, ValueError) as error:
        raise refuse(path, "bad_record", reason=error) from None


def _read_by_line(data: bytes) -> Record:
    """A file laid out as we write it, without ever holding all its sheets unpacked."""
    if not (data.startswith(_OPENING.encode()) and data.endswith(_CLOSING.encode())):
        raise ValueError("another layout")
    start, end = data.index(_BEFORE_SHEETS.encode()), len(data) - len(_CLOSING)
    heading = TypeAdapter(Heading).validate_python(_parsed(data[len(_OPENING) : start]))

    def lines(start: int) -> Iterator[bytes]:
        while (stop := data.find(b",\n", start, end)) >= 0:
            yield data[start:stop]
            start = stop + 2
        yield data[start:end]

    sheets = map(_parsed, lines(start + len(_BEFORE_SHEETS)))
    return Record(heading, PackedSheets(map(TypeAdapter(Sheet).validate_python, sheets)))


def _parsed(line: bytes) -> Any:
    return json.loads(unicodedata.normalize("NFC", line.decode()))


def record_chunks(record: Record) -> Iterator[str]:
    """The file's text, a sheet to a line."""
    yield _OPENING + _json(record.heading) + _BEFORE_SHEETS
    for index, sheet in enumerate(record.sheets):
        yield ",\n" * (index > 0) + _json(sheet)
    yield _CLOSING


def record_bytes(record: Record) -> bytes:
    file = io.BytesIO()  # joining would hold the whole text two or three times
    file.writelines(chunk.encode() for chunk in record_chunks(record))
    return file.getvalue()


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=vars)


def difference(recorded: Sheet, drawn: Sheet) -> str | None:
    """Why a sheet drawn again is not the one on record."""
    if recorded.name != drawn.name:
        return tell("errors.differs_name", id=recorded.id)
    if len(recorded.exercises) != len(drawn.exercises):
        return tell("errors.differs_count")
    for number, (old, new) in enumerate(zip(recorded.exercises, drawn.exercises, strict=True), 1):
        for key in ("family", "level", "points"):
            if getattr(old, key) != getattr(new, key):
                return tell("errors.differs_setting", number=number, key=key)
        if _without_figures(old) != _without_figures(new):
            return tell("errors.differs_text", number=number, id=recorded.id)
    return None


def _without_figures(exercise: Exercise) -> str:
    """A curve's last digit may vary from one machine to another; the record's is kept."""
    return _json(dataclasses.replace(exercise, figures={}))
