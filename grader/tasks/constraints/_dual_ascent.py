"""What the variants of Uzawa's method share: their mistakes lie in the update of λ."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ....reference.arguments import Matrix, Vector, VectorFunction
from ....reference.constraints import tangent_basis
from ....reference.driver import Steps, method
from ....reference.linalg import norm
from ....reference.trace import State
from ...authoring import Case, Mistake, Run, checks
from ...task import Model

Update = Callable[[Vector, Vector], Vector]  # of λ and step·g(x)

CHECKS = (checks.iterates(), checks.order(), checks.kkt(), checks.stopping())
WRONG_UPDATES: dict[str, Update] = {
    "no_projection": lambda lam, push: lam + push,
    "dual_descent": lambda lam, push: np.maximum(0, lam - push),
    "projects_the_step": lambda lam, push: lam + np.maximum(0, push),
}


def projected(lam: Vector, push: Vector) -> Vector:
    return np.maximum(0, lam + push)


def ascent(
    primal: VectorFunction, g: VectorFunction, lam: Vector, step: float, update: Update
) -> Steps:
    while True:
        x = primal(lam)
        following = update(lam, step * g(x))
        yield State(x, residual=norm(following - lam), multipliers=lam)
        lam = following


def mistakes_on_a_quadratic(
    start: str, right: Update, wrong: Mapping[str, Update]
) -> tuple[Mistake, ...]:
    """`start` is the problem's name for the first multipliers."""

    def running(name: str, model: Model, **naming: Any) -> Mistake:
        return Mistake(name, model, lambda p: {"lam0": p.get(start)}, **naming)

    return (
        *(running(name, _exact_in_x(update)) for name, update in wrong.items()),
        running("multiplier_sign", _exact_in_x(right, sign=-1)),
        running("arrow_hurwicz", _gradient_steps_in_x(right), recognise=_takes_gradient_steps),
        Mistake("start_ignored", given=lambda p: {start: 0 * p.get(start)}),
    )


def _exact_in_x(update: Update, sign: int = 1) -> Model:
    """`sign` is that of Cᵀλ in the Lagrangian's gradient."""

    @method()
    def steps(A: Matrix, b: Vector, C: Matrix, d: Vector, lam0: Vector, step: float) -> Steps:
        inverse = np.linalg.inv(A)
        return ascent(
            lambda lam: inverse @ (b - sign * C.T @ lam), lambda x: C @ x - d, lam0, step, update
        )

    return steps


def _gradient_steps_in_x(update: Update) -> Model:
    @method()
    def steps(A: Matrix, b: Vector, C: Matrix, d: Vector, lam0: Vector, step: float) -> Steps:
        x, lam = np.zeros_like(b), lam0
        while True:
            x = x - step * (A @ x - b + C.T @ lam)
            yield State(x, multipliers=lam)
            lam = update(lam, step * (C @ x - d))

    return steps


def _takes_gradient_steps(attempts: Sequence[tuple[Case, Run]]) -> bool:
    """Along the kernel of C, λ drops out: Arrow–Hurwicz is a fixed-step descent there."""

    def descends(case: Case, run: Run) -> bool:
        p, x = case.problem, run.iterates[1:7]
        Z = tangent_basis(p.C)
        slopes, moves = ((x[:-1] @ p.A - p.b) @ Z).ravel(), (np.diff(x, axis=0) @ Z).ravel()
        if len(x) < 4 or not norm(slopes) > 1e-6 * case.scale:
            return False
        step = -(moves @ slopes) / (slopes @ slopes)
        return bool(step > 0 and norm(moves + step * slopes) < 1e-6 * norm(moves))

    return any(descends(*attempt) for attempt in attempts)
