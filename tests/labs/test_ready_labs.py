"""Each ready lab, in a real Jupyter kernel, then through the grader."""

import ast
import json
import re

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient

from talweg.exercises import handout
from talweg.exercises.labs import shelf
from talweg.exercises.markdown import lift
from talweg.exercises.writers.mathml import mathml
from talweg.grader.intake import Submission
from talweg.grader.lab import read_lab
from talweg.grader.marker import grade_submission
from talweg.templates.words import FOLDER

SEED = "a-very-secret-seed"
LABS = shelf.lab_names()


def executed(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": path.parent}}).execute()
    nbformat.write(notebook, path)
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


def handed_out(folder, lab, language):
    file = folder / "lab.toml"
    file.write_text(f'lab = "{lab}"\nlanguage = "{language}"\nseed = "{SEED}"\n')
    handout(file, folder)
    return read_lab(file), folder / f"teacher/{lab}.ipynb", folder / f"student/{lab}.ipynb"


@pytest.mark.slow
@pytest.mark.parametrize("lab", LABS)
def test_the_solved_notebook_gets_full_marks_and_the_untouched_one_none(launcher, tmp_path, lab):
    # The code is the same in both languages, so the labs share them out.
    course, teacher, student = handed_out(tmp_path, lab, ("en", "fr")[LABS.index(lab) % 2])
    given = "".join(path.read_text(encoding="utf-8") for path in student.parent.iterdir())
    outputs = executed(teacher)
    printed = "".join(output.get("text", "") for output in outputs)
    assert sum("image/png" in output.get("data", ()) for output in outputs) >= 3
    assert not re.search("Not done|Pas encore|✗|Warning", printed), printed
    assert printed.count("✓") >= len(course.assignments)
    graded = grade_submission(course, launcher, Submission("t", {"t.ipynb": teacher}))
    assert graded.score == graded.max_score == 20, [task.summary for task in graded.tasks]

    printed = "".join(output.get("text", "") for output in executed(student))
    assert re.search("Not done|Pas encore", printed)
    assert grade_submission(course, launcher, Submission("s", {"s.ipynb": student})).score == 0

    assert SEED not in given
    for assignment in course.assignments:
        assert not _leaks(assignment, given), assignment.entry.id


def _leaks(assignment, text):
    numbers = [
        repr(float(number))[:12]
        for problem in assignment.bench.problems
        for value in problem.names.values()
        if isinstance(value, np.ndarray)
        for number in value.ravel()[:3]
        if len(repr(float(number))) > 15 and number != round(number * 2520) / 2520
    ]
    (function,) = (
        n
        for n in ast.parse(assignment.entry.solution).body
        if getattr(n, "name", "") == assignment.entry.id
    )
    lines = [
        json.dumps(ast.get_source_segment(assignment.entry.solution, s))[1:-1]
        for s in function.body
    ]
    return any(number in text for number in numbers) or all(
        line.split("\\n")[0] in text for line in lines
    )


@pytest.mark.parametrize("lab", LABS)
def test_both_languages_tell_the_same_story_in_sound_maths(lab):
    texts = [
        (FOLDER / f"labs/{lab}/notebook.{language}.md").read_text(encoding="utf-8")
        for language in ("fr", "en")
    ]
    french, english = (re.findall(r"^@(code|task) (\w+)", text, re.MULTILINE) for text in texts)
    assert french == english
    assert [name for kind, name in english if kind == "task"] == list(shelf.points_of(lab))
    assert {name for kind, name in english if kind == "code"} <= shelf.cells_of(lab).keys()
    assert all(mathml(formula.text, False) for text in texts for formula in lift(text)[1])
