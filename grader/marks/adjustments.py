"""The teacher's own table: points by hand, adjustments, extensions. Talweg only reads it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import TypeVar

from ...templates.errors import InputError, suggest
from ...templates.roster import Student
from ...templates.tables import Row, heading_key, read_table
from ..lab import Lab
from ..objections import line, objection
from .dates import moment
from .people import Directory, described
from .rules import COLUMNS

Value = TypeVar("Value")


@dataclass
class Decisions:
    """All that the teacher wrote about one student."""

    points: dict[str, float] = field(default_factory=dict)  # by task or hand-marked part
    adjustments: list[tuple[float, str]] = field(default_factory=list)
    mark: float | None = None
    extension: datetime | None = None
    submitted: datetime | None = None
    reasons: list[str] = field(default_factory=list)  # those that go with no adjustment


@dataclass
class Adjustments:
    decisions: dict[str, Decisions] = field(default_factory=dict)  # by student's id
    assigned: dict[str, Student] = field(default_factory=dict)  # by submission's id
    unused: list[str] = field(default_factory=list)  # messages about rows that apply to nobody


def adjustments_path(lab: Lab) -> Path | None:
    if lab.settings.adjustments:
        return lab.path.parent / lab.settings.adjustments
    usual = [f"{lab.path.stem}.adjustments.{suffix}".lower() for suffix in ("csv", "xlsx")]
    found = sorted(path for path in lab.path.parent.glob("*") if path.name.lower() in usual)
    if len(found) > 1:
        raise objection(found[0], "two_adjustments", other=found[1].name)
    return found[0] if found else None


def read_adjustments(
    lab: Lab, students: Sequence[Student], submissions: Sequence[str], is_roster: bool
) -> Adjustments:
    """Without a roster the class may be graded in part, so an unknown student only warns."""
    path, result = adjustments_path(lab), Adjustments()
    rows = read_table(path) if path else []
    if not (path and rows):
        return result
    table, directory = _Table(path, lab, rows), Directory(students)
    by_key = {heading_key(name): name for name in submissions}
    for row in table.body:
        who = table.cell(row, "student")
        # A bare id is the teacher's way to tell namesakes apart.
        found = [s for s in directory.identified(who) if s.id == who] or directory.called(who)
        if len(found) > 1:
            raise table.fault(row, "which_student", value=who, choices=described(found))
        if not found:
            nearest = described(directory.nearest(who)) or "—"
            fault = table.fault(row, "unknown_student", value=who, nearest=nearest)
            if is_roster or not who:
                raise fault
            result.unused.append(str(fault))
            continue
        table.read(row, result.decisions.setdefault(found[0].id, Decisions()))
        if work := table.cell(row, "submission"):
            name = work if work in submissions else by_key.get(heading_key(work))
            if name is None:
                hint = suggest(work, submissions)
                fault = table.fault(row, "unknown_submission", value=work, hint=hint)
                result.unused.append(str(fault))
            elif result.assigned.setdefault(name, found[0]) != found[0]:
                raise table.fault(row, "said_twice", column="submission")
    return result


class _Table:
    def __init__(self, path: Path, lab: Lab, rows: list[Row]) -> None:
        self._path, self._lab = path, lab
        self._most = {assignment.entry.id: assignment.points for assignment in lab.assignments}
        self._most |= {part.name: part.points for part in lab.settings.manual}
        header = next((row for row in rows[:30] if "student" in map(self._role, row.cells)), None)
        if header is None:
            raise objection(path, "no_student_column")
        below = [row for row in rows if row.number > header.number and row.cells != header.cells]
        self.body = [row for row in below if not row[0].startswith("#")]
        self._columns: dict[str, int] = {}
        for index in range(max(len(row.cells) for row in (header, *self.body))):
            filled = [row for row in self.body if row[index]]
            if role := self._role(header[index]):
                if self._columns.setdefault(role, index) != index:
                    raise self.fault(header, "said_twice", column=header[index])
            elif filled and not header[index]:
                raise self.fault(filled[0], "extra_cell", value=filled[0][index])
            elif filled and not header[index].startswith("#"):
                hint = suggest(header[index], [*COLUMNS, *self._most])
                raise self.fault(header, "unknown_column", column=header[index], hint=hint)

    def _role(self, heading: str) -> str:
        key = "" if heading.startswith("#") else heading_key(heading)
        parts = (name for name in self._most if heading_key(name) == key)
        ours = (role for role, pattern in COLUMNS.items() if re.fullmatch(pattern, key))
        return next(parts, "") or next(ours, "")

    def fault(self, row: Row, key: str, /, **values: object) -> InputError:
        return objection(self._path, key, line(row.number), **values)

    def cell(self, row: Row, role: str) -> str:
        return row[self._columns.get(role)]

    def read(self, row: Row, own: Decisions) -> None:
        reason, out_of = self.cell(row, "reason"), self._lab.out_of
        points = {
            name: value
            for name, most in self._most.items()
            if (value := self._number(row, name, 0, most)) is not None
        }
        adjustment = self._number(row, "adjustment", -out_of, out_of)
        mark = self._number(row, "mark", 0, out_of)
        overrules = points.keys() - {part.name for part in self._lab.settings.manual}
        if (overrules or adjustment or mark is not None) and not reason:
            raise self.fault(row, "no_reason")
        for name, value in points.items():
            self._once(row, name, own.points.setdefault(name, value), value)
        own.mark = self._once(row, "mark", own.mark, mark)
        own.extension = self._once(row, "extension", own.extension, self._date(row, "extension"))
        own.submitted = self._once(row, "submitted", own.submitted, self._date(row, "submitted"))
        if adjustment:
            own.adjustments.append((adjustment, reason))
        elif reason and (points or mark is not None):
            own.reasons.append(reason)

    def _once(self, row: Row, role: str, old: Value | None, new: Value | None) -> Value | None:
        if None not in (old, new) and old != new:
            raise self.fault(row, "said_twice", column=role)
        return old if new is None else new

    def _number(self, row: Row, role: str, low: float, high: float) -> float | None:
        if not (written := self.cell(row, role)):
            return None
        text = re.sub("[−–]", "-", written).replace(",", ".").replace(" ", "")
        if not (
            re.fullmatch(r"[-+]?\d*\.?\d+([eE][-+]?\d+)?", text) and low <= float(text) <= high
        ):
            raise self.fault(
                row, "bad_number", column=role, value=written, low=float(low), high=float(high)
            )
        return float(text)

    def _date(self, row: Row, role: str) -> datetime | None:
        if not (written := self.cell(row, role)):
            return None
        if (date := moment(written, self._lab.late_rule.zone)) is None:
            raise self.fault(row, "bad_date", value=written)
        return date
