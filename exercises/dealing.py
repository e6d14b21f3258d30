"""Deal each student a variant of each exercise that no one else has, while any is left."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from typing import Any

import jinja2

from ..templates.errors import InputError
from ..templates.extensions import blame
from .catalogue import Entry
from .record import Exercise, Sheet
from .request import Request, first_attempts
from .sheet_file import SheetFile, Slot, located
from .workers import spread, workers_for

WORTH_A_WORKER = 80  # variants


class Dealer:
    """`repeats` counts, by exercise number and family, the sheets dealt after it ran out."""

    def __init__(self, file: SheetFile) -> None:
        self._file = file
        self._statements: dict[str, set[int]] = defaultdict(set)
        self._problems: dict[int, set[Any]] = defaultdict(set)
        self.repeats: Counter[tuple[int, str]] = Counter()

    def deal(self, names: Mapping[str, str]) -> Iterator[Sheet]:
        """A sheet for each id and name, in order.

        Workers draw each exercise's first attempt. Whether it is taken is decided here, so the
        sheets do not depend on the number of cores.
        """
        slots = dict(enumerate(self._file.slots, 1))
        drawn = {number: slot for number, slot in slots.items() if isinstance(slot, Slot)}
        requests = (
            {number: self._request(identifier, slot) for number, slot in drawn.items()}
            for identifier in names
        )
        workers = workers_for(len(names) * len(drawn), WORTH_A_WORKER)
        offers = spread(first_attempts, requests, workers) if workers else ({} for _ in names)
        for offer, (identifier, name) in zip(offers, names.items(), strict=True):
            exercises = (
                slot
                if isinstance(slot, Exercise)
                else self._blamed(identifier, number, slot, offer.get(number))
                for number, slot in slots.items()
            )
            yield Sheet(identifier, tuple(exercises), name)

    def _request(self, identifier: str, slot: Slot) -> Request:
        heading, entry, own = self._file.heading, slot.entry, slot.settings
        return Request(
            family=entry.id,
            course=entry.course,
            # One stream per student and exercise: adding either changes no other.
            stream=(self._file.seed, heading.kind, identifier, entry.id, slot.occurrence),
            level=slot.level,
            language=heading.language,
            points=slot.points,
            topics=own.topics,
            keep=own.keep,
            drop=own.drop,
        )

    def _blamed(self, identifier: str, number: int, slot: Slot, first: Exercise | None) -> Exercise:
        try:
            return self._fresh(self._request(identifier, slot), number, slot.entry, first)
        except InputError as error:
            raise located(self._file.path, slot.place, error) from None
        except Exception as error:
            if slot.entry.file is None and not isinstance(error, jinja2.TemplateError):
                raise
            raise blame(slot.entry.file or self._file.path.parent / "templates", error) from None

    def _fresh(
        self, request: Request, number: int, entry: Entry, first: Exercise | None
    ) -> Exercise:
        dealt, met = self._statements[entry.id], self._problems[number]
        # With one variant left among n, this many draws all miss it once in 400 times.
        patience = 1 if self.repeats[number, entry.id] else min(100 + 6 * len(dealt), 3_000)
        if first and hash(first.statement) not in dealt:
            dealt.add(hash(first.statement))
            return first
        if first and patience == 1:
            self.repeats[number, entry.id] += 1
            return first
        for attempt in range(1 if first else 0, patience):
            solved = request.solved(entry, attempt)
            if (identity := _identity(solved)) in met and attempt < patience - 1:
                continue
            met.add(identity)
            exercise = request.written(entry, solved)
            if hash(exercise.statement) not in dealt:
                dealt.add(hash(exercise.statement))
                break
        else:
            self.repeats[number, entry.id] += 1
        entry.family.verify(solved)
        return exercise


def _identity(solved: Any) -> Any:
    """Spares the writing of a problem already met. Hashes alone would take −1 for −2."""
    try:
        hash(solved)
    except TypeError:
        return object()
    return solved
