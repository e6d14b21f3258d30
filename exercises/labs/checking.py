"""A student's own check, on public problems. It needs neither the lab file nor the seed."""

import contextlib
import functools
import re
import sys
from collections.abc import Callable
from os import PathLike
from pathlib import Path
from typing import Any

from ...grader import catalogue
from ...grader.assignment import PUBLIC_SEED, Assignment
from ...grader.intake import LARGEST_FILE, Submission
from ...grader.lab import Lab
from ...grader.lab_settings import LabSettings
from ...grader.launcher import Launcher
from ...grader.loading.program import Code, is_code
from ...grader.local import grade_function
from ...grader.marker import grade_submission
from ...grader.report.pages import feedback_page
from ...grader.results import StudentResult, TaskResult
from ...grader.wording import Wording
from ...templates.errors import refuse, suggest
from ...templates.reading import read_bytes
from ...templates.words import Language, say, terminal_language
from ...templates.writing import OutputFolder


def check(
    work: Callable[..., Any] | str | PathLike[str],
    task: str | None = None,
    *,
    language: Language | None = None,
    output: str | PathLike[str] | None = None,
) -> bool | None:
    """Print the diagnosis of a function, or of each task in a file. This is not the mark.

    A function is checked as the task of its own name, unless `task` gives another. `output` is a
    folder for a page with the plots. Returns whether all passed; in a notebook it shows that page
    instead.
    """
    if task and task not in catalogue.every_name():
        raise refuse("", "unknown_task", task=task, hint=suggest(task, catalogue.every_name()))
    if callable(work):
        name = task or work.__name__
        if name not in catalogue.every_name():
            raise refuse("", "unknown_task", task=name, hint=suggest(name, catalogue.every_name()))
        lab = _public_lab([name], language or terminal_language())
        result = grade_function(
            work, _assignment(name), Wording(lab.language, _assignment(name).entry)
        )
        student = StudentResult(name, result.score, 1, (result,))
    else:
        lab, student = _checked_file(Path(work), task, language)
    page = feedback_page(lab, student, is_mark=False)
    if callable(work) and "ipykernel" in sys.modules:
        _display(page, student, lab.language)
        return None
    print(_as_text(student, lab.language))
    if output is not None:
        path = OutputFolder(Path(output)).write("check.html", page)
        print(say(lab.language, "labs.plots_in", page=path))
    return all(result.is_right for result in student.tasks)


@functools.cache
def _assignment(name: str) -> Assignment:
    return Assignment(catalogue.load(name), 1, PUBLIC_SEED)


def _public_lab(names: list[str], language: Language) -> Lab:
    settings = LabSettings(title=say(language, "labs.check_title"), language=language)
    return Lab(Path("check"), settings, tuple(map(_assignment, names)))


def _checked_file(
    path: Path, task: str | None, language: Language | None
) -> tuple[Lab, StudentResult]:
    script = Code(
        {path.name if is_code(path.name) else "work.py": read_bytes(path, LARGEST_FILE)}
    ).scripts[0]
    text = "\n".join(cell.text for cell in script.document.cells)
    defined = dict.fromkeys(re.findall(r"^\s*def\s+(\w+)", text, re.MULTILINE))
    names = [task] if task else [name for name in defined if name in catalogue.every_name()]
    if not names:
        raise refuse(path, "nothing_to_check")
    in_french = re.search(r"language=.fr.", text)
    lab = _public_lab(names, language or ("fr" if in_french else terminal_language()))
    imported = (
        p
        for p in path.parent.glob("*.py")
        if re.search(rf"(import|from) +{re.escape(p.stem)}\b", text)
    )
    files = {p.name: p for p in (*imported, path) if p.stem != "talweg_kit"}
    with contextlib.closing(Launcher()) as launcher:
        return lab, grade_submission(lab, launcher, Submission(path.name, files))


def _lines(result: TaskResult) -> list[str]:
    lines = [f"{'✓' if result.is_right else '✗'} {result.algorithm}: {result.summary}"]
    if at := result.excerpt:
        lines.append(f"    [{f'{at.cell}:' if at.cell else ''}{at.line}] {at.text}")
    faults = (c for c in result.checks if not c.passed and c.message not in result.summary)
    return [
        *lines,
        *(f"    {c.title}. {c.message}" for c in faults),
        *(f"    {r}" for r in result.remarks),
    ]


def _as_text(student: StudentResult, language: Language) -> str:
    lines = [line for result in student.tasks for line in _lines(result)]
    return "\n".join([*lines, say(language, "labs.not_the_mark")])


def _display(page: str, student: StudentResult, language: Language) -> None:
    """The words as text, and the page's plot as a picture: a page's style would leak."""
    print(_as_text(student, language))
    if plot := re.search(r"<svg.*?</svg>", page, re.DOTALL):
        alone = 'xmlns="http://www.w3.org/2000/svg" width="460" style="background:white"'
        picture = plot[0].replace("<svg", f'<svg {alone} font-size="12"', 1)
        sys.modules["IPython.display"].display({"image/svg+xml": picture}, raw=True)
