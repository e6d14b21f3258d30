"""Preconditioned gradient descent on a badly scaled quadratic, seen as a change of variables."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import numpy as np
import sympy as sp

from ....reference.descent import gradient_fixed
from ...authoring import (
    Draw,
    Family,
    Figure,
    Question,
    agree,
    function,
    holds,
    matrix,
    need,
    numeric,
    same_function,
)
from .._quadratics import (
    MATRICES,
    Spectrum,
    X,
    close_up,
    contraction,
    polynomial_of,
    spectrum_of,
    verify_spectrum,
)


class Winner(Enum):
    GIVEN = auto()
    JACOBI = auto()


@dataclass(frozen=True)
class Jacobi:
    squared_rate: sp.Rational
    squared_rival: sp.Rational
    winner: Winner


@dataclass(frozen=True)
class Solved:
    f: sp.Expr
    A: sp.Matrix
    b: sp.Matrix
    least_kappa: sp.Rational
    least_rate: sp.Rational
    P: sp.Matrix
    L: sp.Matrix
    L_inverse: sp.Matrix
    half_product: sp.Matrix  # L⁻¹A
    B: sp.Matrix
    spectrum: Spectrum
    u0: sp.Matrix
    g0: sp.Matrix
    d0: sp.Matrix
    u1: sp.Matrix
    rho: sp.Rational
    rho_converges: bool
    jacobi: Jacobi | None


def draw(random: Draw) -> Solved:
    # With a constant diagonal in B and a diagonal L, P is a multiple of Jacobi's preconditioner.
    coupled = [(a, b, c) for a, b, c in MATRICES if b and max(a, c) <= 7]
    p, q, r = random.choice([(a, b, c) for a, b, c in coupled if random.level > 1 or a == c])
    first, last = random.choice(range(1, 6)), random.choice(range(1, 6))
    shear = random.choice((-3, -2, -1, 1, 2, 3)) if random.level > 1 else 0
    lower = np.array([[first, 0], [shear, last]])
    factor = lower.T if random.level == 2 and random.choice((True, False)) else lower
    whole = factor @ [[p, q], [q, r]] @ factor.T
    small, large = sorted(whole.diagonal().tolist())
    need(large <= 100 and large >= 4 * small and whole[0, 1])
    B = matrix((p, q), (q, r))
    spectrum, least_kappa = spectrum_of(B), sp.Rational(large, small)
    need(least_kappa >= 3 * spectrum.kappa / 2)

    A, L = matrix(*whole.tolist()), matrix(*factor.tolist())
    P, u0, d0 = L @ L.T, random.vector(2, -1, 1), random.vector(2, -3, 3)
    g0 = -P @ d0
    need(all(d0) and g0[0] * d0[1] != g0[1] * d0[0])
    b, rho = A @ u0 - g0, random.fraction("1/10 1/8 1/6 1/5 1/4 1/3 2/5 1/2 2/3 1")
    need(max(map(abs, b)) <= 120 and rho != spectrum.best_step)
    ours, theirs = spectrum.best_rate**2, A[0, 1] ** 2 / (small * large)
    need(random.level < 3 or ours != theirs)
    jacobi = Jacobi(theirs, ours, Winner.GIVEN if ours < theirs else Winner.JACOBI)
    return Solved(
        f=polynomial_of(A, b),
        A=A,
        b=b,
        least_kappa=least_kappa,
        least_rate=(least_kappa - 1) / (least_kappa + 1),
        P=P,
        L=L,
        L_inverse=matrix((last, -L[0, 1]), (-L[1, 0], first)) / (first * last),
        half_product=B @ L.T,
        B=B,
        spectrum=spectrum,
        u0=u0,
        g0=g0,
        d0=d0,
        u1=u0 + spectrum.best_step * d0,
        rho=rho,
        rho_converges=bool(rho < spectrum.longest_step),
        jacobi=jacobi if random.level == 3 else None,
    )


def best_rate(A: Any) -> float:
    m, M = np.sort(np.linalg.eigvals(A).real)
    return contraction(A, 2 / (m + M))


def run(s: Solved, P: Any, steps: int) -> Any:
    """The iterates with the best fixed step for this preconditioner."""
    A, b = np.linalg.solve(P, numeric(s.A)), np.linalg.solve(P, numeric(s.b))
    step = 2 / np.trace(A)
    return gradient_fixed(lambda u: A @ u - b, numeric(s.u0), step, tol=0, max_iter=steps).iterates


def verify(s: Solved) -> None:
    A, P, L = numeric((s.A, s.P, s.L))
    b, u0 = numeric((s.b, s.u0))
    same_function(s.f, X, lambda u: u @ A @ u / 2 - b @ u)
    diagonal = np.diag(np.diag(A))
    agree((s.least_kappa, s.least_rate), (np.linalg.cond(diagonal), best_rate(diagonal)))
    holds(np.linalg.eigvalsh(A)[0] > 0 and s.spectrum.best_rate < s.least_rate <= best_rate(A))
    agree((s.P, s.L_inverse, s.half_product), (L @ L.T, np.linalg.inv(L), np.linalg.solve(L, A)))
    agree(L @ numeric(s.B) @ L.T, A)
    preconditioned = np.linalg.solve(P, A)
    verify_spectrum(s.spectrum, preconditioned)
    agree((s.g0, s.d0, s.u1), (A @ u0 - b, np.linalg.solve(P, b - A @ u0), run(s, P, 1)[1]))
    before, after = np.linalg.norm((numeric((s.u0, s.u1)) - np.linalg.solve(A, b)) @ L, axis=1)
    agree(s.spectrum.best_rate, after / before)
    holds(0 < s.rho <= 1 and s.rho_converges == (contraction(preconditioned, s.rho) < 1 - 1e-9))
    if s.jacobi:
        agree(s.L, np.linalg.cholesky(P))
        theirs, ours = best_rate(np.linalg.solve(diagonal, A)), best_rate(preconditioned)
        agree((s.jacobi.squared_rate, s.jacobi.squared_rival), (theirs**2, ours**2))
        holds((s.jacobi.winner is Winner.GIVEN) == (ours < theirs))


def paths(s: Solved) -> Figure:
    f, solution = function(s.f, X), np.linalg.solve(numeric(s.A), numeric(s.b))
    plain, preconditioned = run(s, np.eye(2), 4), run(s, numeric(s.P), 4)
    figure = close_up([*plain, *preconditioned, solution])
    figure.level_sets(f, [f(u) for u in preconditioned[:2]]).path(plain, "dashed")
    return figure.path(preconditioned).dot(s.u0, "u_0").dot(s.u1, "u_1").dot(solution, "u^*")


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("scaling", 2, answers=("least_kappa",)),
        Question("direction", 1.5, answers=("d0",)),
        Question("variables", 2.5, answers=("B",)),
        Question("rate", 2, answers=("spectrum.best_step", "spectrum.best_rate", "rho_converges")),
        Question("error", 1.5, answers=("u1",), levels=(2, 3)),
        Question("jacobi", 2, answers=("jacobi.squared_rate", "jacobi.winner"), levels=(3,)),
    ),
    minutes=(30, 40, 50),
    figures={"paths": paths},
)
