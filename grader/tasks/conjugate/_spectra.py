"""What the methods that build conjugate directions from residuals have in common."""

import numpy as np

from ....reference.arguments import Vector
from ...authoring import Check, Fault, Problem, Setting, checks


def spectra(setting: Setting, long_run: int) -> list[Vector]:
    """n steps; as few as there are distinct eigenvalues; and a long run that ends on tol.

    The eigenvalues are evenly spread and κ is small: with an outlier, rounding undoes conjugacy,
    and two right programs part ways.
    """
    return [
        np.linspace(1, setting.uniform(12, 18), setting.dimension(6)),
        np.resize([1.3, setting.uniform(3, 4), 7, 12], setting.dimension(9)),
        np.linspace(1, setting.uniform(14, 18), setting.dimension(long_run)),
    ]


def conjugacy() -> Check:
    """On the problems that have an A, each step is conjugate to the one before."""

    def rule(problem: Problem, x: Vector, k: int) -> Fault | None:
        A = problem.get("A")
        if A is None or k < 2:
            return None
        p, q = np.diff(x[k - 2 : k + 1], axis=0)
        are_conjugate = abs(p @ A @ q) <= 1e-4 * np.sqrt((p @ A @ p) * (q @ A @ q))
        return None if are_conjugate else Fault("not_conjugate")

    return checks.invariant("conjugacy", rule)


LINEAR_CHECKS = (
    checks.iterates(),
    conjugacy(),
    checks.order(slack=1),
    checks.solution(),
    checks.stopping(),
)
