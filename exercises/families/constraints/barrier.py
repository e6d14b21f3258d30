"""The central path of the logarithmic barrier, through the multiplier that parametrises it."""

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
    persist,
    same_function,
)
from .._quadratics import X
from ._tilted import Tilted, draw_tilted, verify_tilted

T, LAMBDA = sp.symbols("t lambda")
HALF, THIRD = sp.Rational(1, 2), sp.Rational(1, 3)


@dataclass(frozen=True)
class Ellipse:
    """g = Σ weightᵢ(uᵢ − centreᵢ)² − level, and a linear f: U(λ) = centre + reach/λ."""

    centre: sp.Matrix
    weights: sp.Matrix
    level: sp.Integer
    reach: sp.Matrix


@dataclass(frozen=True)
class Problem:
    """U(λ) is the critical point of f + λg, and its slack is −g(U(λ))."""

    shape: Tilted | Ellipse
    f: sp.Expr
    g: sp.Expr
    U: sp.Matrix
    slack: sp.Expr
    solution: sp.Matrix
    multiplier: sp.Rational
    equation: tuple[sp.Expr, sp.Expr, sp.Expr]  # λ·slack = t, as a quadratic in λ
    tangent: sp.Matrix  # U′ at the multiplier
    speed: sp.Expr  # λ(t) − λ* ~ speed·t^exponent


@dataclass(frozen=True)
class Solved:
    kind: str  # "ellipse", or for a half-plane "active", "inactive" or "degenerate"
    problem: Problem
    estimate: sp.Expr  # λ(t)
    t: sp.Rational
    estimate_at_t: sp.Rational
    centre: sp.Matrix  # u(t)
    values: tuple[sp.Rational, sp.Rational]  # f at u(t) and at the solution
    gap: sp.Rational
    exponent: sp.Rational
    drift: sp.Matrix
    inverse_exponent: sp.Rational


def on_half_plane(random: Draw, kind: str) -> Problem:
    sign = {"active": 1, "inactive": -1, "degenerate": 0}[kind]
    root = sign * random.integer(1, 2)
    shape = draw_tilted(random, random.vector(2, -2, 2), root)
    free, w, slope, excess = shape.objective.solution, shape.w, shape.slope, shape.excess
    need(slope <= 10 and slope.q <= 2 and all(t.q <= 2 for t in free))
    multiplier = max(root, sp.S.Zero)
    return Problem(
        shape=shape,
        f=shape.objective.f,
        g=shape.n.dot(column(*X)) - shape.bound,
        U=free - LAMBDA * w,
        slack=slope * LAMBDA - excess,
        solution=free - multiplier * w,
        multiplier=multiplier,
        equation=(slope, -excess, -T),
        tangent=-w,
        speed=1 / abs(excess) if excess else 1 / sp.sqrt(slope),
    )


def on_ellipse(random: Draw) -> Problem:
    weights = column(
        *random.choice([(1, 1)] if random.level == 1 else [(1, 2), (2, 1), (1, 3), (3, 1)])
    )
    centre, e = random.vector(2, -2, 2), column(random.nonzero(2), random.nonzero(2))
    multiplier, normal = random.fraction("1/2 1 2"), weights.multiply_elementwise(e)
    level, u = normal.dot(e), column(*X)
    need(level <= 10)
    return Problem(
        shape=Ellipse(centre, weights, level, multiplier * e),
        f=(-2 * multiplier * normal).dot(u),
        g=sum(k * (x - z) ** 2 for k, x, z in zip(weights, X, centre, strict=True)) - level,
        U=centre + multiplier * e / LAMBDA,
        slack=level - level * multiplier**2 / LAMBDA**2,
        solution=centre + e,
        multiplier=multiplier,
        equation=(level, -T, -level * multiplier**2),
        tangent=-e / multiplier,
        speed=1 / (2 * level),
    )


def larger_root(a: sp.Expr, b: sp.Expr, c: sp.Expr) -> sp.Expr:
    """Of aλ² + bλ + c with a > 0, as one fraction in its lowest terms."""
    content, primitive = (b**2 - 4 * a * c).as_content_primitive()
    outside, surd = sp.sqrt(content).as_coeff_Mul()
    top = (outside * sp.sqrt(surd**2 * primitive) - b) / (2 * a)
    if not b:
        return top
    bottom = sp.ilcm(*(term.as_coeff_Mul()[0].q for term in top.args))
    return sp.Mul(sp.Rational(1, bottom), bottom * top, evaluate=False) if bottom > 1 else top


def draw(random: Draw) -> Solved:
    kind = random.choice(
        ("ellipse", "active", "inactive", "degenerate")[: random.by_level(3, 4, 4)]
    )
    return persist(lambda: draw_kind(random, kind))


