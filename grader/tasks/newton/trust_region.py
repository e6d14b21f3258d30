"""Thresholds and factors differ between textbooks: only what they all imply is checked."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

from ....reference import newton, trust_region
from ....reference.arguments import Field, Matrix, MatrixFunction, Objective, Point, Vector
from ....reference.driver import Steps, method
from ....reference.linalg import norm, solve
from ....reference.trace import State
from ....reference.trust_regions import dogleg_step, exact_model_step, next_radius
from ...authoring import SCALAR_SEARCHES, Case, Check, Fault, Mistake, Problem, Run, Setting, Task
from ...authoring import checks as usual
from ._landscapes import hyperbola, ridges

ModelStep = Callable[[Matrix, Vector, float], Vector]
Attempts = Sequence[tuple[Case, Run]]

ALIKE = 1e-3
MOST_GROWTH = 12  # of the radius, in one step
DOWN_TO = 1e-4
GUARDED = 1e-8  # a decrease so small that a guard added to the denominator may distort ρ
GOOD, EXCELLENT = 0.6, 0.96  # ratios that every rule accepts, and that every rule rewards


def bowl(setting: Setting, n: int, far: float, units: float) -> Problem:
    """Strongly convex, so that the dogleg path exists everywhere. The radius is `units` long."""
    radius = setting.fixed.get("radius") or units * setting.uniform(0.2, 0.3)
    curvatures = np.geomspace(2, 40, setting.dimension(n))
    source = ridges(setting, hyperbola(0.02), curvatures, far, unit=radius / units)
    return Problem(source, radius=radius, max_iter=300)


def short_of_cauchy(setting: Setting) -> Problem:
    """The first step all but reaches the Cauchy point, where the quadratic term weighs most.

    Its ρ is just excellent, so that a predicted decrease too large leaves the radius as it is.
    """
    radius = setting.fixed.get("radius") or setting.uniform(0.2, 0.3)
    curvatures = np.geomspace(0.1, 2, setting.dimension(2))
    p = ridges(setting, hyperbola(0.02), curvatures, far=1, unit=15 * radius)
    axes = np.linalg.eigh(p.hess(p.solution))[1]
    starts = (p.solution + radius * (4 * axes[:, 0] + s * axes[:, -1]) for s in (0.9, -0.9))

    def first_ratio(x: Vector) -> float:
        return ratio(p, x, dogleg_step(p.hess(x), p.grad(x), radius))

    return Problem(p, x0=min(starts, key=first_ratio), radius=radius, max_iter=300)


def draw(setting: Setting) -> list[Problem]:
    """A radius too small, one too large, and two that cut the path of an accurate model."""
    p = bowl(setting, 4, far=1, units=0.03)
    gentle = solve(p.hess(p.solution), p.x0 - p.solution)
    return [
        bowl(setting, 3, far=2, units=0.15),
        bowl(setting, 2, far=4, units=40),
        Problem(p, x0=p.solution + 2.7 * p.radius / norm(gentle) * gentle),
        short_of_cauchy(setting),
    ]


def ratio(problem: Problem, x: Vector, d: Vector) -> float:
    predicted = -(problem.grad(x) @ d + d @ problem.hess(x) @ d / 2)
    return float((problem.f(x) - problem.f(x + d)) / predicted)


def is_step_of(model_step: ModelStep, problem: Problem, x: Vector, d: Vector) -> bool:
    """Whatever the radius was, a ball of the step's own length gives the same step."""
    return norm(model_step(problem.hess(x), problem.grad(x), norm(d)) - d) <= ALIKE * norm(d)


def newton_step(H: Matrix, g: Vector, radius: float) -> Vector:
    return solve(H, -g)


def cauchy_step(H: Matrix, g: Vector, radius: float) -> Vector:
    return -min(float(g @ g / (g @ H @ g)), radius / norm(g)) * g


def clipped_newton(H: Matrix, g: Vector, radius: float) -> Vector:
    d = solve(H, -g)
    return min(1, radius / norm(d)) * d


def is_trusted(problem: Problem, x: Vector, radii: Sequence[float]) -> bool:
    """Whether the model foretells the decrease well, for each of these radii."""
    H, g = problem.hess(x), problem.grad(x)
    steps = (step(H, g, radius) for radius in radii for step in (dogleg_step, exact_model_step))
    return all(ratio(problem, x, d) > GOOD for d in steps)


def slack(problem: Problem, x: Vector) -> float:
    """By what share the first step may miss the sphere: an iterative solver is the looser."""
    return 0.15 if is_step_of(exact_model_step, problem, x[0], x[1] - x[0]) else 0.02


