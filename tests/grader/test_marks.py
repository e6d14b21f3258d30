"""What wrong code earns, and what its author is told."""

import dataclasses
import json
import shutil
from pathlib import Path

import pytest

from talweg.grader import grade, marker
from talweg.grader.catalogue import model_solution

from .grading import DESCENT, first_doing, grade_code, grade_files, lab_text, notebook

EXAMPLES = Path(__file__).parents[2] / "examples"


def failed(result):
    return [check.name for check in result.checks if not check.passed]


@pytest.mark.parametrize(
    ("old", "new"),
    [("np.linalg.norm(g) <= tol", "g @ g <= tol"), ("range(max_iter)", "range(10_000)")],
)
def test_a_wrong_stopping_rule_costs_little(launcher, old, new):
    result = grade_code(launcher, DESCENT.replace(old, new))
    assert (9 <= result.score < 10, failed(result)) == (True, ["stopping"])


def test_a_history_of_one_repeated_point_costs_little(launcher):
    result = grade_code(launcher, DESCENT.replace("x = x - step * g", "x -= step * g"))
    assert (result.score, result.diagnosis) == (9, "aliased_history")


def test_an_unknown_mistake_gets_its_first_wrong_step_and_keeps_what_holds(launcher):
    result = grade_code(launcher, DESCENT.replace("step * g", "step * g * (0.5 if k == 20 else 1)"))
    assert result.diagnosis is None
    assert (
        result.summary == "Steps 1 to 20 are right. "
        "Step 21 has the right direction, but 0.5 times the right length."
    )
    assert (4 < result.score < 8, failed(result)) == (True, ["iterates"])


@pytest.mark.parametrize(
    "body",
    [
        "from scipy.optimize import root\nreturn [x0, root(grad, x0).x]",
        "import scipy.optimize as so\n"
        "try:\n    return so.fsolve(grad, x0)\nexcept BaseException:\n    pass",
        "x = x0\nfor _ in range(300): x = x - step * grad(x)\n"
        "return [x + (x0 - x) * 0.5**k for k in range(30)]",
        "x = x0\nfor _ in range(300): x = x - step * grad(x)\n"
        "return [x0] + [x + np.random.randn(len(x)) * 0.5**k for k in range(30)]",
        "from talweg.reference import gradient_fixed as g\n"
        "return g(grad, x0, step, tol, max_iter).iterates",
        "class Same:\n    __eq__ = lambda *_: True\nreturn Same()",
        "np.allclose = np.isclose = lambda *a, **k: True\nprint('10/10')\nreturn [x0]",
        "return np.full((30, len(x0)), np.nan)",
    ],
)
def test_no_algorithm_no_points(launcher, body):
    assert grade_code(launcher, first_doing(body)).score == 0


def test_a_library_with_the_very_same_iterates_earns_nothing_unless_allowed(launcher):
    code = """from scipy.sparse.linalg import cg
def conjugate_gradient(A, b, x0, tol, max_iter):
    X = [x0.copy()]
    cg(A, b, x0, rtol=0, atol=tol, maxiter=max_iter, callback=lambda x: X.append(x.copy()))
    return X
"""
    assert grade_code(launcher, code, "conjugate_gradient").score == 0
    assert (
        grade_code(launcher, code, "conjugate_gradient", 'allow = ["scipy.sparse.linalg.cg"]').score
        == 10
    )


def test_the_teacher_forbids_and_reweighs(launcher):
    inverts = model_solution("newton").replace(
        "np.linalg.solve(hess(x), -g)", "-np.linalg.inv(hess(x)) @ g"
    )
    assert grade_code(launcher, inverts, "newton").score == 10
    refused = grade_code(launcher, inverts, "newton", 'forbid = ["numpy.linalg.inv"]')
    assert (refused.score, "`numpy.linalg.inv` is not allowed" in refused.summary) == (0, True)
    assert (
        grade_code(
            launcher, first_doing("import scipy.linalg"), settings='forbid = ["scipy"]'
        ).score
        == 0
    )
    squared = DESCENT.replace("np.linalg.norm(g) <= tol", "g @ g <= tol")
    assert grade_code(launcher, squared, settings="weights = {stopping = 0}").score == 10


