"""`talweg sheet`: draw and verify, record, then write each format from the record."""

import dataclasses
import importlib
import itertools
from collections.abc import Sequence
from os import PathLike
from pathlib import Path

import jinja2
import typst

from ..templates.errors import refuse, suggest
from ..templates.progress import progress, warn
from ..templates.roster import MOST_STUDENTS, Student, read_roster
from ..templates.words import tell
from ..templates.writing import OutputFolder
from .packed import PackedSheets
from .record import Heading, Record
from .record_file import difference, read_record, record_bytes

StrPath = str | PathLike[str]

# Each format's modules in `writers`. One has `write(record, course)`, which yields (name, content).
WRITERS = {
    "pdf": ("printed", "answer_sheet"),
    "tex": ("tex",),
    "html": ("html",),
    "ipynb": ("notebook",),
    "moodle": ("moodle",),
    "qti": ("qti",),
    "json": (),
}
RECORD = "sheets.json"


def sheet(
    sheet_file: StrPath,
    output: StrPath,
    *,
    variants: int | None = None,
    roster: StrPath | None = None,
    formats: Sequence[str] = ("pdf",),
    replace: bool = False,
) -> list[str]:
    """Draw sheets into `output`, or print a sheets.json again. Returns the sheets' ids.

    A run that would change the record already in `output` is refused, unless `replace` is set.
    """
    for name in sorted(set(formats) - set(WRITERS)):
        raise refuse("--format", "unknown_format", format=name, hint=suggest(name, WRITERS))
    path, folder = Path(sheet_file), OutputFolder(Path(output))
    existing = folder.path / RECORD
    recorded = read_record(existing) if existing.exists() and not replace else None
    if path.suffix.lower() == ".json":
        if variants or roster:
            raise refuse(path, "record_takes_no_students")
        record = read_record(path)
    else:
        record = _drawn(path, _students(variants, roster), recorded)
    if recorded:
        record = _merged(recorded, record, existing)
    text = record_bytes(record)
    with folder.together():
        if replace and existing.exists() and existing.read_bytes() != text:
            folder.keep_copy(RECORD)
        folder.write(RECORD, text)
        del text  # 130 MB for 2,000 students
        _write_formats(record, formats, folder, _course_of(path), replace)
    return [each.id for each in record.sheets]


def _course_of(path: Path) -> Path:
    """Where the teacher's templates and fonts are. A record usually lies one folder below."""
    folder = path.resolve().parent
    is_record = path.suffix.lower() == ".json"
    has_own = any((folder / name).is_dir() for name in ("templates", "fonts"))
    return folder.parent if is_record and not has_own else folder


def _students(variants: int | None, roster: StrPath | None) -> list[Student]:
    if roster is not None:
        if variants is not None:
            raise refuse("", "roster_and_variants")
        return read_roster(Path(roster))
    count = 1 if variants is None else variants
    if not 1 <= count <= MOST_STUDENTS:
        raise refuse("", "variant_count", limit=MOST_STUDENTS)
    return [Student(f"{number:03}", "") for number in range(1, count + 1)]


def _drawn(path: Path, students: list[Student], recorded: Record | None) -> Record:
    from .dealing import Dealer
    from .sheet_file import read_sheet_file

    file = read_sheet_file(path)
    dealer = Dealer(file)
    # Those on record are dealt first and as before, so that a late student takes no one's variant.
    earlier = {each.id: each.name for each in recorded.sheets} if recorded else {}
    names = earlier | {student.id: student.name for student in students}
    record = Record(file.heading, PackedSheets(progress(dealer.deal(names), len(names), "drawing")))
    for (number, family), count in dealer.repeats.items():
        warn(tell("terminal.run_out", number=number, family=family, count=count))
    return record


def _merged(recorded: Record, drawn: Record, path: Path) -> Record:
    """The record with its new sheets added, provided that none of the old ones would change."""
    again = {each.id: index for index, each in enumerate(drawn.sheets)}
    causes = [
        tell("errors.differs_heading", key=field.name)
        for field in dataclasses.fields(Heading)
        if getattr(recorded.heading, field.name) != getattr(drawn.heading, field.name)
    ]
    for old in recorded.sheets:
        new = drawn.sheets[again.pop(old.id)] if old.id in again else None
        cause = difference(old, new) if new else tell("errors.differs_missing", id=old.id)
        causes += [cause] if cause else []
    if causes:
        raise refuse(path, "record_differs", cause=causes[0], record=path, folder=path.parent)
    late = (drawn.sheets[index] for index in again.values())
    return Record(recorded.heading, PackedSheets(itertools.chain(recorded.sheets, late)))


def _write_formats(
    record: Record, formats: Sequence[str], folder: OutputFolder, course: Path, replace: bool
) -> None:
    written = [RECORD]
    try:
        for module in dict.fromkeys(module for name in formats for module in WRITERS[name]):
            writer = importlib.import_module(f".writers.{module}", __package__)
            for name, content in writer.write(record, course):
                folder.write(name, content)
                written.append(name)
    except (jinja2.TemplateError, typst.TypstError) as error:
        if not (course / "templates").is_dir():
            raise
        file = getattr(error, "filename", None) or course / "templates"
        place = tell("errors.line", number=error.lineno) if hasattr(error, "lineno") else ""
        raise refuse(file, "bad_template", place, reason=error.message) from None
    if replace:
        # A sheet of the old draw must not be printed with the new.
        for subfolder in ("statements", "solutions"):
            folder.remove_others(subfolder, written)
