from collections.abc import Callable

from ....reference import conjugate_gradient, problems
from ....reference.arguments import Matrix, Vector
from ....reference.driver import Steps, method
from ....reference.linalg import norm
from ....reference.trace import State
from ...authoring import DIRECT_SOLVES, Mistake, Problem, Setting, Task
from ...task import Model
from ._spectra import LINEAR_CHECKS, spectra


def draw(setting: Setting) -> list[Problem]:
    return [
        Problem(problems.quadratic(spectrum, setting.rng), max_iter=100)
        for spectrum in spectra(setting, long_run=60)
    ]


def with_beta(beta: Callable[[Vector, Vector], float], sign: int = 1) -> Model:
    @method()
    def steps(A: Matrix, b: Vector, x0: Vector) -> Steps:
        x, r = x0, sign * (b - A @ x0)
        p = r
        while True:
            yield State(x, residual=norm(r))
            alpha = (r @ r) / (p @ A @ p)
            x, r, before = x + alpha * p, r - alpha * A @ p, r
            p = r + beta(r, before) * p

    return steps


def ratio(new: Vector, old: Vector) -> float:
    return float(new @ new / (old @ old))


def one_step_short(A: Matrix, b: Vector, x0: Vector, tol: float, max_iter: int) -> object:
    return conjugate_gradient(A, b, x0, tol, min(max_iter, len(b) - 1))


TASK = Task(
    model=conjugate_gradient,
    problems=draw,
    checks=LINEAR_CHECKS,
    shortcuts=DIRECT_SOLVES,
    mistakes=(
        Mistake("beta_sign", with_beta(lambda new, old: -ratio(new, old))),
        Mistake("steepest_descent", with_beta(lambda new, old: 0.0)),
        Mistake("beta_not_squared", with_beta(lambda new, old: norm(new) / norm(old))),
        Mistake("beta_inverted", with_beta(lambda new, old: ratio(old, new))),
        Mistake("residual_overwritten", with_beta(lambda new, old: 1.0)),
        Mistake("residual_sign", with_beta(ratio, sign=-1)),
        Mistake("start_ignored", given=lambda p: {"b": p.b + p.A @ p.x0}),
        Mistake("one_step_short", one_step_short),
        Mistake("squared_test", given=lambda p: {"tol": p.tol**0.5}),
    ),
)