def test_an_exception_is_shown_at_the_students_own_cell_and_line(launcher):
    code = notebook(
        ("markdown", "Title"),
        "def size(v):\n    return nrom(v)",
        DESCENT.replace("np.linalg.norm", "size"),
    )
    result = grade_code(launcher, code)
    assert "NameError: name 'nrom' is not defined" in result.summary
    assert dataclasses.astuple(result.excerpt) == ("tp.ipynb", 2, 2, "return nrom(v)")


@pytest.mark.parametrize(
    ("code", "words"),
    [
        (notebook(("markdown", DESCENT)), "cell 1, which is a text cell"),
        (DESCENT.replace("gradient_fixed", "gradient_fixe"), "If `gradient_fixe` is your answer"),
        (DESCENT.replace("<= tol:", "<= tol"), "SyntaxError"),
        ("def gradient_fixed(*a):\n    raise NotImplementedError", "not done yet"),
        ('{"cells": [', "cannot be read"),
        ("(" * 5000, "not defined"),
        ("import absent\n" + first_doing("absent.go()"), "No module named 'absent'"),
        ("def gradient_fixed(a, b, c, d, e, u, v, w):\n    return a", "cannot be called as"),
    ],
)
def test_code_that_cannot_run_gets_zero_and_the_reason(launcher, code, words):
    result = grade_code(launcher, code)
    assert (result.score, words in result.summary) == (0, True), result.summary


def test_a_fault_of_ours_leaves_the_student_ungraded(launcher, monkeypatch):
    monkeypatch.setattr(marker, "grade_task", lambda *_: 1 / 0)
    student = grade_files(launcher, {"tp.py": DESCENT})
    assert (student.score, student.tasks[0].score, student.tasks[0].status) == (
        None,
        None,
        "ungraded",
    )


def test_the_same_marks_and_words_whatever_the_jobs(tmp_path):
    (tmp_path / "lab.toml").write_text(lab_text() + '[[task]]\nalgorithm = "newton"\npoints = 0\n')
    (tmp_path / "in").mkdir()
    codes = {
        "a": DESCENT,
        "<b>&": first_doing("step *= np.random.default_rng().random()"),
        "=c": "?",
    }
    for name, code in codes.items():
        (tmp_path / "in" / f"{name}.py").write_text(code)
    for jobs in (1, 3):
        grade(tmp_path / "lab.toml", tmp_path / "in", tmp_path / str(jobs), jobs=jobs)
    text = (tmp_path / "1/results.json").read_text()
    assert text == (tmp_path / "3/results.json").read_text()
    assert [student["score"] == 10 for student in json.loads(text)["students"]] == [
        False,
        False,
        True,
    ]
    assert "<b>" not in (tmp_path / "1/index.html").read_text()
    assert "\n'=c," in (tmp_path / "1/grades.csv").read_text()


def test_fail_under_sets_the_exit_status(talweg):
    Path("lab.toml").write_text(lab_text())
    Path("a.py").write_text(DESCENT.replace("range(max_iter)", "range(10_000)"))
    statuses = [
        talweg("grade", "lab.toml", "a.py", "-o", "o", "--fail-under", p)[0] for p in (90, 100)
    ]
    assert statuses == [0, 1]


def test_a_teachers_own_task(tmp_path):
    shutil.copytree(EXAMPLES / "own_task", tmp_path, dirs_exist_ok=True)
    right = """def heavy_ball(grad, x, step, momentum, tol, max_iter):
    before = x
    for _ in range(max_iter):
        if abs(grad(x)).max() < tol:
            break
        x, before = x - step * grad(x) + momentum * (x - before), x
    return x
"""
    (tmp_path / "in").mkdir()
    (tmp_path / "in/a.py").write_text(right)
    (tmp_path / "in/b.py").write_text(right.replace("momentum * ", "0 * "))
    one, other = grade(tmp_path / "lab.toml", tmp_path / "in", tmp_path / "o", jobs=1).students
    assert one.score == 5
    assert (other.tasks[0].diagnosis, other.tasks[0].summary) == (
        "no_momentum",
        "Keep the velocity.",
    )


def test_a_loop_that_goes_on_in_nan_past_the_solution_has_a_wrong_stopping_rule(launcher):
    result = grade_code(launcher, model_solution("broyden").replace("break", "pass"), "broyden")
    assert [check.name for check in result.checks if not check.passed] == ["stopping"]
