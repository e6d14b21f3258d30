"""What the methods that shrink a bracket share."""

from typing import Any

import numpy as np

from ....reference.arguments import ScalarFunction
from ....reference.driver import Steps, method
from ....reference.trace import State
from ...authoring import Mistake, Problem, Run, Setting
from ...task import Model

MAXIMISES = Mistake("maximises", given=lambda p: {"f": lambda x: -p.f(x)})


def around(setting: Setting, position: float) -> tuple[float, float, float]:
    """a, b and a point at this share of the way. At 0, a relative test would never hold."""
    point = setting.uniform(0.4, 2.5) * float(setting.rng.choice([-1, 1]))
    width = setting.uniform(2, 4)
    return point - position * width, point + (1 - position) * width, point


def mirrored(problem: Problem) -> Problem:
    """Each step moves the other end, so that both ends are seen to move last."""
    a, b, f = problem.a, problem.b, problem.f
    return Problem(problem, f=lambda x: f(-x), a=-b, b=-a, solution=-problem.solution)


def unimodal(setting: Setting) -> list[Problem]:
    """Lopsided valleys, with the minimum near either end and near the middle."""

    def valley(position: float, tol: float) -> Problem:
        a, b, centre = around(setting, position)
        slope = setting.uniform(0.6, 1.4) * setting.rng.choice([-1, 1])

        def f(x: Any) -> Any:
            return np.expm1(slope * (x - centre)) - slope * (x - centre) - 0.7

        return Problem(f=f, a=a, b=b, solution=centre, tol=tol, max_iter=100)

    near_an_end = valley(setting.uniform(0.06, 0.12), 1e-6)
    # Values of f tell nothing under 1e-8: only a loose tol shows a run that goes on too long.
    return [near_an_end, valley(setting.uniform(0.42, 0.57), 1e-4), mirrored(near_an_end)]


def brackets_of(model: Model) -> Model:
    return lambda f, a, b, tol, max_iter: model(f, a, b, tol, max_iter).iterates


def seen_through_points(model: Model) -> dict[str, Model]:
    """The variants that report one point of each bracket."""

    def midpoints(f: Any, a: float, b: float, tol: float, max_iter: int) -> Any:
        return model(f, a, b, tol, max_iter).iterates.mean(axis=1)

    def left_ends(f: Any, a: float, b: float, tol: float, max_iter: int) -> Any:
        return model(f, a, b, tol, max_iter).iterates[:, 0]

    def right_ends(f: Any, a: float, b: float, tol: float, max_iter: int) -> Any:
        return model(f, a, b, tol, max_iter).iterates[:, 1]

    return {"midpoints": midpoints, "left_ends": left_ends, "right_ends": right_ends}


@method()
def fresh_sections(f: ScalarFunction, a: float, b: float, *, ratio: float) -> Steps:
    """Both inner points are placed anew at each step, and `ratio` of the bracket is kept."""
    while True:
        yield State(np.array([a, b]), residual=b - a)
        c, d = b - ratio * (b - a), a + ratio * (b - a)
        a, b = (a, d) if f(c) <= f(d) else (c, b)


def ratio_used(problem: Problem, run: Run) -> dict[str, float]:
    return {"ratio": float(np.ptp(run.iterates[1])) / (problem.b - problem.a)}
