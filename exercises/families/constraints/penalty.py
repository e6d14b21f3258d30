"""The quadratic penalty in closed form: its path, its multiplier, its conditioning, its rival."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from ....reference.derivatives import central_gradient, central_hessian
from ...authoring import (
    Draw,
    Family,
    Figure,
    Question,
    agree,
    column,
    function,
    holds,
    need,
    numeric,
    same_function,
)
from .._quadratics import X
from ._tilted import NORMALS, Tilted, draw_tilted, verify_tilted

EPSILON = sp.Symbol("varepsilon")


@dataclass(frozen=True)
class Idle:
    """A second constraint nᵀu ≤ bound, slack at the solution."""

    n: sp.Matrix
    bound: sp.Integer
    at_solution: sp.Integer
    at_free: sp.Rational
    along_path: sp.Expr
    last: sp.Rational | None  # the largest ε at which the path satisfies it


@dataclass(frozen=True)
class Solved:
    kind: str  # "equality", or the place of the active inequality: "first" or "second"
    main: Tilted
    idle: Idle | None
    solution: sp.Matrix
    multiplier: sp.Integer
    multipliers: sp.Matrix | None
    estimate: sp.Expr
    path: sp.Matrix
    drift: sp.Rational  # u(ε) − u* ~ drift·εw
    trace: sp.Expr
    determinant: sp.Expr
    blow_up: sp.Rational  # the limit of εκ
    exact_weights: sp.Interval


def homography(start: sp.Rational, end: sp.Rational, slope: sp.Rational) -> sp.Expr:
    """(start·slope + end·ε)/(slope + ε), with whole coefficients."""
    if start == end:
        return start
    scale = sp.ilcm((start * slope).q, end.q, slope.q)
    return (scale * start * slope + scale * end * EPSILON) / (scale * slope + scale * EPSILON)


def draw_idle(random: Draw, main: Tilted, solution: sp.Matrix) -> Idle:
    n = column(*random.choice([(1, 0), (0, 1), *NORMALS]))
    rise = n.dot(main.objective.solution - solution)
    n, rise = (n, rise) if rise > 0 else (-n, -rise)
    # Only at level 3 does the free minimiser break this constraint too.
    slacks = [k for k in range(1, 6) if (k < rise if random.level == 3 else k > rise)]
    need(slacks and rise and n[0] * main.n[1] != n[1] * main.n[0])
    start = -sp.Integer(random.choice(slacks))
    end = start + rise
    last = -start * main.slope / end if end > 0 else None
    return Idle(n, n.dot(solution) - start, start, end, homography(start, end, main.slope), last)


def draw(random: Draw) -> Solved:
    kind = random.choice(("equality", "first", "second")[: random.by_level(2, 3, 2)])
    solution = random.vector(2, -3, 3)
    multiplier = random.nonzero(3) if kind == "equality" else random.integer(1, 3)
    main = draw_tilted(random, solution, multiplier)
    A, free, slope = main.objective.A, main.objective.solution, main.slope
    need(all(main.w) and slope <= 10 and all(t.q <= 3 for t in free))
    determinant, length = A[0, 0] * A[1, 1] - A[0, 1] ** 2, main.n.dot(main.n)
    pair = column(0, multiplier) if kind == "second" else column(multiplier, 0)
    return Solved(
        kind=kind,
        main=main,
        idle=draw_idle(random, main, solution) if random.level > 1 else None,
        solution=solution,
        multiplier=multiplier,
        multipliers=pair if random.level > 1 else None,
        estimate=homography(multiplier, sp.S.Zero, slope),
        path=column(*(homography(*ends, slope) for ends in zip(solution, free, strict=True))),
        drift=multiplier / slope,
        trace=A.trace() + length / EPSILON,
        determinant=determinant + determinant * slope / EPSILON,
        blow_up=length**2 / (determinant * slope),
        exact_weights=sp.Interval(abs(multiplier), sp.oo),
    )


def violations(s: Solved, u: Any) -> Any:
    c = numeric(s.main.n) @ u - float(s.main.bound)
    idle = numeric(s.idle.n) @ u - float(s.idle.bound) if s.idle else 0
    return np.array([c if s.kind == "equality" else max(c, 0), max(idle, 0)])


def verify(s: Solved) -> None:
    A, b = verify_tilted(s.main)
    n, path = numeric(s.main.n), function(s.path, EPSILON)
    saddle = np.block([[A, n[:, None]], [n, 0]])
    *solution, multiplier = np.linalg.solve(saddle, [*b, float(s.main.bound)])
    agree((*s.solution, s.multiplier), (*solution, multiplier))
    holds(multiplier > 0 or s.kind == "equality")
    last = float(s.idle.last) if s.idle and s.idle.last else 30.0
    for epsilon in (last / 7, last / 2):

        def penalised(u: Any, epsilon: float = epsilon) -> Any:
            return u @ A @ u / 2 - b @ u + (violations(s, u) ** 2).sum() / (2 * epsilon)

        u = path(epsilon)
        agree(central_gradient(penalised, u, 1e-3), 0, 1e-6)
        agree(function(s.estimate, EPSILON)(epsilon), violations(s, u)[0] / epsilon)
        H = central_hessian(penalised, u, 1e-3)
        shown = function(column(s.trace, s.determinant), EPSILON)(epsilon)
        agree(shown, (np.trace(H), np.linalg.det(H)), 1e-4)
    agree(s.drift * s.main.w, (path(1e-7) - solution) / 1e-7, 1e-4)
    agree(s.blow_up, 1e-7 * np.linalg.cond(A + 1e7 * np.outer(n, n)), 1e-4)
    if s.idle:
        g = function(s.idle.n.dot(column(*X)) - s.idle.bound, X)
        free = np.linalg.solve(A, b)
        agree((s.idle.at_solution, s.idle.at_free), (g(solution), g(free)))
        same_function(s.idle.along_path, EPSILON, lambda epsilon: g(path(epsilon)))
        holds(g(solution) < 0 and (abs(g(path(last))) < 1e-9 if s.idle.last else g(free) < 0))
        agree(s.multipliers, (0, multiplier) if s.kind == "second" else (multiplier, 0))
    # At the least exact weight, the slope of f + r·violation towards the free minimiser is zero.
    towards = 1e-3 * (np.linalg.solve(A, b) - solution)
    fall = (b - A @ solution) @ towards
    agree(s.exact_weights, (fall / np.abs(violations(s, solution + towards)).sum(), np.inf))


def approach(s: Solved) -> Figure:
    f, free = function(s.main.objective.f, X), s.main.objective.solution
    figure = Figure.around([free, s.solution], 2)
    lines: list[Tilted | Idle] = [s.main, s.idle] if s.idle else [s.main]
    if s.kind == "equality":
        figure.line(s.main.n, s.main.bound)
        lines = lines[1:]
    if lines:
        figure.polyhedron([line.n for line in lines], [line.bound for line in lines])
    figure.level_sets(f, [f(numeric(s.solution))]).dot(free, r"\bar{u}").dot(s.solution, "u^*")
    if s.idle and s.idle.last:
        end = function(s.path, EPSILON)(float(s.idle.last))
        return figure.path([end, s.solution]).dot(end, r"u(\varepsilon_0)")
    return figure.path([free, s.solution])


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("solve", 2, answers=("solution", "multiplier"), levels=(1,)),
        Question("solve", 2, answers=("solution", "multipliers"), levels=(2, 3)),
        Question("exists", 1.5),
        Question("path", 2.5, answers=("path",), levels=(1, 2)),
        Question("path", 3, answers=("path", "idle.last"), levels=(3,)),
        Question("limit", 1.5),
        Question("conditioning", 2, answers=("blow_up",), levels=(2, 3)),
        Question("exact", 2, answers=("exact_weights",), levels=(3,)),
    ),
    minutes=(25, 40, 55),
    figures={"approach": approach},
)
