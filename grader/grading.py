"""`talweg grade`: intake, judge, report."""

import contextlib
import dataclasses
import os
from collections.abc import Iterable
from os import PathLike
from pathlib import Path

from ..templates.errors import refuse
from ..templates.progress import progress
from ..templates.scratch import scratch_folder
from ..templates.writing import OutputFolder
from .cache import Cache
from .intake import collect
from .lab import read_lab
from .launcher import Launcher
from .marker import grade_submission
from .marks.adjustments import adjustments_path
from .marks.changes import changes_since
from .marks.register import Register
from .report.files import RESULTS, write_reports
from .results import Results
from .services.reports import chosen_reports, write_service_reports
from .session import protections_of
from .workers import graded

StrPath = str | PathLike[str]


def grade(
    lab: StrPath,
    submissions: StrPath | Iterable[StrPath],
    output: StrPath,
    *,
    roster: StrPath | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    reports: str | Iterable[str] = (),
    unconfined: bool = False,
) -> Results:
    """Grade a class, and write results.json, grades.csv, index.html and feedback/ in `output`.

    A `roster` that is a Moodle worksheet or a Canvas export is also filled in, under upload/.
    `scheduler` is the address of a private Dask cluster, which then runs the code.
    `reports` are further outputs, among junit, summary, gradescope and classroom50.
    `unconfined` agrees to run students' code where it cannot be kept from the machine's files.
    """
    given = [submissions] if isinstance(submissions, str | PathLike) else submissions
    paths = [Path(path) for path in given]
    lab_path, folder = Path(lab), OutputFolder(Path(output))
    reports = chosen_reports(reports)
    roster_path = None if roster is None else Path(roster)
    private = [lab_path, folder.path, *filter(None, [roster_path])]
    with contextlib.ExitStack() as stack:
        scratch = stack.enter_context(scratch_folder())
        # Started first, so that its interpreter warms up while the problems are drawn.
        hidden = [path.resolve() for path in (*private, *paths, scratch)]
        launcher = stack.enter_context(contextlib.closing(Launcher(hidden)))
        course = read_lab(lab_path)
        private += [*course.own_files, *filter(None, [adjustments_path(course)])]
        students = collect(paths, scratch, titles=course.titles, private=private)
        register = Register(course, students, roster_path)
        cluster = None
        if scheduler:
            from .cluster import Cluster

            cluster = stack.enter_context(contextlib.closing(Cluster(scheduler, course)))
        protections = cluster.protections if cluster else protections_of(launcher)
        if not (unconfined or {"files", "system_calls"} <= set(protections)):
            raise refuse("", "unconfined")

        cache = Cache(folder.path, course, protections)
        judged = {s.id: found for s in students if not s.trouble and (found := cache.find(s))}
        reused = len(judged)
        judged |= {s.id: grade_submission(course, launcher, s) for s in students if s.trouble}
        left = [student for student in students if student.id not in judged]
        each = cluster.graded(left) if cluster else graded(course, left, jobs or _cores(), launcher)
        for student, result in zip(left, progress(each, len(left), "grading"), strict=True):
            cache.keep(student, result)
            judged[student.id] = result

        marks = tuple(register.marks(judged))
        results = Results(
            course.title,
            course.language,
            tuple(protections),
            marks,
            notices=tuple(register.notices(marks)),
            changes=changes_since(folder.path / RESULTS, marks),
            reused=reused,
        )
        by_id = {student.id: student for student in students}
        with folder.together():
            uploads = write_reports(folder, course, results, by_id, register.gradebook)
            write_service_reports(folder, course, marks, reports)
        cache.forget_others()
    return dataclasses.replace(results, uploads=uploads)


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
