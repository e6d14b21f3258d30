import itertools
import math
from collections.abc import Callable

import numpy as np

from ....reference import subgradient
from ....reference.arguments import Field, Vector
from ....reference.driver import Steps, method
from ....reference.linalg import norm
from ....reference.problems.draws import generic_point, well_conditioned
from ....reference.trace import State
from ...authoring import Case, Check, Fault, Mistake, Problem, Run, Setting, Task, checks
from ...runs import lengths
from ...task import Model

ITERATES = checks.iterates()


def kinked(setting: Setting, n: int, curvature: float, step: float) -> Problem:
    """f = ‖Ce‖₁ + curvature·‖e‖²/2 at e = x − solution. No subgradient on the way is small."""
    C, solution = 2 * well_conditioned(n + 2, n, setting.rng), generic_point(n, setting.rng)
    step = setting.fixed.get("step", step)

    def f(x: Vector) -> float:
        e = x - solution
        return float(np.abs(C @ e).sum() + curvature / step * (e @ e) / 2)

    def subgrad(x: Vector) -> Vector:
        e = x - solution
        return np.asarray(np.sign(C @ e) @ C + curvature / step * e)

    x0 = solution + 3 * step / math.sqrt(n) * generic_point(n, setting.rng)
    return Problem(
        f=f, subgrad=subgrad, x0=x0, solution=solution, step=step, max_iter=60, open_ended=True
    )


def draw(setting: Setting) -> list[Problem]:
    return [
        kinked(setting, setting.dimension(4), 0, setting.uniform(0.6, 0.8)),
        kinked(setting, setting.dimension(3), 0.5, setting.uniform(1.3, 1.7)),
    ]


def ends_on_earlier_point(case: Case, run: Run) -> bool:
    """The answer may be the best point met, which then closes the run a second time."""
    x = run.iterates
    return bool(len(x) > 2 and lengths(x[:-2] - x[-1]).min() <= 1e-12 * case.scale)


def follows(case: Case, run: Run) -> Fault | None:
    x = run.iterates
    if ends_on_earlier_point(case, run):
        run = Run(x[:-1], run.turns[:-1], run.steps - 1, calls=run.calls, told=run.told)
    return ITERATES.test(case, run)


def best_value(case: Case, run: Run) -> Fault | None:
    """The least value is 0. Half the model's run sets the mark: a last point may be missing."""
    f, model = case.problem.f, case.reference.iterates
    enough = max(min(map(f, model[: len(model) // 2 + 1])), 0.1 * f(model[0]))
    if not any(f(x) <= 1.001 * enough for x in run.iterates):
        return Fault("best_value_high")
    if ends_on_earlier_point(case, run) and f(run.x) > 1.001 * enough:
        return Fault("not_the_best", credit=0.5)
    return None


def with_step(factor: Callable[[int, float], float]) -> Model:
    """x ← x − step·factor(k, ‖s‖)·s."""

    @method()
    def steps(subgrad: Field, x0: Vector, step: float) -> Steps:
        x = x0
        for k in itertools.count():
            s = subgrad(x)
            yield State(x, residual=norm(s))
            x = x - step * factor(k, norm(s)) * s

    return steps


TASK = Task(
    model=subgradient,
    problems=draw,
    checks=(
        Check("iterates", follows, 7, minor=False),
        Check("best_value", best_value, 2.5, minor=False),
        checks.stopping(),
    ),
    mistakes=(
        Mistake("not_normalised", with_step(lambda k, size: (k + 1) ** -0.5)),
        Mistake("norm_squared", with_step(lambda k, size: (k + 1) ** -0.5 / size**2)),
        Mistake("constant_step", with_step(lambda k, size: 1 / size)),
        Mistake("root_forgotten", with_step(lambda k, size: 1 / (k + 1) / size)),
        Mistake("summable_steps", with_step(lambda k, size: (k + 1) ** -2 / size)),
        Mistake("counts_from_one", with_step(lambda k, size: (k + 2) ** -0.5 / size)),
    ),
)
