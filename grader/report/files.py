"""Write every output of a graded class."""

import functools
import json
from collections.abc import Iterator, Mapping
from pathlib import Path

from ...templates.writing import OutputFolder, file_stems
from ..gradebooks.filling import feedback_zip, filled
from ..gradebooks.gradebook import Gradebook
from ..intake import Submission
from ..lab import Lab
from ..results import FORMAT, Results
from .pages import class_page, feedback_page, review_page
from .spreadsheets import spreadsheets

RESULTS = "results.json"
_OF_ONE_RUN = ("changes", "reused", "uploads")


def write_reports(
    folder: OutputFolder,
    lab: Lab,
    results: Results,
    submissions: Mapping[str, Submission],
    gradebook: Gradebook | None,
) -> tuple[Path, ...]:
    """Returns the files to upload. `submissions` are by their own id."""
    shown = [s for s in results.students if s.submission is not None or s.mark is not None]
    stems = file_stems(student.id for student in shown)
    written, for_moodle = [], []
    for student in shown:
        stem, page = stems[student.id], feedback_page(lab, student)
        work = submissions.get(student.submission or "")
        written += [f"feedback/{stem}.html", f"review/{stem}.html"]
        folder.write(written[-2], page)
        folder.write(written[-1], review_page(lab, student, work, stem))
        if work and work.origin.prefix:
            for_moodle.append((work.origin.prefix, page.encode(errors="replace")))
    uploads = dict(_uploads(lab, results, gradebook, for_moodle))
    for name, content in (uploads | spreadsheets(lab, results)).items():
        folder.write(name, content)
    folder.write("index.html", class_page(lab, results, stems))
    for subfolder in ("feedback", "review", "upload"):
        folder.remove_others(subfolder, [*written, *uploads])
    # Last, so that a run killed before it ends is still compared with the one before.
    folder.write(RESULTS, _record(results))
    return tuple(folder.path / name for name in uploads)


def _record(results: Results) -> str:
    """A line for each student: to indent every number of the plots would take far longer."""
    text = functools.partial(json.dumps, default=vars, ensure_ascii=False, allow_nan=False)
    facts = {k: v for k, v in vars(results).items() if k not in (*_OF_ONE_RUN, "students")}
    head = text({"format": FORMAT, **facts}).removesuffix("}")
    return head + ', "students": [\n' + ",\n".join(map(text, results.students)) + "\n]}\n"


def _uploads(
    lab: Lab, results: Results, gradebook: Gradebook | None, pages: list[tuple[str, bytes]]
) -> Iterator[tuple[str, bytes]]:
    if gradebook:
        yield f"upload/{gradebook.path.name}", filled(gradebook, results, lab.language)
    if pages:
        yield "upload/feedback.zip", feedback_zip(pages)
