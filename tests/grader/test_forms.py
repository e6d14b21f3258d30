"""Right code in the forms that students really give it: form costs no marks."""

import json

import pytest

from talweg.grader.catalogue import model_solution

from .grading import DESCENT, first_doing, grade_code, grade_files, notebook

RESULTS = [
    "np.array(X)",
    "np.array(X).T",
    "tuple(X)",
    "X[1:]",
    "X[:-1]",
    "X[1:-1], x",
    "x",
    "list(x)",
    "x, k",
    "X[::-1]",
    "np.concatenate(X)",
    "x, X[::10]",
    "X[::5]",
    "x, np.round(X, 3)",
    "np.round(X, 6)",
    "[x, k, True]",
    "x, g",
    "X, g",
    "k, x, [np.linalg.norm(grad(y)) for y in X]",
    "x, [grad(y) for y in X]",
    "[grad(y) for y in X], X",
    "[y for y in X for _ in range(2)]",
    "[y.reshape(-1, 1) for y in X]",
    "[X[0]] + [np.matrix(y).T for y in X[1:]]",
    "[y.tolist() for y in X]",
    "(y for y in X)",
    "dict(enumerate(X))",
    "list(enumerate(X))",
    "[(y, grad(y)) for y in X]",
    "[[i, *y, 0.5] for i, y in enumerate(X)]",
    "tuple(zip(*X))",
    "{'solution': x, 'path': X, 'ok': True, 'message': 'done'}",
    "__import__('types').SimpleNamespace(x=x, history=X)",
    "np.vstack([X, np.zeros((max_iter + 1 - len(X), len(x)))])",
    "np.vstack([X, np.full((max_iter + 1 - len(X), len(x)), np.nan)])",
    "pd.DataFrame(X)",
    "pd.DataFrame({'k': range(len(X)), 'x': X, 'note': 'a'})",
    "x if k < max_iter - 1 else None",
]


def assert_full(result):
    assert (result.score, result.diagnosis) == (10, None), result.summary


@pytest.mark.parametrize("result", RESULTS)
def test_any_result(launcher, result):
    assert_full(
        grade_code(
            launcher, "import pandas as pd\n" + DESCENT.replace("return X", f"return {result}")
        )
    )


@pytest.mark.parametrize(
    "test",
    [
        "np.abs(g).max() < tol",
        "np.abs(g).sum() < tol",
        "np.linalg.norm(step * g) <= tol",
        "np.linalg.norm(g) <= tol * np.linalg.norm(grad(x0))",
        "k and np.linalg.norm(X[-1] - X[-2]) < tol * np.linalg.norm(x)",
    ],
)
def test_any_stopping_test(launcher, test):
    assert_full(grade_code(launcher, DESCENT.replace("np.linalg.norm(g) <= tol", test)))


@pytest.mark.parametrize(
    "lines",
    [
        "best = np.Inf; n = np.int(3); t = np.float(1); float(np.ones((1, 1)))",
        "import math; math.sqrt(np.ones(1)); costs = np.zeros(3); costs[0] = np.ones((1, 1))",
        "import sys, warnings; warnings.warn('x₀ ≤'); sys.stderr.write('x₀ ≤'); np.log(0.0)",
        "print('%f' % x0, x0[99])",
        "import matplotlib.pyplot as plt; fig, (a, b) = plt.subplots(1, 2); a.plot(x0); plt.show()",
        "import time; time.sleep(100); np.savetxt('out.txt', x0)",
        "from tqdm import tqdm; list(tqdm(range(3)))",
        "import scipy; scipy.linalg.norm(x0); from scipy.optimize import minimize",
        "assert x0.ndim == 2",
    ],
)
def test_what_surrounds_the_steps(launcher, lines):
    assert_full(grade_code(launcher, first_doing(lines)))


@pytest.mark.parametrize(
    "around",
    [
        "while True: pass\n{}\nexit()",
        "{}\nfor step in range(10**10):\n    X = gradient_fixed(1, 2, step, 4, 5)\n",
        "import missing, numpy\ndata = np.loadtxt('absent.txt')\n{}\nn = int(input())",
        "{}\ngradient_fixed = gradient_fixed(lambda x: x, 1.0, 0.1, 0, 10**10)",
        "def broken(:\n    pass\n{}\nprint 'old'\n",
        "{}\ndef gradient_fixed(grad, x0, step, tol, max_iter):\n    pass\n",
        "def gradient_fixed(*a):\n    return 0\n{}",
        "%matplotlib inline\n!pip install numpy\nnp.dot?\n{}",
        "{}\nif __name__ == '__main__':\n    np = None\n    while True: pass",
        "np.seterr(all='raise')\nimport os\nos._exit(1)\n{}",
    ],
)
def test_experiments_are_not_run(launcher, around):
    assert_full(grade_code(launcher, around.format(DESCENT)))
    assert_full(
        grade_code(launcher, notebook(*around.replace("{}", "\0{}\0").format(DESCENT).split("\0")))
    )


