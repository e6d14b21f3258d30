"""Backtracking along −∇f or −B∇f. Each step is judged from the student's own previous point."""

import math
from collections.abc import Callable
from typing import Any

from ....reference.arguments import Field, Matrix, Objective, Vector
from ....reference.driver import Steps, method
from ....reference.linalg import norm
from ....reference.trace import State
from ...authoring import Fault, Mistake, Problem, Setting, checks
from ...task import Model
from ._lines import SLACK, move_to


def constants(setting: Setting) -> dict[str, Any]:
    drawn = {"c1": setting.uniform(0.25, 0.4), "shrink": setting.uniform(0.58, 0.7)}
    usual = drawn | {"first_step": 1.0, "tol": 1e-6, "max_iter": 200}
    return {name: setting.fixed.get(name, value) for name, value in usual.items()}


def steep_curvature(setting: Setting, names: dict[str, Any]) -> float:
    """About 8/first_step, with 2/M between two trials: a step near 2/M would only bounce."""
    shrink = names["shrink"]
    trials = math.floor(math.log(0.25) / math.log(shrink)) + setting.uniform(0.35, 0.65)
    return float(2 / (names["first_step"] * shrink**trials))


def gentle_curvature(setting: Setting, names: dict[str, Any]) -> float:
    """So low that the first trial passes, as would one before it unless `shrink` is under ½."""
    longest = names["first_step"] / max(names["shrink"], 0.5)
    return float(setting.uniform(1.75, 1.95) * (1 - names["c1"]) / longest)


def rule(problem: Problem, x: Vector, k: int) -> Fault | None:
    move, c1, shrink = move_to(problem, x, k), problem.c1, problem.shrink
    if fault := move.direction_fault:
        return fault
    if not move.fall(move.t) >= c1 - SLACK:
        return Fault("too_long")
    refused = round(math.log(move.t / problem.first_step) / math.log(shrink))
    if refused < 0 or not math.isclose(move.t, problem.first_step * shrink**refused, rel_tol=1e-5):
        return Fault("not_a_trial")
    # As f is convex, the steps that pass form an interval: the last refusal implies the others.
    return Fault("not_the_first") if refused and move.fall(move.t / shrink) > c1 + SLACK else None


def backtracking(
    slope: Callable[[Vector, Vector], float] = lambda g, d: g.dot(d),
    resets: bool = True,
    most_refusals: int = 60,
) -> Model:
    @method()
    def steps(
        f: Objective,
        grad: Field,
        x0: Vector,
        c1: float,
        shrink: float,
        first_step: float,
        B: Matrix | None = None,
    ) -> Steps:
        x, t = x0, first_step
        while True:
            g, value = grad(x), f(x)
            yield State(x, residual=norm(g))
            d = -g if B is None else -B @ g
            t, rate = first_step if resets else t, c1 * slope(g, d)
            for _ in range(most_refusals):
                if f(x + t * d) <= value + t * rate:
                    break
                t *= shrink
            x = x + t * d

    return steps


CHECKS = (
    checks.steps_obey(rule, down_to=1e-4),
    checks.descent(),
    checks.order(),
    checks.solution(),
    checks.stopping(),
)
MISTAKES = (
    Mistake("never_reset", backtracking(resets=False)),
    Mistake("any_decrease", given=lambda p: {"c1": 1e-4}),
    Mistake("slope_sign", backtracking(lambda g, d: -g.dot(d))),
    Mistake("shrinks_once", backtracking(most_refusals=1)),
    Mistake("shrink_ignored", given=lambda p: {"shrink": 0.5}),
    Mistake("first_trial_skipped", given=lambda p: {"first_step": p.first_step * p.shrink}),
)
