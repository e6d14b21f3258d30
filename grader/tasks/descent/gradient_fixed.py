import numpy as np

from ....reference import gradient_fixed, problems
from ....reference.arguments import Field, Point
from ....reference.driver import Steps, method
from ....reference.linalg import norm
from ....reference.trace import State
from ...authoring import Mistake, Problem, Run, Setting, Task, checks


def draw(setting: Setting) -> list[Problem]:
    # Where the teacher fixes the step, the curvature is drawn to suit it.
    M = 1.3 / setting.fixed["step"] if "step" in setting.fixed else setting.uniform(4, 9)
    bowl = problems.quadratic(np.linspace(M / 4, M, setting.dimension(4)), setting.rng)
    curved = problems.logistic(setting.dimension(3), setting.rng, ridge=M / 4)
    return [
        Problem(bowl, step=setting.uniform(1.2, 1.4) / bowl.L, max_iter=200),
        Problem(curved, step=setting.uniform(0.6, 0.8) / curved.L, max_iter=200),
    ]


@method()
def stale_gradient(grad: Field, x0: Point, step: float) -> Steps:
    x, g = x0, grad(x0)
    while True:
        yield State(x, residual=norm(g))
        x = x - step * g


@method()
def previous_gradient(grad: Field, x0: Point, step: float) -> Steps:
    x, g = x0, grad(x0)
    while True:
        yield State(x, residual=norm(g))
        x, g = x - step * g, grad(x)


@method()
def normalised_gradient(grad: Field, x0: Point, step: float) -> Steps:
    x = x0
    while True:
        g = grad(x)
        yield State(x, residual=norm(g))
        x = x - step * g / norm(g)


@method()
def summable_steps(grad: Field, x0: Point, step: float) -> Steps:
    x = x0
    while True:
        g = grad(x)
        yield State(x, residual=norm(g))
        x, step = x - step * g, step / 2


@method()
def stale_test(grad: Field, x0: Point, step: float) -> Steps:
    x, residual = x0, norm(grad(x0))
    while True:
        yield State(x, residual)
        x = x - step * grad(x)


def step_taken(problem: Problem, run: Run) -> dict[str, float]:
    return {"step": norm(run.iterates[1] - problem.x0) / norm(problem.grad(problem.x0))}


TASK = Task(
    model=gradient_fixed,
    problems=draw,
    checks=(checks.iterates(), checks.order(), checks.solution(), checks.stopping()),
    mistakes=(
        Mistake("uphill", given=lambda p: {"grad": lambda x: -p.grad(x)}),
        Mistake("step_overwritten", given=lambda p: {"step": 0.01}, fit=step_taken),
        Mistake("stale_gradient", stale_gradient),
        Mistake("previous_gradient", previous_gradient),
        Mistake("normalised_gradient", normalised_gradient),
        Mistake("summable_steps", summable_steps),
        Mistake("stale_test", stale_test),
    ),
)