def rule(problem: Problem, x: Vector, k: int) -> Fault | None:
    here, d = x[k - 1], x[k] - x[k - 1]
    if k == 1 and norm(d) > (1 + slack(problem, x)) * problem.radius:
        return Fault("outside_ball")
    if k == 2 and norm(d) > MOST_GROWTH * problem.radius:
        return Fault("radius_jumps")
    if not any(is_step_of(step, problem, here, d) for step in (dogleg_step, exact_model_step)):
        return Fault("off_dogleg")
    if not problem.f(x[k]) < problem.f(here):
        return Fault("rises")
    if is_step_of(newton_step, problem, here, d):
        return None
    if norm(d - cauchy_step(problem.hess(here), problem.grad(here), np.inf)) <= 1e-9 * norm(d):
        return Fault("stops_at_cauchy")
    if k > 1 and has_shrunk_without_cause(problem, *x[k - 2 : k + 1]):
        return Fault("radius_shrinks")
    # Later on, the radius may have met a ceiling of the student's.
    return radius_fault(problem, x, k) if k <= 2 else None


def has_shrunk_without_cause(problem: Problem, before: Vector, here: Vector, after: Vector) -> bool:
    """A ball held back a step to less than the excellent one before, though no trial could fail."""
    # Beyond the first radius, the student's may have met a ceiling.
    least, length = min(norm(here - before), problem.radius), norm(after - here)
    if length > least / 2 or ratio(problem, before, here - before) < EXCELLENT:
        return False
    if problem.f(here) - problem.f(after) < GUARDED:
        return False
    longest = norm(newton_step(problem.hess(here), problem.grad(here), np.inf))
    return is_trusted(problem, here, list(np.geomspace(length, longest, 8)))


def radius_fault(problem: Problem, x: Vector, k: int) -> Fault | None:
    """A ball held back step 1 or 2: was it smaller than any rule would have it?"""
    radius, first = problem.radius, x[1] - x[0]
    if norm(first) < (1 - slack(problem, x)) * radius:
        return Fault("inside_ball") if k == 1 and is_trusted(problem, x[0], [radius]) else None
    if k == 1 or is_step_of(newton_step, problem, x[0], first):
        return None
    has_grown = norm(x[2] - x[1]) > (1 + ALIKE) * norm(first)
    if has_grown or ratio(problem, x[0], first) < EXCELLENT:
        return None
    return Fault("radius_not_grown") if is_trusted(problem, x[1], [radius, 4 * radius]) else None


def ends_as_newton(case: Case, run: Run) -> Fault | None:
    """Order 2 comes from whole Newton steps, once the ball no longer holds them back."""
    x = run.iterates[-4:]
    pairs = zip(x, np.diff(x, axis=0), strict=False)
    if usual.reached(case, run) and any(is_step_of(newton_step, case.problem, *p) for p in pairs):
        return None
    return Fault("no_newton_steps")


@method()
def mistaken(
    f: Objective,
    grad: Field,
    hess: MatrixFunction,
    x0: Point,
    radius: float,
    *,
    model_step: ModelStep,
    slip: str,
) -> Steps:
    x = x0
    while True:
        g, H = grad(x), hess(x)
        yield State(x, residual=norm(g))
        d = model_step(H, g, radius)
        rho = float((f(x) - f(x + d)) / -(g @ d + d @ H @ d / 2))
        widest = radius if slip == "never_grows" else np.inf
        radius = min(next_radius(radius, rho, norm(d)), widest)
        x = x + d if rho > 0.1 or slip == "always_accepts" else x


def steps_of(attempts: Attempts) -> Iterator[tuple[Problem, Vector, Vector]]:
    for case, run in attempts:
        x = run.iterates[:8]
        for here, d, error in zip(x, np.diff(x, axis=0), case.errors(x), strict=False):
            if error > DOWN_TO * case.scale:
                yield case.problem, here, d


def clips_newton(attempts: Attempts) -> bool:
    steps = list(steps_of(attempts))
    is_new = not all(is_step_of(dogleg_step, *step) for step in steps)
    return is_new and all(is_step_of(clipped_newton, *step) for step in steps)


STEPS = usual.steps_obey(rule, DOWN_TO)


def fails_only_by(key: str, attempts: Attempts) -> bool:
    return {fault.key for pair in attempts if (fault := STEPS.test(*pair))} == {key}


def briefly(problem: Problem) -> dict[str, int]:
    return {"max_iter": 15}


def mistake(
    slip: str, recognise: Callable[[Attempts], bool], model_step: ModelStep = dogleg_step
) -> Mistake:
    model = partial(mistaken, model_step=model_step, slip=slip)
    return Mistake(slip, model, briefly, recognise=recognise)


TASK = Task(
    model=trust_region,
    problems=draw,
    checks=(
        STEPS,
        Check("order", ends_as_newton, weight=1.5, minor=False),
        usual.solution(),
        usual.descent(),
        # Refused trials may count against max_iter, and leave no iterate.
        usual.stopping(slack=12),
    ),
    mistakes=(
        Mistake("radius_ignored", newton, briefly),
        mistake("cauchy_only", partial(fails_only_by, "stops_at_cauchy"), cauchy_step),
        mistake("clipped_newton", clips_newton, clipped_newton),
        mistake("never_grows", partial(fails_only_by, "radius_not_grown")),
        mistake("always_accepts", partial(fails_only_by, "rises")),
    ),
    may_use=SCALAR_SEARCHES,
)
