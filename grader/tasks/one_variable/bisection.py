from typing import Any

import numpy as np

from ....reference import bisection
from ....reference.arguments import ScalarFunction
from ...authoring import Mistake, Problem, Setting, Task
from ...task import Model
from ._bracket_checks import bracket_checks
from ._brackets import around, mirrored


def draw(setting: Setting) -> list[Problem]:
    """Rising and falling functions, so lopsided that |f| does not tell where the root is."""

    def crossing(position: float, sign: int) -> Problem:
        a, b, root = around(setting, position + setting.uniform(-0.05, 0.05))
        slope = setting.uniform(0.8, 1.2) * (1 if position > 0.5 else -1)

        def f(x: Any) -> Any:
            return sign * np.expm1(slope * (x - root))

        return Problem(f=f, a=a, b=b, solution=root, max_iter=60)

    near_an_end = crossing(0.83, -1)
    return [crossing(0.58, 1), near_an_end, mirrored(near_an_end)]


def halving(keeps_left: Model, middle: Model = lambda a, b: (a + b) / 2) -> Model:
    """`keeps_left(f(a), f(m), f(b))` chooses the half."""

    def midpoints(f: ScalarFunction, a: float, b: float, tol: float, max_iter: int) -> list[float]:
        points = [middle(a, b)]
        while b - a > tol and len(points) <= max_iter:
            m = points[-1]
            a, b = (a, m) if keeps_left(f(a), f(m), f(b)) else (m, b)
            points.append(middle(a, b))
        return points

    return midpoints


def reporting(ends: int | slice) -> Model:
    def brackets(f: ScalarFunction, a: float, b: float, tol: float, max_iter: int) -> Any:
        return np.array(bisection(f, a, b, tol, max_iter).details["bracket"])[:, ends]

    return brackets


def sign_changes(fa: float, fm: float, fb: float) -> bool:
    return fa * fm <= 0


TASK = Task(
    model=bisection,
    problems=draw,
    checks=bracket_checks(reporting(slice(2)), slack=1.25),
    variants={
        "brackets": reporting(slice(2)),
        "left_ends": reporting(0),
        "right_ends": reporting(1),
    },
    mistakes=(
        Mistake("assumes_rising", halving(lambda fa, fm, fb: fm > 0)),
        Mistake("assumes_falling", halving(lambda fa, fm, fb: fm < 0)),
        Mistake("wrong_half", halving(lambda fa, fm, fb: fa * fm > 0)),
        Mistake("smaller_value", halving(lambda fa, fm, fb: abs(fa) < abs(fb))),
        Mistake("half_length", halving(sign_changes, lambda a, b: (b - a) / 2)),
        Mistake("midpoint_parentheses", halving(sign_changes, lambda a, b: a + b / 2)),
    ),
)
