import itertools
from collections.abc import Callable, Iterator

import numpy as np

from ....reference import coordinate_greedy
from ....reference.arguments import Field, Vector
from ....reference.driver import Steps, method
from ....reference.linalg import norm
from ....reference.trace import State
from ...authoring import Fault, Mistake, Problem, Task, checks
from ._axes import (
    ARRIVAL,
    DOWN_TO,
    are_alike,
    best_entry,
    bowls,
    is_best,
    moved_axes,
    not_lingering,
    with_entry,
)
from ._lines import LINE_SOLVERS, Attempts, first_steps

Choice = Callable[[Vector, int], int]  # of ∇f and the number of steps taken


def steepest(g: Vector, k: int = 0) -> int:
    return int(np.argmax(np.abs(g)))


def rule(problem: Problem, iterates: Vector, k: int) -> Fault | None:
    x, y = iterates[k - 1 : k + 1]
    i, *others = moved_axes(x, y) or [steepest(y - x)]
    if others:
        return Fault("several_axes")
    slopes = np.abs(problem.grad(x))
    if slopes[i] < (1 - 1e-6) * slopes.max():
        return Fault("wrong_axis")
    return None if is_best(problem, x, i, y[i]) else Fault("axis_not_minimised", axis=i + 1)


def axis_moves(attempts: Attempts) -> Iterator[tuple[int, Vector, Vector]]:
    """The number of steps taken, the gradient, and the step."""
    for case, run in attempts:
        for k in first_steps(case, run):
            x, y = run.iterates[k - 1 : k + 1]
            yield k - 1, case.problem.grad(x), y - x


def choosing(name: str, choice: Choice) -> Mistake:
    @method()
    def steps(grad: Field, x0: Vector) -> Steps:
        x = x0
        for k in itertools.count():
            g = grad(x)
            yield State(x, residual=norm(g))
            i = choice(g, k)
            if abs(g[i]) < 1e-10:
                return
            x = with_entry(x, i, best_entry(grad, x, i))

    def recognise(attempts: Attempts) -> bool:
        moves = [(k, g, list(np.flatnonzero(step))) for k, g, step in axis_moves(attempts)]
        return all(axes == [choice(g, k)] for k, g, axes in moves) and any(
            axes != [steepest(g)] for _, g, axes in moves
        )

    return Mistake(name, steps, recognise=recognise)


@method()
def partial_step(grad: Field, x0: Vector) -> Steps:
    x = x0
    while True:
        g = grad(x)
        yield State(x, residual=norm(g))
        i = steepest(g)
        x = with_entry(x, i, x[i] - 0.1 * g[i])


def has_fixed_step(attempts: Attempts) -> bool:
    return are_alike([-step.sum() / g[steepest(g)] for _, g, step in axis_moves(attempts)])


TASK = Task(
    model=coordinate_greedy,
    problems=lambda setting: bowls(setting, steps_per_axis=30),
    checks=(
        checks.steps_obey(rule, DOWN_TO),
        checks.descent(),
        checks.order(),
        ARRIVAL,
        not_lingering(checks.stopping()),
    ),
    may_use=LINE_SOLVERS,
    seconds=10,
    mistakes=(
        choosing("no_absolute_value", lambda g, k: int(np.argmax(g))),
        choosing("flattest_axis", lambda g, k: int(np.argmin(np.abs(g)))),
        choosing("cyclic_order", lambda g, k: k % len(g)),
        Mistake("partial_step", partial_step, recognise=has_fixed_step),
    ),
)