def test_state_does_not_carry_from_one_problem_to_the_next(launcher):
    assert_full(
        grade_code(
            launcher,
            DESCENT.replace("max_iter):", "max_iter, X=[]):", 1).replace(
                "x, X = x0, [x0]", "x = x0"
            ),
        )
    )
    assert_full(grade_code(launcher, "X = []\n" + DESCENT.replace("x, X = x0, [x0]", "x = x0")))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("name", ["tp.py", "TP final.PY", "tp.ipynb", "tp.py.txt"])
def test_files_as_people_save_them(launcher, name, encoding):
    text = "# critère d'arrêt\n" + DESCENT.replace("    ", "\t")
    text = notebook(text) if name.endswith("ipynb") else text.replace("\n", "\r\n")
    assert_full(grade_files(launcher, {name: text.encode(encoding)}).tasks[0])


def test_an_old_notebook_with_an_unknown_kernel(launcher):
    cells = [{"cell_type": "code", "input": DESCENT.splitlines(keepends=True)}]
    old = {
        "worksheets": [{"cells": cells}],
        "nbformat": 3,
        "metadata": {"kernelspec": {"name": "?"}},
    }
    assert_full(grade_code(launcher, json.dumps(old)))


def test_sibling_files_and_their_data(launcher):
    main = "from lib import tools\nimport other\n" + DESCENT.replace(
        "np.linalg.norm", "other.ONE * tools.size"
    )
    files = {
        "tp.py": main,
        "old/tp.py": DESCENT.replace("x - step", "x + step"),
        "lib/tools.py": "def size(v):\n    return (v @ v) ** 0.5\nwhile True: pass",
        "other.py": "import numpy\nONE = numpy.loadtxt('one.txt')",
        "one.txt": "1",
    }
    result = grade_files(launcher, files).tasks[0]
    assert_full(result)
    assert "`tp.py` was graded" in result.remarks[0]


def test_reordered_and_renamed_arguments_are_bound_and_the_student_is_told(launcher):
    code = DESCENT.replace("grad, x0, step, tol, max_iter", "f, x0, max_iter, step, grad, tol")
    for old, new in (
        ("grad(", "df("),
        ("grad,", "df,"),
        ("step", "pas"),
        ("tol", "eps"),
        ("max_iter", "Nmax"),
    ):
        code = code.replace(old, new)
    result = grade_code(launcher, code)
    assert_full(result)
    assert "pas = step, df = grad" in result.remarks[0]


GLOBALS = """import numpy as np
M, v = np.eye(2), np.ones(2)
def solve(u, rho, eps):
    while np.linalg.norm(M @ u - v) > eps:
        u = u - rho * (M @ u - v)
    return u
"""


def test_problems_as_matrices_and_as_globals(launcher):
    call = 'call = "solve(x0, step, tol)"\n'
    assert_full(grade_code(launcher, GLOBALS, settings=call + 'globals = {M = "A", v = "b"}'))
    assert_full(grade_code(launcher, GLOBALS.replace("M", "A").replace(" v", " b"), settings=call))
    as_arguments = GLOBALS.replace("(u,", "(M, v, u,")
    assert_full(grade_code(launcher, as_arguments, settings='call = "solve(A, b, x0, step, tol)"'))


def test_a_constant_of_the_statement_can_be_fixed(launcher):
    code = first_doing("step = 0.01; x0 = np.array([x0[0], x0[1]])")
    assert grade_code(launcher, code).score < 10
    assert_full(grade_code(launcher, code, settings="constants = {step = 0.01, dimension = 2}"))


def test_fragile_code_earns_a_remark_and_full_marks(launcher):
    code = DESCENT.replace("x = x - step * g", "x -= step * g").replace(
        "append(x)", "append(x.copy())"
    )
    result = grade_code(launcher, code.replace("x0, [x0]", "x0, [x0.copy()]"))
    assert_full(result)
    assert any("integers" in remark for remark in result.remarks)


@pytest.mark.parametrize("constants", ["dimension = 2", "dimension = 40, tol = 1e-12"])
def test_a_history_without_its_last_point_under_any_constants(launcher, constants):
    code = model_solution("conjugate_gradient").replace("return iterates", "return iterates[:-1]")
    assert_full(grade_code(launcher, code, "conjugate_gradient", f"constants = {{{constants}}}"))


FINITE = """import numpy as np

def conjugate_directions(A, b, x, directions, tol, max_iter):
    X = []
    for p in directions[:max_iter]:
        X.append(x)
        x = x + (b - A @ x) @ p / (p @ A @ p) * p
    return X
"""


def test_a_last_point_left_out_is_told_from_a_last_step_not_taken(launcher):
    assert_full(grade_code(launcher, FINITE, "conjugate_directions"))
    short = FINITE.replace("directions[", "directions[:-1][").replace("return X", "return [*X, x]")
    assert grade_code(launcher, short, "conjugate_directions").score < 10


def test_an_abridged_history_without_oracles_and_of_wrong_steps(launcher):
    code = model_solution("conjugate_gradient").replace(
        "return iterates", "return x, iterates[::3]"
    )
    assert_full(grade_code(launcher, code, "conjugate_gradient"))
    halved = DESCENT.replace("step * g", "step * g / 2").replace("return X", "return x, X[::2]")
    assert grade_code(launcher, halved).score < 10
