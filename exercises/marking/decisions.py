"""The teacher's own marks, from files that Talweg reads and never writes."""

import dataclasses
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from ...templates.errors import InputError
from ...templates.tables import heading_key, read_table
from ...templates.writing import OutputFolder
from .marks import Item
from .references import Register, column_of, question_named
from .refusals import refusal

TO_REVIEW = "to-review.csv"

_SHARES = dict.fromkeys(("right", "correct", "juste", "ok"), 1) | dict.fromkeys(
    ("wrong", "faux"), 0
)


@dataclass(frozen=True)
class Decision:
    points: str
    comment: str
    check: str
    path: Path = field(compare=False)
    line: int = field(compare=False)

    def refused(self, key: str, **values: object) -> InputError:
        return refusal(self.path, key, self.line, **values)

    def applied_to(self, item: Item) -> Item:
        if self.points.lower() in _SHARES:
            score = item.max_score * _SHARES[self.points.lower()]
        else:
            is_number = re.fullmatch(r"[0-9]*[.,]?[0-9]+", self.points)
            score = float(self.points.replace(",", ".")) if is_number else -1
            if abs(score - item.max_score) < 0.005:  # 0.33 for a third of a point
                score = item.max_score
            if not 0 <= score <= item.max_score:
                raise self.refused("decision_points", value=self.points, most=item.max_score)
        return dataclasses.replace(item, status="decided", score=score, comment=self.comment)


def read_decisions(
    given: Path | None, folder: OutputFolder, register: Register
) -> dict[tuple[str, str], Decision]:
    """By id and question: those of `given`, and of the folder's decisions*.csv or .xlsx."""
    own = (
        path
        for path in folder.path.glob("*")
        if heading_key(path.stem).startswith("decisions")
        and path.name[0].isalpha()  # not a spreadsheet's lock file
        and path.suffix.lower() in (".csv", ".xlsx")
    )
    decisions: dict[tuple[str, str], Decision] = {}
    review = folder.path / TO_REVIEW
    if given and given.resolve() == review.resolve():
        raise refusal(review, "decisions_in_review")
    for path in [*([given] if given else []), *sorted(own)]:
        for place, decision in _decisions_in(path, register):
            earlier = decisions.setdefault(place, decision)
            if earlier != decision:
                raise decision.refused("decision_twice", path=earlier.path, line=earlier.line)
    is_edited = review.is_file() and not folder.is_ours(TO_REVIEW)
    if is_edited and dict(_decisions_in(review, register)).keys() - decisions.keys():
        raise refusal(review, "decisions_in_review")
    return decisions


def _decisions_in(path: Path, register: Register) -> Iterator[tuple[tuple[str, str], Decision]]:
    rows, needed = read_table(path), ("id", "question", "points")
    headers = (row for row in rows[:30] if all(column_of(row, role) is not None for role in needed))
    if (header := next(headers, None)) is None:
        raise refusal(path, "decisions_header")
    columns = [column_of(header, role) for role in (*needed, "comment", "check")]
    for row in rows:
        identifier, name, points, comment, check = (row[column] for column in columns)
        if row.number > header.number and points and row.cells != header.cells:
            decision = Decision(points, comment, check, path, row.number)
            sheet = register.find(identifier)
            question = question_named(name, sheet)
            if sheet is None or question is None:
                raise decision.refused("decision_unknown", id=identifier, question=name)
            yield (sheet.id, question), decision
