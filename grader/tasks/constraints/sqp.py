from collections.abc import Iterator

import numpy as np

from ....reference import sqp
from ....reference.arguments import Field, MatrixFunction, Vector, VectorFunction
from ....reference.constraints import least_squares_multipliers
from ....reference.driver import Steps, method
from ....reference.linalg import Breakdown, norm
from ....reference.quadratic_models import convex_step
from ....reference.trace import State
from ...authoring import (
    INNER_SOLVERS,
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
from . import _inner_solves as inner
from ._programmes import curved, inequalities, steepened

BEST_FITS = 3


def draw(setting: Setting) -> list[Problem]:
    """Convex, so that every quadratic programme is too, and has a solution."""

    def programme(n: int, rows: int, active: int) -> Problem:
        p = inequalities(setting, n, rows, min(active, max(1, setting.dimension(n) - 1)))
        return Problem(
            steepened(curved(p, setting.rng.uniform(0.2, 1.5, p.C.shape)), 0.1),
            lam0=setting.rng.uniform(0.15, 0.4, len(p.d)),
            tol=1e-4,
            max_iter=200,
        )

    return [programme(4, 3, 2), programme(3, 2, 1)]


def follows_the_programmes(case: Case, run: Run) -> Fault | None:
    """Each step is along the solution of its programme, and whole unless a search chose it."""
    p, estimates = case.problem, [case.problem.lam0]
    asked = {c.arguments[0].tobytes() for n in ("f", "grad", "g") for c in run.calls.get(n, ())}
    searches = len(asked) > run.steps + 2 or any(_beside(run, point) for point in asked)

    def rule(_: Problem, x: Vector, k: int) -> Fault | None:
        step, key = x[k] - x[k - 1], "not_the_programme"
        values, J = p.g(x[k - 1]), p.jac_g(x[k - 1])
        fits = []
        for lam in estimates:
            H = p.hess_lagrangian(x[k - 1], lam)
            d, following, held = convex_step(H, p.grad(x[k - 1]), values, J, len(values))
            t, allowed = max(0, step @ d / (d @ d)), inner.ACCURACY + inner.SHARE * norm(step)
            if (gap := norm(step - (t if searches else 1) * d)) <= allowed:
                fits.append((gap, _estimates(p, x[k], lam, following, min(t, 1), held)))
            key = "step_not_whole" if t and norm(step - t * d) <= allowed else key
        # Several estimates may fit one step and part at the next.
        fits.sort(key=lambda fit: fit[0])
        estimates[:] = [lam for _, heirs in fits[:BEST_FITS] for lam in heirs]
        return None if fits else Fault(key)

    try:
        return checks.steps_obey(rule, down_to=1e-2).test(case, run)
    except Breakdown:
        return Fault("diverges")


def _beside(run: Run, point: bytes) -> bool:
    """Whether a point lies off the run, and not merely one last step further."""
    return bool(np.abs(run.iterates - np.frombuffer(point)).max(axis=1).min() > inner.ACCURACY)


def _estimates(
    p: Problem, x: Vector, lam: Vector, following: Vector, t: float, held: list[int]
) -> Iterator[Vector]:
    """The next multipliers, in each of the ways that textbooks take them."""
    yield following
    yield lam + t * (following - lam)
    fitted = np.zeros_like(lam)
    fitted[held] = least_squares_multipliers(p.grad(x), p.jac_g(x)[held])
    yield np.maximum(fitted, 0)


def altered(name: str) -> Mistake:
    @method()
    def steps(
        grad: Field,
        g: VectorFunction,
        jac_g: MatrixFunction,
        hess_lagrangian: MatrixFunction,
        x0: Vector,
        lam0: Vector,
    ) -> Steps:
        x, lam = x0, lam0
        for _ in range(inner.TELLING):
            yield State(x, multipliers=lam)
            J = jac_g(x)
            used = {"hessian_of_f": 0 * lam, "multipliers_frozen": lam0}.get(name, lam)
            values = 0 * lam if name == "constraint_value_forgotten" else g(x)
            d, found, _ = convex_step(hess_lagrangian(x, used), grad(x), values, J, len(J))
            x, lam = x + d, found + lam * (name == "multiplier_for_increment")

    return inner.roughly(name, steps)


MISTAKES = "hessian_of_f multipliers_frozen multiplier_for_increment constraint_value_forgotten"

TASK = Task(
    model=sqp,
    problems=draw,
    checks=(
        Check("iterates", follows_the_programmes, 6, minor=False),
        checks.order(),
        checks.kkt(1e-2),
        checks.stopping(),
    ),
    mistakes=tuple(map(altered, MISTAKES.split())),
    may_use=INNER_SOLVERS,
    seconds=10,
)
