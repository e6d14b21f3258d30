"""A sheet file, read and checked."""

import re
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field

from ..templates.errors import InputError, refuse, suggest
from ..templates.progress import warn
from ..templates.settings import (
    AnyCase,
    Keyword,
    LanguageSetting,
    Points,
    Settings,
    Text,
    place_of,
    read_settings,
    secret_seed,
)
from ..templates.words import say, tell
from .catalogue import CHAPTERS, Entry, chapter_of, load
from .composing import choose, minutes_in
from .fixed import read_fixed
from .points import share_out
from .printable import require_printable
from .record import Exercise, Heading

Level = Annotated[int, Field(ge=1, le=3)]
MOST_EXERCISES = 100
FIXED_MINUTES = 20


class ExerciseSettings(Settings):
    family: Keyword | None = None
    file: str | None = None
    points: Points | None = None
    level: Level | None = None
    minutes: Annotated[int, Field(ge=0)] | None = None
    topics: list[Keyword] = Field(default_factory=list)
    keep: list[Keyword | int] | None = None
    drop: list[Keyword | int] = Field(default_factory=list)


class SheetSettings(Settings):
    title: Text = ""
    kind: Annotated[Literal["exam", "td"], AnyCase] = "exam"
    language: LanguageSetting = "en"
    seed: Text | None = None
    institution: Text = ""
    course: Text = ""
    date: Text = ""
    duration: Text = ""
    instructions: Text = ""
    paper: Annotated[Literal["a4", "letter"], AnyCase] = "a4"
    answer_space: Annotated[float, Field(ge=0, le=20)] = 0
    level: Level = 2
    chapters: list[Keyword] = Field(default_factory=list)
    total: Points | None = None
    calculator: bool = False
    exercise: list[ExerciseSettings] = Field(default_factory=list, max_length=MOST_EXERCISES)


@dataclass(frozen=True)
class Slot:
    """An exercise to draw. `occurrence` tells apart two that share a family."""

    entry: Entry
    settings: ExerciseSettings
    level: int
    points: float | None
    occurrence: int
    place: str


@dataclass(frozen=True)
class SheetFile:
    path: Path
    heading: Heading
    seed: str
    slots: tuple[Slot | Exercise, ...]


def read_sheet_file(path: Path) -> SheetFile:
    settings = read_settings(path, SheetSettings)
    if not (settings.exercise or settings.chapters):
        raise refuse(path, "no_exercise")
    wanted = [(own, _entry(path, index, settings)) for index, own in enumerate(settings.exercise)]
    seed = secret_seed(path, settings.seed)
    if settings.chapters:
        chosen = _chosen(path, settings, seed, wanted)
        wanted += [(ExerciseSettings(family=entry.id), entry) for entry in chosen]
    slots: list[Slot | Exercise] = []
    for index, ((own, entry), points) in enumerate(
        zip(wanted, _points(path, settings, wanted), strict=True)
    ):
        if entry is None:
            slots.append(read_fixed(path.parent / str(own.file), settings.language, points))
            continue
        earlier = sum(other is not None and other.id == entry.id for _, other in wanted[:index])
        place = place_of(["exercise", index])
        slots.append(Slot(entry, own, own.level or settings.level, points, earlier, place))
    return SheetFile(path, _heading(path, settings), seed, tuple(slots))


def located(path: Path, place: str, error: InputError) -> InputError:
    return refuse(path, "as_is", place, text=error)


Wanted = list[tuple[ExerciseSettings, Entry | None]]


def _entry(path: Path, index: int, settings: SheetSettings) -> Entry | None:
    own, place = settings.exercise[index], place_of(["exercise", index])
    if bool(own.family) == bool(own.file):
        raise refuse(path, "family_or_file", place)
    if not own.family:
        return None
    try:
        entry = load(own.family, path.resolve().parent)
    except InputError as error:
        raise located(path, place, error) from None
    if settings.language not in entry.languages:
        raise refuse(entry.file, "no_template", name=f"{entry.id}.{settings.language}.md")
    for topic in sorted(set(own.topics) - set(entry.family.topics)):
        hint = suggest(topic, entry.family.topics) if entry.family.topics else ""
        raise refuse(path, "unknown_topic", place, family=entry.id, topic=topic, hint=hint)
    return entry


def _minutes(own: ExerciseSettings, entry: Entry | None, level: int) -> int:
    if own.minutes is not None:
        return own.minutes
    return entry.family.minutes[(own.level or level) - 1] if entry else FIXED_MINUTES


def _chosen(path: Path, settings: SheetSettings, seed: str, named: Wanted) -> list[Entry]:
    for chapter in sorted(set(settings.chapters) - set(CHAPTERS)):
        hint = suggest(chapter, CHAPTERS)
        raise refuse(path, "unknown_chapter", place_of(["chapters"]), chapter=chapter, hint=hint)
    duration = minutes_in(settings.duration)
    if not duration:
        raise refuse(path, "bad_duration", place_of(["duration"]))
    left = duration - sum(_minutes(own, entry, settings.level) for own, entry in named)
    candidates = [
        load(name, path.resolve().parent)
        for name, chapter in chapter_of().items()
        if chapter in settings.chapters and all(own.family != name for own, _ in named)
    ]
    by_hand = [
        e for e in candidates if settings.calculator or settings.level not in e.family.calculator
    ]
    chosen = choose(by_hand, settings.level, left, seed)
    if not chosen:
        raise refuse(path, "no_time", place_of(["duration"]), minutes=max(left, 0))
    used = sum(entry.family.minutes[settings.level - 1] for entry in chosen)
    warn(tell("terminal.chosen", minutes=used, families=", ".join(entry.id for entry in chosen)))
    return chosen


def _points(path: Path, settings: SheetSettings, wanted: Wanted) -> list[float | None]:
    """What is left of the total goes to the exercises without points, by their length."""
    stated = [own.points for own, _ in wanted]
    if settings.total is None:
        return stated
    given = sum(points or 0.0 for points in stated)
    left = round(settings.total - given, 6)
    lengths = [_minutes(own, e, settings.level) or 1 for own, e in wanted if own.points is None]
    if left < 0 or bool(left) != bool(lengths):
        raise refuse(path, "total_mismatch", place_of(["total"]), given=given, total=settings.total)
    shares = iter(share_out(lengths, left, steps=(1, 0.5, 0.25)) if lengths else ())
    return [next(shares) if points is None else points for points in stated]


def _heading(path: Path, settings: SheetSettings) -> Heading:
    require_printable(path, settings.instructions, place_of(["instructions"]))
    values = {field.name: getattr(settings, field.name) for field in fields(Heading)}
    values["answer_space"] = float(settings.answer_space)
    values["title"] = settings.title or path.stem
    if settings.duration.isdecimal():
        values["duration"] = say(settings.language, "sheet.minutes", minutes=settings.duration)
    if settings.language == "fr":
        values["date"] = re.sub(r"^(\d{4})-(\d\d)-(\d\d)$", r"\3/\2/\1", settings.date)
    return Heading(**values)
