"""Quadratic functions and 2 × 2 spectra, as the families of this chapter draw and check them."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from ..authoring import Figure, agree, column, holds, numeric, same_function

X = sp.symbols("x y")

# Every positive definite integer matrix with small entries and two different whole eigenvalues.
MATRICES = [
    (a, b, c)
    for a in range(1, 10)
    for c in range(1, 10)
    for b in range(-4, 5)
    if a * c > b * b and (gap := ((a - c) ** 2 + 4 * b * b) ** 0.5) and gap.is_integer()
]


def matrices_for(level: int) -> list[tuple[int, int, int]]:
    """Level 1 has separate variables; level 3, eigenvectors that symmetry does not give away."""
    if level == 1:
        return [(a, b, c) for a, b, c in MATRICES if not b]
    return [(a, b, c) for a, b, c in MATRICES if b and (level == 2 or a != c)]


@dataclass(frozen=True)
class Quadratic:
    """f(u) = ½ uᵀAu − bᵀu on the plane, and its one critical point."""

    f: sp.Expr
    A: sp.Matrix
    b: sp.Matrix
    solution: sp.Matrix


@dataclass(frozen=True)
class Spectrum:
    """The eigenvalues of a positive definite matrix, and the best fixed step with its rate."""

    trace: sp.Rational
    determinant: sp.Rational
    m: sp.Rational
    M: sp.Rational
    kappa: sp.Rational
    longest_step: sp.Rational
    best_step: sp.Rational
    best_rate: sp.Rational


def polynomial_of(A: sp.Matrix, b: sp.Matrix) -> sp.Expr:
    x, y = X
    return A[0, 0] * x**2 / 2 + A[0, 1] * x * y + A[1, 1] * y**2 / 2 - b[0] * x - b[1] * y


def quadratic_with(A: sp.Matrix, solution: sp.Matrix) -> Quadratic:
    b = A @ solution
    return Quadratic(polynomial_of(A, b), A, b, solution)


def verify_quadratic(q: Quadratic) -> tuple[Any, Any, Any]:
    """A, b and the critical point, in floating point."""
    A, b = numeric(q.A), numeric(q.b)
    agree(A, A.T)
    same_function(q.f, X, lambda u: u @ A @ u / 2 - b @ u)
    solution = np.linalg.solve(A, b)
    agree(q.solution, solution)
    return A, b, solution


def spectrum_of(A: sp.Matrix) -> Spectrum:
    trace, determinant = A.trace(), A[0, 0] * A[1, 1] - A[0, 1] ** 2
    m = (trace - sp.sqrt(trace**2 - 4 * determinant)) / 2
    M = trace - m
    return Spectrum(trace, determinant, m, M, M / m, 2 / M, 2 / trace, (M - m) / trace)


def contraction(A: Any, step: Any) -> float:
    """The spectral radius of I − step·A."""
    return float(np.abs(np.linalg.eigvals(np.eye(len(A)) - float(step) * A)).max())


def verify_spectrum(s: Spectrum, A: Any) -> None:
    m, M = np.sort(np.linalg.eigvals(A).real)
    holds(0 < m < M - 1e-6)
    agree((s.m, s.M, s.trace, s.determinant, s.kappa), (m, M, m + M, m * M, M / m))
    agree((1, s.best_rate), (contraction(A, s.longest_step), contraction(A, s.best_step)))
    holds([contraction(A, float(s.best_step) * t) > float(s.best_rate) for t in (0.999, 1.001)])


def close_up(points: Any, axes: tuple[str, str] = ("x", "y")) -> Figure:
    """A square window on iterates that may be close together, far from the origin."""
    low, high = np.min(points, axis=0), np.max(points, axis=0)
    x, y = (low + high)[:, None] / 2 + 0.75 * (high - low).max() * np.array([-1, 1])
    return Figure(x, y, axes=axes)


def eigenvector(A: sp.Matrix, eigenvalue: sp.Integer) -> sp.Matrix:
    """The shortest one with whole entries, of which the first that is not zero is positive."""
    u, v = (A[0, 1], eigenvalue - A[0, 0]) if A[0, 0] != eigenvalue else (1, 0)
    return column(u, v) / sp.igcd(u, v) * sp.sign(u or v)
