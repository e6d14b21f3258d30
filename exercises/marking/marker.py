"""`talweg mark`: judge each typed answer, apply the teacher's decisions, then write the marks."""

from collections.abc import Iterator
from os import PathLike
from pathlib import Path

from ...templates.progress import progress
from ...templates.words import Language
from ...templates.writing import OutputFolder
from ..record import Answer, Sheet
from ..record_file import read_record
from .answer_file import Cell, Typed, read_answers
from .decisions import read_decisions
from .marks import Item, Marks, Notice, StudentMarks, total_of
from .references import Register
from .refusals import refusal
from .reports import write_reports
from .verdicts import Verdict, judge


def mark(
    sheets: str | PathLike[str],
    answers: str | PathLike[str],
    output: str | PathLike[str],
    *,
    decisions: str | PathLike[str] | None = None,
    accept_rounded: bool = False,
) -> Marks:
    """Mark a table of typed answers against a sheets.json, and write the marks into `output`.

    `accept_rounded` gives the points to a right rounding of an exact key, else set aside.
    """
    record, folder = read_record(Path(sheets)), OutputFolder(Path(output))
    typed = read_answers(Path(answers), record)
    if not any(typed.has_answered(sheet.id) for sheet in record.sheets):
        strangers = [notice.id for notice in typed.notices if notice.kind == "unknown_id"]
        if strangers:
            raise refusal(answers, "answers_strangers", id=strangers[0], known=record.sheets[0].id)
        raise refusal(answers, "answers_empty")
    decided = read_decisions(
        Path(decisions) if decisions else None, folder, Register(record.sheets)
    )
    deciders = {identifier for identifier, _ in decided}
    students, notices = [], list(typed.notices)
    for sheet in progress(record.sheets, len(record.sheets), "grading"):
        if not typed.has_answered(sheet.id) and sheet.id not in deciders:
            notices.append(Notice("missing", sheet.id))
            students.append(StudentMarks(sheet.id, sheet.name, None, ()))
            continue
        items = []
        for item in _items(sheet, typed, record.heading.language, accept_rounded):
            decision = decided.pop((sheet.id, item.question), None)
            if decision and decision.check not in ("", item.check):
                notices.append(Notice("stale", sheet.id, decision.line, item.question))
                decision = None
            items.append(decision.applied_to(item) if decision else item)
        students.append(StudentMarks(sheet.id, sheet.name, total_of(items), tuple(items)))
    for (identifier, question), unused in decided.items():
        raise unused.refused("decision_unknown", id=identifier, question=question)
    marks = Marks(tuple(students), tuple(notices))
    with folder.together():
        write_reports(marks, record, folder, Path(sheets).resolve().parent)
    return marks


def _items(sheet: Sheet, typed: Typed, language: Language, accept_rounded: bool) -> Iterator[Item]:
    for number, exercise in enumerate(sheet.exercises, 1):
        for part in (part for part in exercise.parts if part.number):
            answers = [answer for answer in exercise.answers if answer.question == part.question]
            if not answers:
                yield Item(f"ex{number}.{part.number}", number, "by_hand", None, part.points)
            for answer in answers:
                question = f"ex{number}.{answer.id}"
                cell = typed.cell(sheet.id, question)
                verdict = _verdict(answer, cell, language, accept_rounded)
                yield Item(
                    question=question,
                    exercise=number,
                    status=verdict.status,
                    score={"right": answer.points, "set_aside": None}.get(verdict.status, 0.0),
                    max_score=answer.points,
                    typed=cell.text,
                    reason=verdict.reason,
                    detail=verdict.detail,
                )


def _verdict(answer: Answer, cell: Cell, language: Language, accept_rounded: bool) -> Verdict:
    if cell.doubt:
        return Verdict("set_aside", cell.doubt)
    return judge(answer, cell.text, "en" if cell.is_number else language, accept_rounded)
