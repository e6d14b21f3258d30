from functools import partial

import numpy as np

from ....reference import bisection, newton, newton_damped
from ....reference.arguments import Field, MatrixFunction, Objective, Point, Vector
from ....reference.driver import Steps, method
from ....reference.linalg import norm, solve
from ....reference.trace import State
from ...authoring import Mistake, Problem, Setting, Task, checks
from ._landscapes import hyperbola, ridges

SHORTEST = 1e-12
SLIPS = ("step_never_reset", "armijo_sign", "slope_of_gradient", "shrinks_once")


def draw(setting: Setting) -> list[Problem]:
    """Strongly convex, and so flat at the start that the first steps must be cut."""

    def bowl(n: int, far: float, ridge: float) -> Problem:
        return Problem(
            ridges(setting, hyperbola(ridge), np.linspace(0.5, 1.5, setting.dimension(n)), far),
            c1=setting.fixed.get("c1", setting.uniform(0.3, 0.42)),
            shrink=setting.uniform(0.62, 0.78),
            tol=1e-9,  # a test on Newton's decrement stops at about its square root
            max_iter=60,
        )

    # Under a tiny c1, slips in Armijo's test show, and differ, only on such close calls.
    gains = (0.9, 0.01, -0.5) if "c1" in setting.fixed else (0.9,)
    close_calls = [barely_refused(bowl(2, 4, 0.05), gain) for gain in gains]
    return [bowl(4, 3, 0.05), bowl(3, 5, 0.02), *close_calls]


def barely_refused(p: Problem, gain: float) -> Problem:
    """Move the start to where the full step lowers f by `gain` times what Armijo's test asks."""

    def start(share: float) -> Vector:
        return np.asarray(p.solution + share * (p.x0 - p.solution))

    def excess(share: float) -> float:
        x = start(share)
        d = solve(p.hess(x), -p.grad(x))
        return float((p.f(x + d) - p.f(x)) / (p.c1 * p.grad(x) @ d) - gain)

    if not excess(0.01) > 0 > excess(1):
        return p
    return Problem(p, x0=start(float(bisection(excess, 0.01, 1, tol=1e-4 * p.c1).x)))


@method()
def mistaken(
    f: Objective,
    grad: Field,
    hess: MatrixFunction,
    x0: Point,
    c1: float,
    shrink: float,
    *,
    slip: str,
) -> Steps:
    x, t = x0, 1.0
    while True:
        fx, g = f(x), grad(x)
        yield State(x, residual=norm(g))
        d = solve(hess(x), -g)
        slope = {"slope_of_gradient": -g @ g, "armijo_sign": -g @ d}.get(slip, g @ d)
        t = t if slip == "step_never_reset" else 1.0
        while f(x + t * d) > fx + c1 * t * slope:
            t *= shrink
            if t < SHORTEST:
                return
            if slip == "shrinks_once":
                break
        x = x + t * d


TASK = Task(
    model=newton_damped,
    problems=draw,
    checks=(
        checks.iterates(),
        checks.order(),
        checks.solution(),
        checks.descent(),
        checks.stopping(),
    ),
    mistakes=(
        Mistake("no_search", newton),
        Mistake("any_decrease", given=lambda p: {"c1": 1e-12}),
        Mistake("always_halves", given=lambda p: {"shrink": 0.5}),
        *(Mistake(slip, partial(mistaken, slip=slip)) for slip in SLIPS),
    ),
)
