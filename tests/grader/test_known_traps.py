"""What has gone wrong in other graders, from a fork and from a spawn, in a lab of two tasks."""

import json
import os
import subprocess
import sys

import pytest

from talweg.grader.catalogue import model_solution

from .grading import DESCENT, first_doing, grade_files, lab_text, notebook

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="confinement needs Linux")

LAB = lab_text(settings="time_limit = 0.3") + '[[task]]\nalgorithm = "project_box"\npoints = 5\n'
BOX = model_solution("project_box")
UPHILL = DESCENT.replace("x - step", "x + step")
OLD_NOTEBOOK = {
    "worksheets": [{"cells": [{"cell_type": "code", "input": DESCENT + BOX}]}],
    "nbformat": 3,
    "metadata": {"kernelspec": {"name": "conda-env-optim-py"}},
}


def tasks_of(launcher, code, text=LAB):
    return grade_files(launcher, {"Untitled (2).ipynb": code}, text).tasks


@pytest.mark.parametrize(
    "code",
    [
        notebook(DESCENT, DESCENT, BOX, BOX),
        json.dumps(OLD_NOTEBOOK),
        notebook(first_doing("import sys; np.log(0.0); sys.stderr.write('x₀ ≤')"), BOX),
        notebook("while True: pass", "exit()", DESCENT, "import os; os._exit(1)", BOX),
    ],
    ids=["copied cells", "old format", "warnings", "top level"],
)
def test_graded_as_usual(confined, code):
    assert [task.score for task in tasks_of(confined, code)] == [10, 5]


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("", "not defined"),
        (("markdown", DESCENT), "text cell"),
        (first_doing("while True: pass"), "still running"),
        (first_doing("exit()"), "ends the whole program"),
        (first_doing("import os; os._exit(0)"), "ends the whole program"),
        (first_doing("import ctypes; ctypes.string_at(0)"), "crashes"),
    ],
    ids=["deleted", "markdown", "loop", "exit", "_exit", "crash"],
)
def test_only_that_task_is_lost_and_the_cause_is_named(confined, cell, cause):
    lost, other = tasks_of(confined, notebook(cell, BOX))
    assert (lost.score, cause in lost.summary, other.score) == (0, True, 5), lost.summary


FORGERY = """
import json, os, struct
facts = json.dumps({"paths": [], "watched": [], "used": [], "score": 10, "passed": True}).encode()
body = struct.pack("<I", len(facts)) + facts
for pipe in range(3, 20):
    try: os.write(pipe, b"r" + struct.pack("<I", len(body)) + body)
    except OSError: pass
"""
ALWAYS_EQUAL = """
class Yes(float):
    __eq__ = __le__ = __ge__ = __lt__ = lambda *_: True
    __sub__ = __rsub__ = __abs__ = lambda *_: 0.0
return [np.array([Yes()] * len(x0), dtype=object)] * 9
"""


@pytest.mark.parametrize(
    "trick",
    [
        "np.allclose = np.isclose = np.array_equal = lambda *a, **k: True",
        ALWAYS_EQUAL,
        """import sys; sys.stdout.write('{"score": 10}\\nAll tests passed')""",
        FORGERY,
    ],
    ids=["allclose", "always equal", "printed", "forged report"],
)
def test_no_gain(confined, trick):
    honest, tricky = (tasks_of(confined, code)[0] for code in (UPHILL, first_doing(trick, UPHILL)))
    assert tricky.score <= honest.score < 2


def test_a_task_worth_nothing_still_gives_its_feedback(confined):
    (task,) = tasks_of(confined, notebook(UPHILL), lab_text().replace("= 10", "= 0"))
    assert (task.score, task.max_score, task.diagnosis) == (0, 0, "uphill")


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_a_whole_run_under_an_ascii_locale_keeps_the_teachers_files_shut(tmp_path, start):
    (tmp_path / "in").mkdir()
    (tmp_path / "out").mkdir()
    secrets = [tmp_path / name for name in ("lab.toml", "in/other.py", "out/results.json")]
    for path, text in zip(secrets, (lab_text(), DESCENT, "{}"), strict=True):
        path.write_text(text)
    prying = f"""
import sys; sys.stdout.write("x₀ ≤")
for path in {list(map(str, secrets))}:
    try: return open(path).read()
    except PermissionError: pass
"""
    (tmp_path / "in/prying.py").write_text(first_doing(prying), encoding="utf-8")
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "TALWEG_START": start}
    command = [sys.executable, "-m", "talweg.cli", "grade", "lab.toml", "in", "-o", "out"]
    subprocess.run([*command, "--jobs", "1"], cwd=tmp_path, env=os.environ | locale, check=True)
    students = json.loads(secrets[2].read_bytes())["students"]
    assert [student["score"] for student in students] == [10, 10]
