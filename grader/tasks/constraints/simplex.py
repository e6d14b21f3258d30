from collections.abc import Sequence

import numpy as np

from ....reference import kkt_residuals, simplex
from ....reference.arguments import Matrix, Vector
from ....reference.driver import Steps, method
from ....reference.linear_programming import phase_one, ratio_test, tableau_of
from ....reference.trace import State
from ...authoring import Case, Check, Fault, Mistake, Problem, Run, Task, checks
from ...task import Model
from ._linear_programmes import draw

Attempts = Sequence[tuple[Case, Run]]
ROUNDING = 1e-5


def slacks(p: Problem, x: Vector) -> Vector:
    return np.asarray(p._bounds - x @ p._rows.T)


def walks_down_edges(case: Case, run: Run) -> Fault | None:
    """Where phase one ends is free, and its points may be listed."""
    p, x = case.problem, run.iterates
    room = slacks(p, x)
    feasible, tight = room.min(axis=1) >= -ROUNDING, np.abs(room) <= ROUNDING

    def dimension(rows: Vector) -> int:
        return int(p.n - (np.linalg.matrix_rank(p._rows[rows]) if rows.any() else 0))

    # Where d has zeros, the origin passes for a given start, and is put before any run.
    first = int(feasible.argmax()) if p.d.min() < 0 else min(case.starts, len(x) - 1)
    for k in range(first, len(x)):
        credit = max(0, k - 1 - first) / len(x)
        if not feasible[k]:
            return Fault("infeasible", credit, step=k)
        if dimension(tight[k]):
            return Fault("not_a_vertex", credit, step=k)
        if k > first and dimension(tight[k] & tight[k - 1]) > 1:
            return Fault("not_an_edge", credit, step=k)
        if k > first and p.c @ (x[k] - x[k - 1]) > ROUNDING:
            return Fault("rises", credit, step=k)
    if not checks.reached(case, run):
        return Fault("ends_elsewhere", 0.5 * (len(x) > 1))
    is_given_outright = len(x) == 1 and p.d.min() > 0 and len(case.reference.iterates) > 2
    return Fault("no_vertices") if is_given_outright else None


def is_optimal(case: Case, run: Run) -> Fault | None:
    p, lam = case.problem, None
    if not np.isfinite(run.x).all():
        return Fault("diverges")
    if run.multipliers is not None and _are_multipliers(p, run.x, run.multipliers[-1]):
        lam = np.append(run.multipliers[-1], p.c + p.C.T @ run.multipliers[-1])
    violated = kkt_residuals(p.c, run.x, -slacks(p, run.x), p._rows, lam=lam, tol=1e-4).violated
    names = tuple(f"kkt_{name}" for name in violated)
    return Fault("kkt_violated", conditions=names) if names else None


def _are_multipliers(p: Problem, x: Vector, v: Vector) -> bool:
    """The basis and the slacks have one entry per row too."""
    is_basis = len(set(v)) == len(v) and (v == np.round(v)).all()
    return not (is_basis or np.allclose(v, p.d - p.C @ x))


def altered(slip: str) -> Model:
    @method()
    def steps(c: Vector, C: Matrix, d: Vector) -> Steps:
        (m, n), cost = C.shape, np.append(c, np.zeros(len(d)))
        M = np.hstack([C, np.eye(m)])
        basis = list(range(n, n + m)) if slip == "no_phase_one" else phase_one(M, d)[0]
        for _ in range(12):
            tableau, z = tableau_of(cost, M, d, basis), np.zeros(n + m)
            z[basis] = np.linalg.solve(M[:, basis], d).round(12)
            costs = tableau.reduced_costs
            yield State(z[:n], -costs.min(), costs[n:] * (-1 if slip == "multiplier_sign" else 1))
            entering = int(costs.argmin() if slip == "cycles" else np.argmax(costs < 0))
            leaving = ratio_test(tableau._replace(z=z), entering)
            basis = [entering if j == leaving else j for j in basis]

    return steps


def fails_only_where(attempts: Attempts, hard: Sequence[bool]) -> bool:
    wrong = [walks_down_edges(case, run) is not None for case, run in attempts]
    return any(wrong) and wrong == list(hard)


def lacks_phase_one(attempts: Attempts) -> bool:
    hard = [bool(case.problem.d.min() < 0) for case, _ in attempts]
    from_origin = all(not run.iterates[0].any() for _, run in attempts)
    return from_origin and fails_only_where(attempts, hard)


def cycles(attempts: Attempts) -> bool:
    hard = [bool(case.problem.get("_degenerate")) for case, _ in attempts]
    is_stuck = any(np.abs(run.iterates).max() <= ROUNDING for _, run in attempts)
    return is_stuck and fails_only_where(attempts, hard)


def maximises(attempts: Attempts) -> bool:
    p, run = attempts[0][0].problem, attempts[0][1]
    return len(run.iterates) > 1 and np.allclose(run.x, simplex(-p.c, p.C, p.d).x)


def negates_multipliers(attempts: Attempts) -> bool:
    return all(
        run.multipliers is not None
        and np.allclose(-run.multipliers[-1], np.asarray(case.reference.multipliers)[-1])
        for case, run in attempts
    )


TASK = Task(
    model=simplex,
    problems=draw,
    checks=(
        Check("iterates", walks_down_edges, 6, minor=False),
        Check("kkt", is_optimal, 4, minor=False),
    ),
    mistakes=(
        Mistake("maximises", given=lambda p: {"c": -p.c}, recognise=maximises),
        Mistake("no_phase_one", altered("no_phase_one"), recognise=lacks_phase_one),
        Mistake("cycles", altered("cycles"), recognise=cycles),
        Mistake("multiplier_sign", altered("multiplier_sign"), recognise=negates_multipliers),
    ),
)
