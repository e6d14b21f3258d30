"""One student's exercise, described in plain values so that another process can draw it."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..templates.words import Language
from .authoring import Draw
from .catalogue import Entry, load
from .record import Exercise
from .variant import solve, write_up

_load_once = functools.cache(load)


@dataclass(frozen=True, kw_only=True)
class Request:
    family: str
    course: Path | None
    stream: tuple[object, ...]
    level: int
    language: Language
    points: float | None
    topics: Sequence[str]
    keep: Sequence[str | int] | None
    drop: Sequence[str | int]

    def solved(self, entry: Entry, attempt: int) -> Any:
        return solve(entry, Draw((*self.stream, attempt), self.level, self.topics))

    def written(self, entry: Entry, solved: Any) -> Exercise:
        return write_up(entry, solved, self.level, self.language, self.points, self.keep, self.drop)


def first_attempts(requests: dict[int, Request]) -> dict[int, Exercise]:
    """Each request's first variant, verified. One that fails is left for the dealer to report."""
    exercises = {}
    for number, request in requests.items():
        try:
            entry = _load_once(request.family, request.course)
            solved = request.solved(entry, 0)
            entry.family.verify(solved)
            exercises[number] = request.written(entry, solved)
        except Exception:
            continue
    return exercises
