"""Zoutendijk's programme is recognised in each textbook form, as SciPy solves it."""

import numpy as np
import pytest
from scipy.optimize import linprog

from talweg.grader.task import Setting
from talweg.grader.tasks.constraints._direction_finding import steps_explained
from talweg.grader.tasks.constraints.feasible_directions import draw

STEPS = 6


def solved(rows, bounds=0, push=1, box=True):
    """The d that minimises z under rows·d − push·z ≤ bounds, from its two signed parts."""
    m, n = rows.shape
    ball = np.eye(n) if box else np.ones((1, n))
    A = np.block([[rows, -rows, -(push * np.ones(m))[:, None]], [ball, ball, 0 * ball[:, :1]]])
    b = np.append(bounds * np.ones(m), np.ones(len(ball)))
    v = linprog(np.eye(2 * n + 1)[-1], A, b, bounds=[(0, None)] * 2 * n + [(None, None)]).x
    return v[:n] - v[n:-1]


def unit(rows):
    return rows / np.linalg.norm(rows, axis=1, keepdims=True)


# Of ∇f stacked on the Jacobian, and of 0 followed by g.
RIGHT = {
    "threshold": lambda R, g: solved(R[g > -0.01]),
    "unit rows": lambda R, g: solved(unit(R[g > -0.1])),
    "push-off factors": lambda R, g: solved(R[g > -0.1], push=(1 + g[g > -0.1] / 0.1) ** 2),
    "sum norm": lambda R, g: solved(R[g > -0.01], box=False),
    "Topkis and Veinott": lambda R, g: solved(R, -g),
    "the same, on the nearest": lambda R, g: solved(R[g > -0.5], -g[g > -0.5]),
    "the same, with unit rows": lambda R, g: solved(unit(R), -g),
}
WRONG = {
    "the gradient": lambda R, g: -R[0],
    "the bisector": lambda R, g: -unit(R[g > -0.01]).sum(axis=0),
}


def is_explained(direction, p):
    x = [p.x0]
    while len(x) <= STEPS and np.linalg.norm(x[-1] - p.solution) > 0.2:
        y = x[-1]
        d = direction(np.vstack([p.grad(y), p.jac_g(y)]), np.append(0, p.g(y)))
        while p.g(y + d).max() > 0 or p.f(y + d) > p.f(y):
            d = d / 2
        x.append(y + d)
    return steps_explained(p, np.array(x)) == len(x) - 1


@pytest.mark.parametrize("name", [*RIGHT, *WRONG])
def test_only_the_solution_of_a_programme_is_taken_for_one(name):
    problems = draw(Setting(np.random.default_rng(0)))
    assert all(is_explained((RIGHT | WRONG)[name], p) for p in problems) == (name in RIGHT)
