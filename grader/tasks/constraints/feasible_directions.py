import dataclasses

import numpy as np

from ....reference import feasible_directions
from ....reference.arguments import Field, Objective, Vector, VectorFunction
from ....reference.driver import Steps, method
from ....reference.feasible import search_inside
from ....reference.linalg import norm
from ....reference.problems import QuadraticProgramme
from ....reference.step_rules import exact_search
from ....reference.trace import State
from ...authoring import (
    SCALAR_SEARCHES,
    Case,
    Check,
    Fault,
    Mistake,
    Problem,
    Run,
    Setting,
    Task,
    checks,
)
from . import _faces as faces
from ._direction_finding import steps_explained
from ._programmes import curved_around_start, inequalities

NEAR = 0.03  # a fixed threshold of activity, such as 10⁻², stops a run about that far away
EXAMINED = 12  # steps whose direction is checked: each costs a linear programme


def draw(setting: Setting) -> list[Problem]:
    """Solutions at corners, which every form of the method reaches in few steps."""

    def programme(usual: int) -> Problem:
        n = setting.dimension(usual)
        drawn = (inequalities(setting, n, n + 1, active=n) for _ in range(8))
        return Problem(curved_around_start(setting, max(drawn, key=turning)), tol=1e-3)

    return [programme(2), programme(3)]


def turning(p: QuadraticProgramme) -> float:
    """Positive when the gradient at x₀, never refreshed, would lead away from the solution."""
    return float(np.linalg.solve(p.C[list(p.active)].T, p.grad(p.x0)).max())


def is_usable(case: Case, run: Run) -> Fault | None:
    """The directions are those of a linear programme, and the searches stay in and go down."""
    far = np.logical_and.accumulate(case.errors(run.iterates[:EXAMINED]) > NEAR)
    opening = run.iterates[: far.sum() + 1]
    opening = opening[np.logical_and.accumulate(case.errors(opening) < 1e3 * case.scale)]
    explained = steps_explained(case.problem, opening)

    def rule(p: Problem, x: Vector, k: int) -> Fault | None:
        strays = explained < k < len(opening)
        return Fault("not_from_a_programme") if strays else faces.stays_in_and_falls(p, x, k)

    return checks.steps_obey(rule).test(case, run)


def steps_lead_on(case: Case, run: Run) -> Fault | None:
    """Feasible descent steps are easy to take: they count only if they do not jam."""
    fault = is_usable(case, run)
    asked_at = [call.arguments[0] for call in run.calls.get("jac_g", ())]
    if asked_at and len(run.iterates) > 2 and not np.ptp(asked_at, axis=0).any():
        return Fault("frozen_jacobian", fault.credit if fault else 0.5)
    if checks.reached(case, run, NEAR):
        return None if fault and fault.key == "too_few_steps" else fault
    return fault or Fault("ends_elsewhere", 0.5)


def respects_the_cap(case: Case, run: Run) -> Fault | None:
    """Where z vanishes depends on the threshold of activity, far more than on `tol`."""
    return checks.stopping().test(case, dataclasses.replace(run, told=run.told - {"tol"}))


def is_jammed(attempts: faces.Attempts) -> bool:
    """Some run ends on the boundary short of the solution, and all end where they first met it."""

    def stays(p: Problem, x: Vector) -> bool:
        met = next((y for y in x if p.g(y).max() >= -1e-3), x[-1])
        return norm(x[-1] - met) < 0.2

    ends_short = faces.ends_where(lambda p, x: True)(attempts)
    return ends_short and all(stays(case.problem, run.iterates) for case, run in attempts)


@method()
def jams(f: Objective, grad: Field, g: VectorFunction, x0: Vector) -> Steps:
    x = x0
    for _ in range(10):
        yield State(x)
        x = search_inside(f, grad, g, x, -np.sign(grad(x)))


@method()
def leaves_the_set(grad: Field, x0: Vector) -> Steps:
    x = x0
    for _ in range(10):
        yield State(x)
        d = -np.sign(grad(x))
        x = x + exact_search(grad, x, d) * d


TASK = Task(
    model=feasible_directions,
    problems=draw,
    checks=(
        Check("iterates", steps_lead_on, 5, minor=False),
        checks.kkt(NEAR, weight=3.5),
        checks.feasibility(),
        checks.descent(),
        dataclasses.replace(checks.stopping(), test=respects_the_cap),
    ),
    mistakes=(
        Mistake("leaves_the_set", leaves_the_set, recognise=faces.leaves_the_set),
        Mistake("jams", jams, recognise=is_jammed),
        Mistake("default_bounds", lambda x0: [x0]),
    ),
    may_use=("scipy.optimize.linprog", *SCALAR_SEARCHES),
    seconds=20,
)
