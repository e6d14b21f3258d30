from functools import partial

import numpy as np

from ....reference import elastic_band, newton
from ....reference.arguments import Field, Matrix, Objective, Point, Vector
from ....reference.driver import Steps, method
from ....reference.linalg import norm
from ....reference.problems.draws import generic_point, orthonormal_columns
from ....reference.saddles import spring_energy, spring_gradient
from ....reference.trace import State
from ...authoring import Case, Check, Fault, Mistake, Problem, Run, Setting, Task, checks

SLIPS = ("no_rest_length", "ends_move", "one_spring", "beads_in_turn")


def mountain_pass(setting: Setting, n: int, height: float, wall: float) -> Problem:
    """height·w² + (wall/2)·Σ (uᵢ − bendᵢ·w)², where w = 1 − u₁², along rotated axes."""
    rng = setting.rng
    Q, centre = orthonormal_columns(n, n, rng), generic_point(n, rng)
    along, across = Q[:, 0], Q[:, 1:]
    bend = rng.uniform(0.4, 0.6, n - 1) / np.sqrt(max(n - 1, 1))

    def parts(x: Vector) -> tuple[float, float, Vector]:
        u = (x - centre) @ Q
        w = 1 - u[0] ** 2
        return u[0], w, u[1:] - bend * w

    def f(x: Vector) -> float:
        _, w, off = parts(x)
        return height * w * w + wall * float(off @ off) / 2

    def grad(x: Vector) -> Vector:
        u, w, off = parts(x)
        return np.asarray(
            2 * u * (wall * (bend @ off) - 2 * height * w) * along + wall * (across @ off)
        )

    def hess(x: Vector) -> Matrix:
        u, w, off = parts(x)
        J = across + 2 * u * np.outer(along, bend)
        curvature = height * (8 * u * u - 4 * w) + 2 * wall * (bend @ off)
        return np.asarray(wall * J @ J.T + curvature * np.outer(along, along))

    ends = {"a": centre - along, "b": centre + along}
    return Problem(f=f, grad=grad, hess=hess, _saddle=centre + across @ bend, **ends)


def chain_forms(points: int, n: int, array: Vector) -> dict[str, Vector]:
    """A chain may have its beads in columns, or be one long vector, as an optimiser holds it."""
    forms = {"": array}
    if array.ndim >= 2:
        forms[" transposed"] = array.swapaxes(-1, -2)
    if array.ndim and array.shape[-1] in (n * (points - 1), n * (points + 1)):
        forms[" by beads"] = array.reshape(*array.shape[:-1], -1, n)
        forms[" by axes"] = array.reshape(*array.shape[:-1], n, -1).swapaxes(-1, -2)
    return forms


def draw(setting: Setting) -> list[Problem]:
    """The landscape is drawn to suit the springs, so that the teacher may fix them."""
    drawn, fixed = [], setting.fixed
    for n, usual in ((2, 6), (3, 4)):
        points = int(fixed.get("points", usual))
        suited = 0.08 / fixed["step"] / (points + 1) if "step" in fixed else setting.uniform(2, 4)
        stiffness = fixed.get("stiffness", suited)
        k = stiffness * (points + 1)
        height, wall = setting.uniform(0.8, 1.2) * k / points**2, 50 * k / points**2
        drawn.append(
            Problem(
                mountain_pass(setting, setting.dimension(n), height, wall),
                points=points,
                stiffness=stiffness,
                step=setting.uniform(1.4, 1.6) / (8 * k + 2 * wall),
                tol=1e-4,
                max_iter=60 + 5 * points**2,
                _forms=partial(chain_forms, points, setting.dimension(n)),
            )
        )
    return drawn


def inner_beads(
    f: Objective,
    grad: Field,
    a: Vector,
    b: Vector,
    points: int,
    stiffness: float,
    step: float,
    tol: float,
    max_iter: int,
) -> Vector:
    return elastic_band(f, grad, a, b, points, stiffness, step, tol, max_iter).iterates[:, 1:-1]


@method()
def mistaken(
    grad: Field, a: Point, b: Point, points: int, stiffness: float, step: float, *, slip: str
) -> Steps:
    chain, k = np.linspace(a, b, points + 1), stiffness * (points + 1)
    rest = 0.0 if slip == "no_rest_length" else norm(b - a) / points
    while True:
        yield State(chain, residual=1.0)
        before, chain = chain, chain.copy()
        for i in range(points + 1) if slip == "ends_move" else range(1, points):
            seen = chain if slip == "beads_in_turn" else before
            # A bead that stands in for a missing neighbour makes a spring that pulls nowhere.
            beads = [max(i - 1, 0), i, i if slip == "one_spring" else min(i + 1, points)]
            chain[i] -= step * (grad(seen[i]) + k * spring_gradient(seen[beads], rest)[0])


def whole(problem: Problem, chain: Matrix) -> Matrix:
    return chain if len(chain) > problem.points else np.vstack([problem.a, chain, problem.b])


def energy_falls(problem: Problem, chains: Vector, k: int) -> Fault | None:
    rest = norm(problem.b - problem.a) / problem.points
    before, after = (
        sum(map(problem.f, chain)) + problem.stiffness * len(chain) * spring_energy(chain, rest)
        for chain in (whole(problem, chains[k - 1]), whole(problem, chains[k]))
    )
    return None if after <= before * (1 + 1e-12) else Fault("energy_rises")


def ends_stay(problem: Problem, chains: Vector, k: int) -> Fault | None:
    moved = norm(whole(problem, chains[k])[[0, -1]] - [problem.a, problem.b])
    return None if moved <= 1e-9 else Fault("end_moved")


def leads_to_saddle(case: Case, run: Run) -> Fault | None:
    problem, saddle = case.problem, case.problem.get("_saddle")
    if np.isfinite(run.x).all() and len(run.iterates) > 1:
        end = newton(problem.grad, problem.hess, max(run.x, key=problem.f), max_iter=30).x
        if norm(end - saddle) <= 1e-4:
            return None
    return Fault("misses_saddle")


def briefly(problem: Problem, stiffer: float = 1.0) -> dict[str, float]:
    return {"max_iter": 10, "stiffness": stiffer * problem.stiffness}


TASK = Task(
    model=elastic_band,
    problems=draw,
    checks=(
        checks.iterates(floor=1e-4),  # ∇E may come from finite differences
        checks.solution(near=1e-2),
        Check("saddle", leads_to_saddle, weight=1),
        checks.invariant("descent", energy_falls, down_to=1e-2),
        checks.invariant("ends", ends_stay),
        checks.stopping(),
    ),
    mistakes=(
        Mistake("factor_two", given=lambda p: briefly(p, 1 / 2)),
        Mistake("bare_stiffness", given=lambda p: briefly(p, 1 / (p.points + 1))),
        Mistake("springs_reversed", partial(mistaken, slip=""), lambda p: briefly(p, -1)),
        *(Mistake(slip, partial(mistaken, slip=slip), briefly) for slip in SLIPS),
    ),
    variants={"inner_beads": inner_beads},
)
