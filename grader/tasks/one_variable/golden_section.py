import math

import numpy as np

from ....reference import golden_section
from ....reference.arguments import Matrix, ScalarFunction
from ....reference.driver import Steps, method
from ....reference.trace import State
from ...authoring import Case, Check, Fault, Mistake, Problem, Run, Task
from ...cases import FLOOR
from ...runs import lengths
from ._bracket_checks import bracket_checks, evaluated
from ._brackets import (
    MAXIMISES,
    brackets_of,
    fresh_sections,
    ratio_used,
    seen_through_points,
    unimodal,
)

GOLDEN = (math.sqrt(5) - 1) / 2
ROUNDED = 5e-5  # textbooks print 0.618 and 0.382, which are this near


@method()
def sections(f: ScalarFunction, a: float, b: float, *, ratio: float = GOLDEN) -> Steps:
    """The method with any ratio, keeping one inner point from step to step."""
    c, d = b - ratio * (b - a), a + ratio * (b - a)
    while True:
        yield State(np.array([a, b]), residual=b - a)
        if f(c) <= f(d):
            b, d, c = d, c, d - ratio * (d - a)
        else:
            a, c, d = c, d, c + ratio * (b - c)


@method()
def stale_value(f: ScalarFunction, a: float, b: float) -> Steps:
    c, d = b - GOLDEN * (b - a), a + GOLDEN * (b - a)
    fc, fd = f(c), f(d)
    while True:
        yield State(np.array([a, b]), residual=b - a)
        if fc <= fd:
            b, d, c = d, c, d - GOLDEN * (d - a)
            fc = f(c)
        else:
            a, c, d = c, d, c + GOLDEN * (b - c)
            fd = f(d)


def best_points(f: ScalarFunction, a: float, b: float, tol: float, max_iter: int) -> list[float]:
    brackets = golden_section(f, a, b, tol, max_iter).iterates
    return [min(b - GOLDEN * (b - a), a + GOLDEN * (b - a), key=f) for a, b in brackets]


def rounded_shares(problem: Problem, run: Run) -> tuple[float, float] | None:
    """Where the first bracket was cut, if that is at the golden points but for their rounding."""
    shares = (evaluated(run)[:8] - problem.a) / (problem.b - problem.a)
    left, right = (shares[np.abs(shares - golden) < ROUNDED] for golden in (1 - GOLDEN, GOLDEN))
    if not (len(left) and len(right)) or abs(right[0] - GOLDEN) < FLOOR / 10:
        return None
    return left[0], right[0]


def cut_at(problem: Problem, left: float, right: float, keeps_point: bool) -> Matrix:
    """Rows of a, b, the midpoint and the better inner point."""
    a, b, rows = problem.a, problem.b, []
    c, d = a + left * (b - a), a + right * (b - a)
    while b - a > FLOOR:
        goes_left = problem.f(c) <= problem.f(d)
        best = c if goes_left else d
        rows.append([a, b, (a + b) / 2, best])
        a, b = (a, d) if goes_left else (c, b)
        c, d = a + left * (b - a), a + right * (b - a)
        if keeps_point:
            c, d = (c, best) if goes_left else (best, d)
    return np.array(rows)


def follows_rounded_ratio(case: Case, run: Run) -> bool:
    shares = rounded_shares(case.problem, run)
    later = run.iterates[1:][case.errors(run.iterates[1:]) > 30 * FLOOR * case.scale]
    if shares is None or len(later) < 3:
        return False
    for keeps_point in (True, False):
        rows = cut_at(case.problem, *shares, keeps_point)
        for path in [rows[:, :2]] if case.shape else rows.T:
            if all(lengths(path - x).min() <= FLOOR * case.scale for x in later):
                return True
    return False


def ratio_in_full(case: Case, run: Run) -> Fault | None:
    return Fault("rounded_ratio") if rounded_shares(case.problem, run) else None


def one_evaluation_a_step(case: Case, run: Run) -> Fault | None:
    evaluations = len(run.calls.get("f", ()))
    return Fault("two_evaluations") if evaluations > 1.5 * case.reference.steps + 4 else None


TASK = Task(
    model=golden_section,
    problems=unimodal,
    checks=(
        *bracket_checks(brackets_of(golden_section), is_excused=follows_rounded_ratio),
        Check("ratio", ratio_in_full, weight=0),
        # A remark only: code that also evaluates f to record its progress looks the same.
        Check("evaluations", one_evaluation_a_step, weight=0),
    ),
    variants=seen_through_points(golden_section) | {"best_points": best_points},
    mistakes=(
        Mistake("wrong_ratio", sections, given=lambda p: {"ratio": 0.6}, fit=ratio_used),
        Mistake("other_sections", fresh_sections, given=lambda p: {"ratio": 2 / 3}, fit=ratio_used),
        MAXIMISES,
        Mistake("stale_value", stale_value),
    ),
)
