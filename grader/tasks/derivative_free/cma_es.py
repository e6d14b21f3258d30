"""Populations, weights and rates are the student's: the method is judged by what it achieves."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ....reference import Trace, cma_es
from ....reference.arguments import Matrix, Objective, Vector
from ....reference.linalg import norm
from ....reference.problems.draws import generic_point, orthonormal_columns
from ....reference.random_search import default_strategy
from ...authoring import Case, Check, Fault, Mistake, Problem, Run, Setting, Task, checks
from ._stopping import STOPPING
from ._trials import trials

Attempts = Sequence[tuple[Case, Run]]

CONDITIONING = 1e5
FIRST_TRIALS = 12
SPREAD = 8  # how many times wider or narrower than sigma the first trials may lie


def ellipsoid(setting: Setting, axes: Matrix, conditioning: float) -> Problem:
    """The start is far out along every axis, so that no lucky draw can spare the learning."""
    rng, n = setting.rng, len(axes)
    solution, sigma = generic_point(n, rng), setting.fixed.get("sigma", setting.uniform(0.02, 0.03))
    B = axes * np.geomspace(10, 10 * conditioning**0.5, n)
    return Problem(
        f=lambda x: norm((x - solution) @ B) ** 2,
        x0=solution + axes @ generic_point(n, rng),
        solution=solution,
        sigma=sigma,
        rng=int(rng.integers(2**32)),
        tol=1e-8,
        max_iter=max(1000, 110 * n * n),
        _budget=max(20_000, 2000 * n * n),
    )


def draw(setting: Setting) -> list[Problem]:
    """A round bowl, an ellipsoid along the axes, and a rotated one: each asks for more."""
    n = setting.dimension(3)
    rotations = (orthonormal_columns(n, n, setting.rng) for _ in range(20))
    # A diagonal covariance must not be able to follow the long axis.
    oblique = max(rotations, key=lambda Q: np.abs(Q).min())
    shapes = ((np.eye(n), 1.0), (np.eye(n), CONDITIONING), (oblique, CONDITIONING))
    return [ellipsoid(setting, *shape) for shape in shapes]


def samples_and_selects(case: Case, run: Run) -> Fault | None:
    problem = case.problem
    points, values = trials(problem, run)
    if len(points) < 2 * FIRST_TRIALS:
        return Fault("no_sampling")
    first = points[:FIRST_TRIALS] - problem.x0
    if np.count_nonzero(first) < 0.75 * first.size:
        return Fault("no_sampling")
    # Two trials may be short by chance; twelve may be long because sigma has already grown.
    is_narrow = np.sqrt(np.mean(first**2)) < problem.sigma / SPREAD
    if is_narrow or not np.sqrt(np.mean(first[:2] ** 2)) < problem.sigma * SPREAD:
        return Fault("spread_not_sigma")
    half = values[len(values) // 2 :]
    return None if np.mean(half < problem.f(problem.x0)) > 0.5 else Fault("no_progress")


def within_budget(case: Case, run: Run) -> Fault | None:
    points, _ = trials(case.problem, run)
    budget = case.problem.get("_budget")
    errors = (case.errors(seen).min(initial=np.inf) for seen in (points[:budget], run.iterates))
    is_near = max(errors) <= checks.NEAR * norm(case.problem.x0 - case.solution)
    return None if is_near else Fault("target_missed", budget=budget)


def solves(pattern: tuple[bool, ...], attempts: Attempts) -> bool:
    solved = tuple(within_budget(*pair) is None for pair in attempts)
    return solved == pattern and not any(samples_and_selects(*pair) for pair in attempts)


def has_wrong_spread(attempts: Attempts) -> bool:
    return all(samples_and_selects(*pair) == Fault("spread_not_sigma") for pair in attempts)


def climbs(attempts: Attempts) -> bool:
    for case, run in attempts:
        last = trials(case.problem, run)[1][-FIRST_TRIALS:]
        if not len(last) or (last < 10 * case.problem.f(case.problem.x0)).any():
            return False
    return True


def simple_strategy(
    f: Objective, x0: Vector, sigma: float, rng: np.random.Generator, *, learns: float
) -> list[Vector]:
    """One deviation an axis, which `learns` at that rate, and no correlation between the axes."""
    n, (population, w, mu_eff, c, damping, *_, chi) = x0.size, default_strategy(x0.size)
    means, deviations, path = [x0], np.ones(n), np.zeros(n)
    while len(means) < 150 and sigma > 1e-5:
        z = rng.standard_normal((population, n))
        z = z[np.argsort([f(x) for x in means[-1] + sigma * deviations * z])[: w.size]]
        means.append(means[-1] + sigma * deviations * (w @ z))
        path = (1 - c) * path + np.sqrt(c * (2 - c) * mu_eff) * (w @ z)
        deviations = deviations * np.sqrt(1 - learns + learns * (w @ z**2 + path**2) / 2)
        sigma *= np.exp(c / damping * (norm(path) / chi - 1))
    return means


def keeps_worst(f: Objective, x0: Vector, sigma: float, rng: np.random.Generator) -> Trace:
    return cma_es(lambda x: -f(x), x0, sigma, rng, max_iter=40)


TASK = Task(
    model=cma_es,
    problems=draw,
    checks=(
        Check("iterates", samples_and_selects, weight=2.5, minor=False),
        Check("target", within_budget, weight=5.5, minor=False),
        checks.solution(),
        STOPPING,
    ),
    mistakes=(
        Mistake("keeps_worst", keeps_worst, recognise=climbs),
        Mistake(
            "wrong_spread",
            given=lambda p: {"sigma": p.sigma**2, "max_iter": 5},
            recognise=has_wrong_spread,
        ),
        Mistake(
            "covariance_not_learnt",
            partial(simple_strategy, learns=0.0),
            recognise=partial(solves, (True, False, False)),
        ),
        Mistake(
            "diagonal_covariance",
            partial(simple_strategy, learns=0.3),
            recognise=partial(solves, (True, True, False)),
        ),
    ),
    seconds=20,
)
