from collections.abc import Callable

import numpy as np

from ....reference import preconditioned_cg, problems
from ....reference.arguments import Field, Matrix, Vector
from ....reference.driver import Steps, method
from ....reference.linalg import norm
from ....reference.trace import State
from ...authoring import DIRECT_SOLVES, Mistake, Problem, Setting, Task
from ...task import Model
from ._spectra import LINEAR_CHECKS, spectra

Product = Callable[[Vector, Vector], float]  # of r and z


def preconditioned(setting: Setting, spectrum: Vector) -> Problem:
    """M is full, and M⁻¹A has this spectrum."""
    source = problems.quadratic(spectrum, setting.rng)
    M = problems.quadratic(np.linspace(0.5, 2, len(spectrum)), setting.rng).A
    L, inverse = np.linalg.cholesky(M), np.linalg.inv(M)
    A = L @ source.A @ L.T
    A = (A + A.T) / 2
    x0, solution = source.x0, source.solution
    return Problem(
        A=A,
        b=A @ solution,
        x0=x0,
        solution=solution,
        solve=lambda r: inverse @ r,
        M=M,
        max_iter=100,
    )


def draw(setting: Setting) -> list[Problem]:
    return [preconditioned(setting, spectrum) for spectrum in spectra(setting, long_run=45)]


def altered(
    in_alpha: Product = np.dot,
    in_beta: Product = np.dot,
    first: Callable[[Vector, Vector], Vector] = lambda r, z: z,
    later: Callable[[Vector, Vector, Vector], Vector] = lambda r, z, beta_p: z + beta_p,
) -> Model:
    @method()
    def steps(A: Matrix, b: Vector, x0: Vector, solve: Field) -> Steps:
        x, r = x0, b - A @ x0
        z = solve(r)
        p = first(r, z)
        while True:
            yield State(x, residual=norm(r))
            Ap, before = A @ p, in_beta(r, z)
            alpha = in_alpha(r, z) / p.dot(Ap)
            x, r = x + alpha * p, r - alpha * Ap
            z = solve(r)
            p = later(r, z, in_beta(r, z) / before * p)

    return steps


TASK = Task(
    model=preconditioned_cg,
    problems=draw,
    checks=LINEAR_CHECKS,
    shortcuts=DIRECT_SOLVES,
    mistakes=(
        Mistake("preconditioner_ignored", given=lambda p: {"solve": lambda r: r}),
        Mistake("alpha_unpreconditioned", altered(in_alpha=lambda r, z: r.dot(r))),
        Mistake("beta_unpreconditioned", altered(in_beta=lambda r, z: r.dot(r))),
        Mistake("first_direction", altered(first=lambda r, z: r)),
        Mistake("direction_from_residual", altered(later=lambda r, z, beta_p: r + beta_p)),
        Mistake("beta_sign", altered(later=lambda r, z, beta_p: z - beta_p)),
    ),
)
