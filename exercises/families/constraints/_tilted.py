"""A convex quadratic of the plane, and how its minimiser moves when a linear term is added."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from ...authoring import Draw, agree, column, holds, matrix, numeric
from .._quadratics import Quadratic, quadratic_with, verify_quadratic

SEPARATE = [(p, 0, r) for p in (1, 2, 4) for r in (1, 2, 4)]
COUPLED = [
    (p, q, r)
    for p in range(1, 6)
    for q in (-2, -1, 1, 2)
    for r in range(1, 6)
    if 0 < p * r - q * q <= 4
]
NORMALS = [(1, 1), (1, -1), (1, 2), (1, -2), (2, 1), (2, -1)]


@dataclass(frozen=True)
class Tilted:
    """With c(u) = nᵀu − bound, f + tc is least at ū − tw, where c equals excess − t·slope."""

    objective: Quadratic  # its `solution` is ū
    n: sp.Matrix
    bound: sp.Integer
    w: sp.Matrix
    excess: sp.Rational
    slope: sp.Rational


def draw_tilted(random: Draw, boundary_point: sp.Matrix, t: sp.Integer) -> Tilted:
    """A quadratic f and a line c = 0 through the point, at which f + tc is least."""
    p, q, r = random.choice(SEPARATE if random.level == 1 else COUPLED)
    n = random.sign() * column(*random.choice(NORMALS))
    w = column(r * n[0] - q * n[1], p * n[1] - q * n[0]) / (p * r - q * q)
    objective = quadratic_with(matrix((p, q), (q, r)), boundary_point + t * w)
    return Tilted(objective, n, n.dot(boundary_point), w, t * n.dot(w), n.dot(w))


def verify_tilted(s: Tilted) -> tuple[Any, Any]:
    """The Hessian and the linear coefficients b, in floating point."""
    A, b, free = verify_quadratic(s.objective)
    n = numeric(s.n)
    holds(np.linalg.eigvalsh(A) > 0)
    moved = np.linalg.solve(A, b - n)
    agree(s.w, free - moved)
    agree((s.excess, s.slope), (n @ free - float(s.bound), n @ (free - moved)))
    return A, b
