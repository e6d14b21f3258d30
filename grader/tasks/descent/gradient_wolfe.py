from collections import Counter

import numpy as np

from ....reference import gradient_armijo, gradient_wolfe
from ....reference.arguments import Field, Objective, Vector
from ....reference.linalg import norm
from ....reference.problems.draws import generic_point, orthonormal_columns
from ...authoring import Case, Check, Fault, Mistake, Problem, Run, Setting, Task, checks
from ..step_rules.wolfe_step import rescaling
from ._bowls import bowl, spread
from ._lines import (
    SEARCH_NOT_CALLED,
    SLACK,
    Attempts,
    Move,
    Recogniser,
    every_move,
    fixed_steps,
    move_to,
)

MANY_STEPS = 100


def ramp(setting: Setting, **names: float) -> Problem:
    """A long even slope, then a wall: the first Wolfe steps all lie strictly between 1 and 2.

    On a quadratic they always span a factor of 2, so that halving or doubling finds one.
    """
    weights = spread(setting, setting.uniform(11, 13), 1.6, 3)
    n, rng = len(weights), setting.rng
    Q, solution = orthonormal_columns(n, n, rng), generic_point(n, rng)

    def f(x: Vector) -> float:
        u = Q @ (x - solution)
        below, above = np.minimum(u, 0), np.maximum(u, 0)
        return float(weights.dot(np.expm1(below) - below + above * above / 2))

    def grad(x: Vector) -> Vector:
        u = Q @ (x - solution)
        return np.asarray(weights * (np.expm1(np.minimum(u, 0)) + np.maximum(u, 0)) @ Q)

    x0 = solution - weights * rng.uniform(1.3, 1.4, n) @ Q
    return Problem(f=f, grad=grad, x0=x0, solution=solution, **names)


def draw(setting: Setting) -> list[Problem]:
    """t = 1 is too long on the first, and too short on the second, where 4 is long enough."""
    c1 = setting.fixed.get("c1", setting.uniform(0.45, 0.6) * setting.fixed.get("c2", 0.55))
    c2 = setting.fixed.get("c2", c1 + (1 - c1) * setting.uniform(0.3, 0.45))
    names = {"c1": c1, "c2": c2, "tol": 1e-6, "max_iter": 150}
    flat = spread(setting, setting.uniform(0.65, 0.8) * (1 - c2), 2.5, 3)
    return [
        bowl(setting, spread(setting, setting.uniform(5.5, 6.5), 7, 4), **names),
        bowl(setting, flat, reach=1 / (1 - c2), **names),
        ramp(setting, **names),
    ]


def wolfe_fault(move: Move, c1: float, c2: float) -> Fault | None:
    if fault := move.direction_fault:
        return fault
    if not move.fall(move.t) >= c1 - SLACK:
        return Fault("too_long")
    return None if move.slope_left <= c2 + SLACK else Fault("too_short")


def rule(problem: Problem, x: Vector, k: int) -> Fault | None:
    return wolfe_fault(move_to(problem, x, k), problem.c1, problem.c2)


STEPS, ARRIVAL = checks.steps_obey(rule, down_to=1e-4), checks.solution()


def arrives(case: Case, run: Run) -> Fault | None:
    """With a small c1, Wolfe steps may bounce across the valley for any number of iterations."""
    fault = ARRIVAL.test(case, run)
    is_only_slow = fault and run.steps >= MANY_STEPS and STEPS.test(case, run) is None
    return None if is_only_slow else fault


def only_backtracks(
    f: Objective, grad: Field, x0: Vector, c1: float, tol: float, max_iter: int
) -> object:
    return gradient_armijo(f, grad, x0, c1, 0.5, tol, max_iter)


def never_lengthens(attempts: Attempts) -> bool:
    backtracks = every_move(lambda m: 0 < m.t < 1 + SLACK and m.fall(m.t) >= m.problem.c1 - SLACK)
    return backtracks(attempts) and not meets(None)(attempts)


def has_usual_constants(attempts: Attempts) -> bool:
    return meets((1e-4, 0.9))(attempts) and not meets(None)(attempts)


def meets(constants: tuple[float, float] | None) -> Recogniser:
    """Whether the steps meet both conditions with these constants, or else with the problem's."""
    return every_move(lambda m: not wolfe_fault(m, *constants or (m.problem.c1, m.problem.c2)))


def lengthens_long_steps(attempts: Attempts) -> bool:
    """Read in the trials of the first search, since such a search may never end."""
    case, run = attempts[0]
    x0, calls = case.problem.x0, run.calls["f"][:20]
    moves = (move_to(case.problem, np.array([x0, call.arguments[0]]), 1) for call in calls)
    too_long = [m.t for m in moves if m.is_aligned and m.t > 0 and m.fall(m.t) < case.problem.c1]
    return len(set(too_long)) > 3 and too_long == sorted(too_long)


def repeats_a_trial(attempts: Attempts) -> bool:
    """Read in the first search of each run, which may never end either."""

    def repeats(problem: Problem, run: Run) -> bool:
        points = [call.arguments[0] for call in run.calls["f"][:40]]
        moves = (move_to(problem, np.array([problem.x0, y]), 1) for y in points)
        tried = [m for m in moves if m.t > 0 and wolfe_fault(m, problem.c1, problem.c2)]
        flaws = Counter((m.t, m.fall(m.t) < problem.c1) for m in tried if m.is_aligned)
        return len({is_long for _, is_long in flaws}) == 2 and max(flaws.values()) > 6

    return any(repeats(case.problem, run) for case, run in attempts)


def without_bracket(
    f: Objective, grad: Field, x0: Vector, c1: float, c2: float, tol: float, max_iter: int
) -> object:
    search = rescaling(0.5, 2)
    iterates = [x0]
    while norm(g := grad(x := iterates[-1])) > tol and len(iterates) <= max_iter:
        iterates.append(x - search(f, grad, x, -g, c1, c2) * g)
    return iterates


def swapped(f: Objective, grad: Field, x0: Vector, c1: float) -> object:
    t, g = 1.0, grad(x0)
    while f(x0 - t * g) > f(x0) - c1 * t * g @ g and t < 1e6:
        t *= 2
    return [x0, x0 - t * g]


TASK = Task(
    model=gradient_wolfe,
    problems=draw,
    checks=(
        STEPS,
        checks.descent(),
        checks.order(slack=3),
        Check("solution", arrives, ARRIVAL.weight, minor=False),
        checks.stopping(),
    ),
    may_use=("scipy.optimize.line_search",),
    mistakes=(
        Mistake(
            "both_must_fail", fixed_steps(1), recognise=every_move(lambda m: abs(m.t - 1) < SLACK)
        ),
        Mistake("branches_swapped", swapped, recognise=lengthens_long_steps),
        SEARCH_NOT_CALLED,
        Mistake("no_bracket", without_bracket, recognise=repeats_a_trial),
        Mistake("armijo_only", only_backtracks, recognise=never_lengthens),
        Mistake(
            "constants_ignored",
            given=lambda p: {"c1": 1e-4, "c2": 0.9},
            recognise=has_usual_constants,
        ),
    ),
)