def draw_kind(random: Draw, kind: str) -> Solved:
    p = on_ellipse(random) if kind == "ellipse" else on_half_plane(random, kind)
    estimate = p.multiplier * random.integer(2, 3) if p.multiplier else random.fraction("1/2 1 2")
    centre, t = p.U.xreplace({LAMBDA: estimate}), estimate * p.slack.xreplace({LAMBDA: estimate})
    need(t <= 30)
    value, least = (p.f.xreplace(dict(zip(X, u, strict=True))) for u in (centre, p.solution))
    return Solved(
        kind=kind,
        problem=p,
        estimate=larger_root(*p.equation),
        t=t,
        estimate_at_t=estimate,
        centre=centre,
        values=(value, least),
        gap=value - least,
        exponent=HALF if kind == "degenerate" else sp.S.One,
        drift=p.speed * p.tangent,
        inverse_exponent={"inactive": sp.S.One, "degenerate": THIRD}.get(kind, HALF),
    )


def verify_problem(p: Problem) -> None:
    f, g, U = function(p.f, X), function(p.g, X), function(p.U, LAMBDA)
    if isinstance(p.shape, Tilted):
        verify_tilted(p.shape)
        holds(p.f == p.shape.objective.f)
        n, bound = numeric(p.shape.n), float(p.shape.bound)
        same_function(p.g, X, lambda u: n @ u - bound)
    else:
        z, weights = numeric(p.shape.centre), numeric(p.shape.weights)
        agree((p.shape.centre, p.shape.reach), (2 * U(2) - U(1), U(1) - z))
        agree(np.diag(2 * weights), central_hessian(g, z, 0.5))
        agree(p.shape.level, -g(z))
    solution, multiplier = numeric(p.solution), float(p.multiplier)
    for lam, u in ((0.7, U(0.7)), (1.9, U(1.9)), (multiplier, solution)):
        agree(central_gradient(f, u, 0.5), -lam * central_gradient(g, u, 0.5))
    holds(multiplier >= 0 and g(solution) < 1e-9 and abs(multiplier * g(solution)) < 1e-9)
    same_function(p.slack, LAMBDA, lambda lam: -g(U(lam)))
    agree(p.tangent, (U(multiplier + 1e-5) - U(multiplier - 1e-5)) / 2e-5, 1e-6)


def verify(s: Solved) -> None:
    p = s.problem
    verify_problem(p)
    f, g, U = function(p.f, X), function(p.g, X), function(p.U, LAMBDA)
    estimate, solution, multiplier = (
        function(s.estimate, T),
        numeric(p.solution),
        float(p.multiplier),
    )
    for t in (0.6, float(s.t)):

        def barrier(u: Any, t: float = t) -> Any:
            return f(u) - t * np.log(-g(u))

        agree(central_gradient(barrier, U(estimate(t)), 1e-6), 0, 1e-5)
        roots = np.sort(np.roots(function(column(*p.equation), T)(t)).real)
        agree(estimate(t), roots[1])
        holds(roots[0] < 0)
    centre = U(estimate(float(s.t)))
    agree((s.estimate_at_t, *s.centre), (estimate(float(s.t)), *centre))
    agree((*s.values, s.gap), (f(centre), f(solution), f(centre) - f(solution)))
    holds(0 < s.gap < s.t)

    small = 1e-7 ** float(s.exponent)
    agree(p.speed, (estimate(1e-7) - multiplier) / small, 1e-3)
    agree(s.drift, (U(estimate(1e-7)) - solution) / small, 1e-3)
    # The inverse barrier is least at U(λ) for t = λg², which gives t and the error for each λ.
    lams = multiplier + np.array([1e-5, 1e-6])
    errors, ts = np.log([(np.linalg.norm(U(k) - solution), k * g(U(k)) ** 2) for k in lams]).T
    agree(s.inverse_exponent, np.diff(errors) / np.diff(ts), 1e-3)


def central_path(s: Solved) -> Figure:
    p = s.problem
    f, g, U = function(p.f, X), function(p.g, X), function(p.U, LAMBDA)
    if isinstance(p.shape, Tilted):
        end = U(2 * float(s.estimate_at_t))
        figure = Figure.around([p.solution, s.centre], 2).polyhedron(p.shape.n, p.shape.bound)
    else:
        end, axes = (
            numeric(p.shape.centre),
            np.sqrt(float(p.shape.level) / numeric(p.shape.weights)),
        )
        figure = Figure.around([end - axes, end + axes], 0.5).region(g).level_sets(g, [0], "line")
    figure.level_sets(f, s.values if p.multiplier else s.values[:1]).path([end, p.solution])
    return figure.dot(p.solution, "u^*").dot(s.centre, "u(t_0)")


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("solve", 2, answers=("problem.solution", "problem.multiplier")),
        Question("stationary", 1.5),
        Question("path", 2.5, answers=("estimate", "centre")),
        Question("gap", 2, answers=("gap",)),
        Question("rate", 2, answers=("exponent", "drift"), levels=(2, 3)),
        Question("inverse", 2, answers=("inverse_exponent",), levels=(3,)),
    ),
    minutes=(30, 40, 55),
    figures={"central_path": central_path},
)
