import dataclasses
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from ....reference import coordinate_cyclic
from ....reference.arguments import Field, Vector
from ....reference.driver import Steps, method
from ....reference.linalg import norm
from ....reference.trace import State
from ...authoring import Case, Check, Fault, Mistake, Problem, Run, Task, checks
from ...runs import run_of
from ...task import Model
from ._axes import (
    ARRIVAL,
    DOWN_TO,
    are_alike,
    best_entry,
    bowls,
    is_best,
    moved_axes,
    not_lingering,
)
from ._lines import LINE_SOLVERS, Attempts


def met_on_axis(x: Vector, y: Vector, i: int) -> Vector:
    """The point from which the sweep from x to y searches axis i."""
    return np.concatenate([y[:i], x[i:]])


def rule(problem: Problem, iterates: Vector, k: int) -> Fault | None:
    x, y = iterates[k - 1 : k + 1]
    wrong = (i for i in range(len(x)) if not is_best(problem, met_on_axis(x, y, i), i, y[i]))
    return next((Fault("axis_not_minimised", axis=i + 1) for i in wrong), None)


def in_sweeps(run: Run) -> Run:
    """A run recorded after each axis, reduced to the ends of its whole sweeps."""
    moved = [moved_axes(x, y) for x, y in pairwise(run.iterates)]
    if any(len(axes) != 1 for axes in moved):
        return run
    last = [run.iterates.shape[1] - 1]
    ends = [k for k, (i, j) in enumerate(pairwise([*moved, last]), 1) if j <= i]
    return run_of(run.iterates[[0, *ends]], calls=run.calls, told=run.told)


def either_way(check: Check) -> Check:
    """An iterate, and a step of `max_iter`, may stand for a sweep or for one axis."""

    def test(case: Case, run: Run) -> Fault | None:
        return check.test(case, run) and check.test(case, in_sweeps(run))

    return dataclasses.replace(check, test=test)


def sweeping(entry: Callable[[Field, Vector, Vector, int], float]) -> Model:
    """`entry(grad, x, y, i)` sets coordinate i of y, in the sweep that started at x."""

    @method()
    def steps(grad: Field, x0: Vector) -> Steps:
        x = x0
        while True:
            yield State(x, residual=norm(grad(x)))
            y = x.copy()
            for i in range(len(x)):
                y[i] = entry(grad, x, y, i)
            if norm(y - x) < 1e-9:
                return
            x = y

    return steps


def first_sweeps(attempts: Attempts) -> list[tuple[Problem, Vector, Vector]]:
    return [(case.problem, run.iterates[0], in_sweeps(run).iterates[1]) for case, run in attempts]


def is_jacobi(attempts: Attempts) -> bool:
    sweeps = first_sweeps(attempts)
    return all(is_best(p, x, i, y[i]) for p, x, y in sweeps for i in range(p.n)) and any(
        rule(p, np.array([x, y]), 1) for p, x, y in sweeps
    )


def has_fixed_step(attempts: Attempts) -> bool:
    return are_alike(
        [
            (x[i] - y[i]) / p.grad(met_on_axis(x, y, i))[i]
            for p, x, y in first_sweeps(attempts)
            for i in range(p.n)
        ]
    )


def skips_an_axis(attempts: Attempts) -> bool:
    return all(
        list(np.flatnonzero(np.ptp(run.iterates, axis=0) == 0)) in ([0], [case.problem.n - 1])
        for case, run in attempts
    )


def only_advances(attempts: Attempts) -> bool:
    moves = np.concatenate([np.diff(run.iterates, axis=0).ravel() for _, run in attempts])
    return bool(moves.max() > 1e-2 and abs(moves.min()) < 1e-4)


TASK = Task(
    model=coordinate_cyclic,
    problems=lambda setting: bowls(setting, steps_per_axis=20),
    checks=(
        either_way(checks.steps_obey(rule, DOWN_TO)),
        checks.descent(),
        checks.order(),
        ARRIVAL,
        not_lingering(either_way(checks.stopping())),
    ),
    may_use=LINE_SOLVERS,
    seconds=20,  # a search that never reaches tol runs on every axis of every sweep
    mistakes=(
        Mistake(
            "jacobi", sweeping(lambda grad, x, y, i: best_entry(grad, x, i)), recognise=is_jacobi
        ),
        Mistake(
            "partial_step",
            sweeping(lambda grad, x, y, i: y[i] - 0.1 * grad(y)[i]),
            recognise=has_fixed_step,
        ),
        Mistake(
            "forward_only",
            sweeping(lambda grad, x, y, i: max(y[i], best_entry(grad, y, i))),
            recognise=only_advances,
        ),
        Mistake(
            "axis_skipped",
            sweeping(lambda grad, x, y, i: best_entry(grad, y, i) if i else y[i]),
            recognise=skips_an_axis,
        ),
    ),
)
