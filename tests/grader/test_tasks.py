import collections

import pytest

from talweg.grader import catalogue
from tests.sweep import measures, samples

QUICK = """golden_section gradient_fixed conjugate_gradient newton projected_gradient uzawa bfgs
armijo_step project_simplex forward_backward logistic_loss"""


@pytest.mark.parametrize(
    "task",
    [
        task if task in QUICK.split() else pytest.param(task, marks=pytest.mark.slow)
        for task in catalogue.every_name()
    ],
)
def test_right_code_gets_full_marks_and_each_mistake_its_name(launcher, task):
    counts = collections.Counter()
    assert list(measures.completeness(task)) == []
    assert list(measures.fairness_and_detection(launcher, task, "test", counts)) == []
    assert counts["mistaken"] >= 2


@pytest.mark.parametrize(
    ("task", "seed"),
    [
        pytest.param("simplex", 0, id="the second iterate is already the solution"),
        pytest.param("simplex", 2, id="a history of three ends on that iterate"),
        pytest.param("sqp", 28, id="two estimates of the multipliers fit one step"),
    ],
)
def test_right_code_gets_full_marks_on_a_rare_draw(launcher, task, seed):
    for sample in samples.right(task):
        result = samples.graded(launcher, task, seed, sample)
        assert (result.score, result.diagnosis) == (100, None), sample.name
