"""A wrong answer after right steps costs the check of the answer, and no other."""

import pytest

from talweg.grader.catalogue import model_solution

from .grading import DESCENT, grade_code

BEST_POINT = 'call = "(lambda X: {})(subgradient(subgrad, x0, step, tol, max_iter))"'


def failed(result):
    return [check.name for check in result.checks if not check.passed]


@pytest.mark.parametrize(
    ("task", "old", "new"),
    [
        ("gradient_fixed", "return iterates", "return x0"),
        ("gradient_fixed", "return iterates", "return x0, iterates"),
        ("newton", "return iterates", "return x0"),
        pytest.param("cma_es", "return iterates", "return p_c", marks=pytest.mark.slow),
        ("golden_section", "return brackets", "return (b - a) / 2"),
        ("golden_section", "return brackets", "return a - (b - a) / 2"),
        ("trichotomy", "return brackets", "return b + (b - a)"),
        ("bisection", "return midpoints", "return a - (b - a) / 2"),
    ],
)
def test_a_wrong_answer_after_right_steps(launcher, task, old, new):
    result = grade_code(launcher, model_solution(task).replace(old, new), task)
    assert (8 <= result.score < 10, failed(result)) == (True, ["solution"])


@pytest.mark.parametrize("result", ["x0, X, x", "x0, x, X", "{'x0': x0, 'X': X}", "g, X"])
def test_what_is_not_meant_as_the_answer(launcher, result):
    assert grade_code(launcher, DESCENT.replace("return X", f"return {result}")).score == 10


@pytest.mark.parametrize("beside", ["", ", X"])
@pytest.mark.parametrize(("choice", "faults"), [("min", []), ("max", ["best_value"])])
def test_the_best_point_of_a_subgradient_run(launcher, choice, faults, beside):
    call = BEST_POINT.format(f"({choice}(X, key=f){beside})")
    result = grade_code(launcher, model_solution("subgradient"), "subgradient", call)
    assert (result.score >= 8, failed(result)) == (True, faults)


def test_cuts_past_the_cap_are_seen_when_one_point_is_returned(launcher):
    code = model_solution("golden_section").replace(" and len(brackets) <= max_iter", "")
    result = grade_code(launcher, code.replace("return brackets", "return a"), "golden_section")
    assert failed(result) == ["stopping"]


@pytest.mark.parametrize("task", ["coordinate_cyclic", "coordinate_greedy"])
def test_a_missing_test_is_seen_behind_a_coarse_search(launcher, task):
    code = model_solution(task).replace("<= tol", "< 0")
    assert failed(grade_code(launcher, code, task)) == ["stopping"]
