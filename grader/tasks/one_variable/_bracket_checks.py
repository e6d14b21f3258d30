"""The checks of a method that shrinks a bracket, which a run may show by one point of each."""

import dataclasses
import functools
from collections.abc import Callable

import numpy as np

from ....reference.arguments import Matrix, Vector
from ...authoring import Case, Check, Fault, Problem, Run, checks
from ...runs import call_model
from ...task import Model

SAME_POINT, MARGIN = 0.01, 0.05  # of the length of a bracket


def evaluated(run: Run) -> Vector:
    """Where f was evaluated: a grid is not logged, and leaves these checks nothing to fault."""
    return np.array([call.arguments[0] for call in run.calls.get("f", ())], dtype=float)


def brackets_cut(brackets: Matrix, run: Run) -> int:
    """How many of the first brackets had f evaluated at their inner points."""
    points = np.unique(evaluated(run))
    (a, b), (a_next, b_next) = brackets[:-1].T, brackets[1:].T
    cut = np.where(a_next > a, a_next, b_next)
    inner, near = np.array([cut, a + b - cut]), SAME_POINT * (b - a)
    is_seen = np.searchsorted(points, inner - near) < np.searchsorted(points, inner + near)
    return [*is_seen.all(axis=0), False].index(False)


def is_outside(brackets: Matrix, run: Run) -> bool:
    """Whether the answer lies in a part that the run's own evaluations have ruled out."""
    count = brackets_cut(brackets, run)
    if np.ndim(run.x) or not count or run.x == round(run.x, 10):  # rounded for display
        return False
    a, b = brackets[count - 1]
    # A history that is filled at the top of the loop ends on a point of the bracket before.
    earlier = brackets[:count][-2:]
    landmarks = np.append(earlier, earlier.mean(axis=1))
    is_landmark = np.abs(landmarks - run.x).min() <= SAME_POINT * (b - a)
    return not (is_landmark or a - MARGIN * (b - a) <= run.x <= b + MARGIN * (b - a))


def bracket_checks(
    brackets_of: Model,
    slack: float = 1.05,
    is_excused: Callable[[Case, Run], bool] = lambda case, run: False,
) -> tuple[Check, ...]:
    """The usual checks, except that any point of the last bracket is a right answer."""
    iterates, solution, stopping = checks.iterates(), checks.solution(), checks.stopping()

    @functools.lru_cache(maxsize=16)
    def brackets(problem: Problem) -> Matrix:
        longer = Problem(problem, tol=problem.tol / 10, max_iter=problem.max_iter + 5)
        return np.asarray(call_model(brackets_of, longer))

    def steps(case: Case, run: Run) -> Fault | None:
        # A test on half the length, and one step less, leave a bracket of four times tol.
        if len(run.iterates) > 4 and case.errors(run.iterates)[-1] <= 4 * case.problem.tol:
            run = dataclasses.replace(run, iterates=run.iterates[:-1], turns=run.turns[:-1])
        fault = iterates.test(case, run)
        return None if fault and is_excused(case, run) else fault

    def ends_inside(case: Case, run: Run) -> Fault | None:
        fault = solution.test(case, run)
        if not fault and is_outside(brackets(case.problem), run):
            return Fault("outside_bracket", credit=1)
        return fault

    def stops(case: Case, run: Run) -> Fault | None:
        # One end of the bracket stays put at many steps, which only the evaluations then show.
        if case.capped and brackets_cut(brackets(case.problem), run) > case.problem.max_iter + 3:
            return Fault("cuts_past_cap")
        return stopping.test(case, run)

    return (
        dataclasses.replace(iterates, test=steps),
        checks.order(slack=slack),
        dataclasses.replace(solution, test=ends_inside),
        dataclasses.replace(stopping, test=stops),
    )
