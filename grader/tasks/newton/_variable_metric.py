"""What SR1, DFP and BFGS share: line searches along −H∇f, from H = I."""

import itertools
from collections.abc import Iterator, Mapping, Sequence
from functools import partial

import numpy as np

from ....reference.arguments import Field, LineSearch, Matrix, Point, Vector
from ....reference.driver import Steps, method
from ....reference.linalg import norm
from ....reference.quasi_newton import Update
from ....reference.trace import State
from ...authoring import SCALAR_SEARCHES, Case, Check, Fault, Mistake, Problem, Run, Setting, Task
from ...authoring import checks as usual
from ...task import Model
from ._landscapes import hyperbola, parabola, ridges
from ._secant import FLOOR, UNIT

TINY_DENOMINATOR = 1e-6  # below it, right code may skip an update
MOST_TRIALS = 12
SLIPS = ("search_ignored", "direction_for_step")


def searched_inexactly(setting: Setting) -> Problem:
    """Under Wolfe steps the updates part ways. As f is strongly convex, sᵀy is always positive."""
    p = ridges(setting, hyperbola(1.0), np.linspace(1.5, 6, setting.dimension(3)), 1, UNIT)

    def line_search(x: Vector, d: Vector) -> float:
        """Unlike the reference's, it never refuses: a step too many must not end a right run."""
        value, slope = p.f(x), float(p.grad(x) @ d)
        if slope > 0:
            return -line_search(x, -d)
        short, t, long = 0.0, 1.0, np.inf
        for _ in range(MOST_TRIALS):
            if not p.f(x + t * d) <= value + 0.1 * t * slope:
                long = t
            elif p.grad(x + t * d) @ d < 0.5 * slope:
                short = t
            else:
                break
            t = min(2 * t, (short + long) / 2)
        return t

    return Problem(p, line_search=line_search)


def searched_exactly(setting: Setting) -> Problem:
    """A quadratic, which takes n steps."""
    p = ridges(setting, parabola, np.geomspace(1.5, 12, setting.dimension(5)), 1, UNIT)
    A = p.hess(p.x0)
    return Problem(p, line_search=lambda x, d: -(p.grad(x) @ d) / (d @ A @ d or 1.0))


def draw(setting: Setting) -> list[Problem]:
    return [searched_inexactly(setting), searched_exactly(setting)]


def next_metric(update: Update, change: str, H: Matrix, s: Vector, y: Vector, k: int) -> Matrix:
    """H after step k, counted from 1."""
    if change == "restarted" and k % s.size == 0:
        return np.eye(s.size)
    if change == "scaled_start" and k == 1:
        H = (s @ y) / (y @ y) * H
    return update(H, s, y)


@method()
def changed(
    grad: Field, x0: Point, line_search: LineSearch, *, update: Update, change: str = ""
) -> Steps:
    """The method with another `update`, or one `change`, which is a slip or a variant."""
    x, g, H = x0, grad(x0), np.eye(x0.size)
    for k in itertools.count(1):
        yield State(x, residual=norm(g))
        d = H @ g if change == "direction_sign" else -H @ g
        s = d if change == "search_ignored" else line_search(x, d) * d
        x, g, previous = x + s, grad(x + s), g
        y = g - previous
        H = next_metric(update, change, H, d if change == "direction_for_step" else s, y, k)


def _directions(problem: Problem, x: Vector, update: Update, change: str) -> Iterator[Vector]:
    """−H∇f along a run, with H built from its own steps, until a safeguard could come in."""
    g, H = problem.grad(x[0]), np.eye(problem.n)
    for k in range(1, len(x)):
        yield -H @ g
        s, y, g = x[k] - x[k - 1], problem.grad(x[k]) - g, problem.grad(x[k])
        if min(s @ y, abs((s - H @ y) @ y)) < TINY_DENOMINATOR:
            return
        H = next_metric(update, change, H, s, y, k)
        if not np.linalg.eigvalsh(H)[0] > 0:
            return


def _fault_along(case: Case, run: Run, update: Update, change: str = "") -> Fault | None:
    """The first step that is not a descent along the method's direction, whatever its length."""
    directions = _directions(case.problem, run.iterates, update, change)

    def rule(problem: Problem, x: Vector, k: int) -> Fault | None:
        s, d = x[k] - x[k - 1], next(directions, None)
        if d is not None and not norm(s / norm(s) - d / norm(d)) <= 1e-3:
            return Fault("not_along_metric")
        return None if d is None or problem.f(x[k]) < problem.f(x[k - 1]) else Fault("rises")

    return usual.steps_obey(rule, down_to=30 * FLOOR).test(case, run)


def _searches_alone(run: Run) -> bool:
    return "f" in run.told and "line_search" not in run.told


def _searches_uphill(case: Case, run: Run) -> bool:
    """Our searches answer an ascent direction with a negative step, which hides the sign."""
    first = run.calls.get("line_search", ())[:1]
    return any(case.problem.grad(x) @ d > 0 for (x, d), _ in first)


def _steps(update: Update, variants: Sequence[str]) -> Check:
    """A teacher may have the students write the search: then the directions alone are unique."""

    def test(case: Case, run: Run) -> Fault | None:
        if not _searches_alone(run):
            uphill = Fault("direction_sign", credit=1.0) if _searches_uphill(case, run) else None
            return usual.iterates(FLOOR).test(case, run) or uphill
        faults = [_fault_along(case, run, update, change) for change in ("", *variants)]
        return faults[0] if all(faults) else None

    return Check("iterates", test, weight=6, minor=False)


def _follows(update: Update, attempts: Sequence[tuple[Case, Run]]) -> bool:
    return all(
        _searches_alone(run) and len(run.iterates) > 3 and not _fault_along(case, run, update)
        for case, run in attempts
    )


def task(
    model: Model,
    update: Update,
    wrong_updates: Mapping[str, Update],
    variants: Sequence[str] = (),
    problems: Model = draw,
) -> Task:
    def briefly(problem: Problem) -> dict[str, int]:
        return {"max_iter": 8}

    wrong: dict[str, Update] = {"never_updated": lambda H, s, y: H, **wrong_updates}
    return Task(
        model=model,
        problems=problems,
        checks=(_steps(update, variants), usual.order(), usual.solution(), usual.stopping()),
        mistakes=(
            Mistake("direction_sign", partial(changed, update=update, change="direction_sign")),
            *(Mistake(s, partial(changed, update=update, change=s), briefly) for s in SLIPS),
            *(
                Mistake(name, partial(changed, update=u), briefly, recognise=partial(_follows, u))
                for name, u in wrong.items()
            ),
        ),
        variants={name: partial(changed, update=update, change=name) for name in variants},
        may_use=(*SCALAR_SEARCHES, "scipy.optimize.line_search"),
    )
