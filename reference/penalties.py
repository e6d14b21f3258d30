"""Constraints replaced by a term added to f: penalties, barriers, the augmented Lagrangian."""

from collections.abc import Callable
from functools import partial
from typing import Annotated, Any

import numpy as np

from .arguments import (
    Field,
    MatrixFunction,
    Objective,
    PerRow,
    Point,
    Positive,
    Sizes,
    Vector,
    VectorFunction,
    array,
)
from .constraints import kkt_norm, linearise, require_feasible_start, require_one_each
from .driver import Steps, method
from .linalg import Breakdown, norm
from .subproblems import Subproblem, Term, refuse_if_infeasible
from .trace import State, Status

POWERS_OF_TEN = 10.0 ** -np.arange(21)


def _epsilons(value: Any, name: str, sizes: Sizes) -> Vector:
    epsilons: Vector = array("e")(value, name, sizes)
    if not (epsilons > 0).all():
        raise ValueError(f"{name} must be numbers > 0")
    return epsilons


Epsilons = Annotated[Vector, _epsilons]


@method(tol=1e-6)
def penalty(
    f: Objective,
    grad: Field,
    g: VectorFunction,
    jac_g: MatrixFunction,
    x0: Point,
    epsilons: Epsilons | None = None,
) -> Steps:
    """Minimise f under g ≤ 0 by exterior penalty. By default ε = 1, 0.1, 0.01, …

    After x₀ comes one iterate per ε. The run is `stalled` if they are used up short of tol.
    Rounding in g is divided by ε, so residuals much below 10⁻⁷ are out of reach. Under
    non-convex constraints, `infeasible` means only that the violation has a local minimum above 0.

    Step: x minimises f + (1/ε) Σ max(gᵢ, 0)²; λ = 2 max(g, 0)/ε.
    Stop: the KKT residual ≤ tol, with stationarity relative to max(1, ‖∇f‖).
    Rate: error O(ε), from outside the feasible set; f rises to its optimal value.
    """
    states = minimisers(f, grad, g, jac_g, x0, epsilons, exterior_term)
    yield from _unless_infeasible(states, g, jac_g, inequalities=g(x0).size)


@method(tol=1e-6)
def barrier_inverse(
    f: Objective,
    grad: Field,
    g: VectorFunction,
    jac_g: MatrixFunction,
    x0: Point,
    epsilons: Epsilons | None = None,
) -> Steps:
    """Minimise f under g ≤ 0 from a strictly feasible x₀. By default ε = 1, 0.1, 0.01, …

    After x₀ comes one iterate per ε. The run is `stalled` if they are used up short of tol.

    Step: x minimises f − ε Σ 1/gᵢ; λ = ε/g².
    Stop: the KKT residual ≤ tol, with stationarity relative to max(1, ‖∇f‖).
    Rate: error O(√ε); the iterates are strictly feasible.
    """
    require_feasible_start(g(x0) >= 0, "strictly feasible")
    yield from minimisers(f, grad, g, jac_g, x0, epsilons, inverse_term)


@method(tol=1e-6)
def barrier_log(
    f: Objective,
    grad: Field,
    g: VectorFunction,
    jac_g: MatrixFunction,
    x0: Point,
    epsilons: Epsilons | None = None,
) -> Steps:
    """Follow the central path from a strictly feasible x₀. By default ε = 1, 0.1, 0.01, …

    After x₀ comes one iterate per ε. The run is `stalled` if they are used up short of tol.

    Step: x minimises f − ε Σ log(−gᵢ); λ = −ε/g.
    Stop: the KKT residual ≤ tol, with stationarity relative to max(1, ‖∇f‖).
    Rate: error O(ε); the iterates are strictly feasible; f − f* ≤ mε under m convex constraints.
    """
    require_feasible_start(g(x0) >= 0, "strictly feasible")
    yield from minimisers(f, grad, g, jac_g, x0, epsilons, log_term)


