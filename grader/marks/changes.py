"""Whose marks a regrade changed."""

import json
from collections.abc import Sequence
from pathlib import Path

from ...templates.errors import InputError
from ...templates.progress import warn
from ...templates.reading import MEGABYTE, read_text
from ...templates.words import Language, decimal, say, tell
from ..results import Change, StudentResult

LARGEST = 500 * MEGABYTE
_DAMAGE = (AttributeError, LookupError, OverflowError, RecursionError, TypeError, ValueError)


def changes_since(earlier: Path, students: Sequence[StudentResult]) -> tuple[Change, ...]:
    """Against the results.json of the last finished run, if there is one."""
    if not earlier.exists():
        return ()
    try:
        before = {
            str(old["id"]): (str(old.get("name", "")), _number(old.get("mark", old["score"])))
            for old in json.loads(read_text(earlier, LARGEST))["students"]
        }
    except (*_DAMAGE, InputError, MemoryError):
        warn(tell("errors.not_compared", path=earlier))
        return ()
    after = {student.id: (student.name, student.mark) for student in students}
    nobody = "", None
    return tuple(
        Change(identifier, name, old, new)
        for identifier, (name, _) in (before | after).items()
        if (old := before.get(identifier, nobody)[1]) != (new := after.get(identifier, nobody)[1])
    )


def _number(value: float | None) -> float | None:
    return None if value is None else float(value)


def told(language: Language, change: Change) -> str:
    before, after = (
        say(language, "marks.no_mark") if mark is None else decimal(language, mark, 6)
        for mark in (change.before, change.after)
    )
    who = change.id if change.name in ("", change.id) else f"{change.name} ({change.id})"
    return say(language, "marks.change", student=who, before=before, after=after)