@method(memoryless=True, max_iter=1_000)
def augmented_lagrangian(
    f: Objective,
    grad: Field,
    h: VectorFunction,
    jac_h: MatrixFunction,
    x0: Point,
    mu0: PerRow,
    r: Positive = 10.0,
) -> Steps:
    """Minimise f under h = 0 by the method of multipliers. Each x goes with the updated μ.

    Step: x minimises f + μᵀh + (r/2)‖h‖²; μ ← μ + r·h(x).
    Stop: the KKT residual ‖(∇f + Jᵀμ, h)‖ ≤ tol.
    Rate: linear, faster as r grows: 1/(1 + r·λmin(CA⁻¹Cᵀ)) on a quadratic under Cx = d.
    """
    require_one_each(mu0, h(x0), "mu0")
    subproblem = partial(Subproblem, f, grad, h, jac_h)

    def states(x: Vector, mu: Vector) -> Steps:
        while True:
            values, J = linearise(h, jac_h, x)
            yield State(x, norm(np.append(grad(x) + J.T @ mu, values)), mu)
            x = _minimiser(subproblem, partial(augmented_term, mu), 1 / r, x)
            mu = mu + r * h(x)

    yield from _unless_infeasible(states(x0, mu0), h, jac_h, inequalities=0)


def minimisers(
    f: Objective,
    grad: Field,
    g: VectorFunction,
    jac_g: MatrixFunction,
    x: Vector,
    epsilons: Vector | None,
    term: Callable[[float, Vector], Term],
) -> Steps:
    """The start, with λ = 0, then the minimiser for each ε, sought from the one before."""

    def state(x: Vector, lam: Vector) -> State:
        gradient, (values, J) = grad(x), linearise(g, jac_g, x)
        return State(x, kkt_norm((gradient + J.T @ lam) / max(1, norm(gradient)), values, lam), lam)

    yield state(x, np.zeros_like(g(x)))
    for epsilon in POWERS_OF_TEN if epsilons is None else epsilons:
        x = _minimiser(partial(Subproblem, f, grad, g, jac_g), term, epsilon, x)
        yield state(x, term(epsilon, g(x)).slope)


def _unless_infeasible(
    states: Steps, c: VectorFunction, jac_c: MatrixFunction, inequalities: int
) -> Steps:
    """The same states, until two in a row show that the constraints cannot be met."""
    previous = None
    for state in states:
        yield state
        if previous is not None:
            refuse_if_infeasible(c, jac_c, inequalities, previous, state.x)
        previous = state.x


def _minimiser(
    subproblem: Callable[..., Subproblem],
    term: Callable[[float, Vector], Term],
    epsilon: float,
    x: Vector,
) -> Vector:
    """With too small an ε, Newton's method crawls along a curved boundary: come down to it."""
    try:
        return subproblem(partial(term, epsilon)).minimiser(x)
    except Breakdown as breakdown:
        if breakdown.status is not Status.STALLED:
            raise
    for easing in 10.0 ** np.arange(10, -1, -1):
        x = subproblem(partial(term, easing * epsilon)).minimiser(x)
    return x


def exterior_term(epsilon: float, g: Vector) -> Term:
    excess = np.maximum(g, 0)
    return Term(excess**2 / epsilon, 2 * excess / epsilon, 2.0 * (g > 0) / epsilon)


def inverse_term(epsilon: float, g: Vector) -> Term:
    return Term(np.where(g < 0, -epsilon / g, np.inf), epsilon / g**2, -2 * epsilon / g**3)


def log_term(epsilon: float, g: Vector) -> Term:
    return Term(np.where(g < 0, -epsilon * np.log(-g), np.inf), -epsilon / g, epsilon / g**2)


def augmented_term(mu: Vector, epsilon: float, h: Vector) -> Term:
    r = 1 / epsilon
    return Term(mu * h + r / 2 * h**2, mu + r * h, np.full(h.size, r))
