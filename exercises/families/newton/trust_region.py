"""One trust-region iteration: Cauchy's point, the exact step, the ratio test, and the hard case."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from ....reference.derivatives import central_gradient, central_hessian
from ....reference.trust_regions import next_radius, trust_region_subproblem
from ...authoring import (
    Draw,
    Family,
    Figure,
    Question,
    agree,
    column,
    function,
    holds,
    matrix,
    need,
    numeric,
)
from .._quadratics import X, polynomial_of

QUARTER = sp.Rational(1, 4)
CUBES = [(3, 0), (2, 1), (1, 2), (0, 3)]
WEIGHTS = [sp.Rational(sign, q) for sign in (1, -1) for q in (1, 2, 3)] + [2, -2, 3, -3, 4, -4]


@dataclass(frozen=True)
class Cauchy:
    squared_norm: sp.Integer
    curvature: sp.Integer  # gᵀHg
    longest: sp.Expr
    vertex: sp.Rational | None
    on_boundary: bool
    step: sp.Expr


@dataclass(frozen=True)
class Ratio:
    """The actual change in f is the model's plus the cubic remainder."""

    remainder: sp.Rational
    actual: sp.Rational
    rho: sp.Rational
    accepted: bool
    radius: sp.Expr


@dataclass(frozen=True)
class HardCase:
    """g = coefficient·v₂; the minimisers are along·v₂ ± across·v₁."""

    g: sp.Matrix
    coefficient: sp.Integer
    along: sp.Integer
    across: sp.Integer
    minimisers: frozenset[sp.Matrix]


@dataclass(frozen=True)
class Solved:
    f: sp.Expr
    cubic: sp.Expr
    g: sp.Matrix
    H: sp.Matrix
    radius: sp.Expr
    squared_radius: sp.Integer
    eigenvalues: tuple[sp.Integer, sp.Integer]
    basis: tuple[sp.Matrix, sp.Matrix]  # orthogonal eigenvectors, of one length
    squared_length: sp.Integer
    coordinates: sp.Matrix  # of g in that basis
    newton: sp.Matrix | None
    cauchy: Cauchy
    least_multiplier: sp.Integer
    multiplier: sp.Integer
    d: sp.Matrix
    predicted: sp.Rational  # m(d)
    ratio: Ratio
    hard: HardCase | None


def cauchy_step(H: sp.Matrix, g: sp.Matrix, squared_radius: sp.Integer) -> Cauchy:
    squared_norm, curvature = g.dot(g), g.dot(H @ g)
    longest = sp.sqrt(squared_radius / squared_norm)
    vertex = squared_norm / curvature if curvature > 0 else None
    need(vertex != longest)
    outside = vertex is None or bool(vertex**2 * squared_norm > squared_radius)
    return Cauchy(squared_norm, curvature, longest, vertex, outside, longest if outside else vertex)


def draw_cubic(random: Draw, d: sp.Matrix, predicted: sp.Rational) -> tuple[sp.Expr, sp.Rational]:
    """A cubic term and its value at d, which makes the step poor, fair or good, with equal odds."""
    low, high = random.choice(((-2, 0.09), (0.26, 0.74), (0.76, 1.5)))
    x, y = map(int, d)
    options = [
        (weight, i, j)
        for weight in WEIGHTS
        for i, j in CUBES
        if x**i * y**j and low < 1 + numeric(weight) * x**i * y**j / numeric(predicted) < high
    ]
    need(options)
    weight, i, j = random.choice(options)
    return weight * X[0] ** i * X[1] ** j, weight * d[0] ** i * d[1] ** j


def draw(random: Draw) -> Solved:
    kind = random.choice(
        random.by_level(
            ("inside", "convex", "convex"),
            ("inside", "convex", "convex", "saddle", "saddle"),
            ("saddle",),
        )
    )
    axes = (
        [(1, 0), (0, 1)]
        if random.level == 1
        else [(1, 1), (1, -1), (1, 2), (2, 1), (1, -2), (2, -1)]
    )
    p, q = random.choice(axes)
    v1, v2 = column(p, q), column(abs(q), p if q <= 0 else -p)
    length, spread = v1.dot(v1), random.integer(1, {1: 4, 2: 3, 5: 1}[p * p + q * q])
    m = (
        -random.integer(1, min(3, length * spread - 1))
        if kind == "saddle"
        else random.integer(1, 3)
    )
    M, H = m + length * spread, matrix((m, 0), (0, m)) + spread * v2 @ v2.T
    least = max(-m, sp.S.Zero)
    multiplier = sp.S.Zero if kind == "inside" else least + random.integer(1, 3)
    a, b = (random.nonzero(random.by_level(3, 2, 2)) for _ in "ab")
    d, coordinates = a * v1 + b * v2, column(-(m + multiplier) * a, -(M + multiplier) * b)
    g = coordinates[0] * v1 + coordinates[1] * v2
    need(g.dot(g) <= 250)
    squared_radius = d.dot(d)
    if kind == "inside":
        squared_radius = (int(int(squared_radius) ** 0.5) + random.integer(1, 2)) ** 2
    radius, predicted = sp.sqrt(squared_radius), (g.dot(d) - multiplier * d.dot(d)) / 2
    cubic, remainder = draw_cubic(random, d, predicted)
    rho = 1 + remainder / predicted
    growth = QUARTER if rho < QUARTER else 2 if rho > 3 * QUARTER and multiplier else 1
    hard = None
    if random.level == 3:
        # The coordinates of d change places, which keeps the radius. The answer must be new.
        along, across = random.sign() * a, abs(b)
        both = frozenset(along * v2 + sign * across * v1 for sign in (1, -1))
        need(d not in both)
        hard = HardCase((m - M) * along * v2, (m - M) * along, along, across, both)
    return Solved(
        f=polynomial_of(H, -g) + cubic,
        cubic=cubic,
        g=g,
        H=H,
        radius=radius,
        squared_radius=squared_radius,
        eigenvalues=(m, M),
        basis=(v1, v2),
        squared_length=length,
        coordinates=coordinates,
        newton=-coordinates[0] / m * v1 - coordinates[1] / M * v2 if m > 0 else None,
        cauchy=cauchy_step(H, g, squared_radius),
        least_multiplier=least,
        multiplier=multiplier,
        d=d,
        predicted=predicted,
        ratio=Ratio(remainder, predicted + remainder, rho, bool(rho >= QUARTER), growth * radius),
        hard=hard,
    )


def verify_cauchy(s: Cauchy, H: Any, g: Any, radius: float) -> None:
    norm = np.linalg.norm(g)
    agree((s.squared_norm, s.curvature, s.longest), (norm**2, g @ H @ g, radius / norm))
    along = -g[:, None] / norm
    length = trust_region_subproblem(along.T @ H @ along, g @ along, radius)[0][0]
    agree(s.step, length / norm)
    holds(s.on_boundary == np.isclose(length, radius) and (s.vertex is None) == (s.curvature <= 0))
    if s.vertex:
        agree((g - float(s.vertex) * H @ g) @ g, 0)


def verify_hard(s: HardCase, H: Any, V: Any, radius: float) -> None:
    g = numeric(s.g)
    d, multiplier = trust_region_subproblem(H, g, radius)
    agree((multiplier, 0, s.coefficient), (-np.linalg.eigvalsh(H)[0], *np.linalg.solve(V, g)))
    across, along = np.linalg.solve(V, d)
    agree((s.across, s.along), (abs(across), along))
    agree(s.minimisers, sorted(np.round([d, V @ (-across, along)], 9).tolist()))


def verify(s: Solved) -> None:
    f, origin, radius = function(s.f, X), np.zeros(2), float(s.radius)
    g, H, V = numeric(s.g), numeric(s.H), numeric(s.basis).T
    agree((f(origin), s.squared_radius, *g), (0, radius**2, *central_gradient(f, origin)))
    agree(H, central_hessian(f, origin, 0.5))
    eigenvalues = np.linalg.eigvalsh(H)
    agree((s.eigenvalues, s.coordinates), (eigenvalues, np.linalg.solve(V, g)))
    agree((H @ V, V.T @ V), (V * eigenvalues, float(s.squared_length) * np.eye(2)))
    agree(s.least_multiplier, max(0, -eigenvalues[0]))
    holds(
        all(s.coordinates)
        and (eigenvalues[0] > 0 if s.newton else eigenvalues[0] < 0 < eigenvalues[1])
    )
    verify_cauchy(s.cauchy, H, g, radius)

    d, multiplier = trust_region_subproblem(H, g, radius)
    predicted = g @ d + d @ H @ d / 2
    agree((*s.d, s.multiplier, s.predicted), (*d, multiplier, predicted))
    holds(eigenvalues[0] + multiplier > 0.5)
    if s.newton:
        agree(s.newton, np.linalg.solve(H, -g))
        holds((np.linalg.norm(numeric(s.newton)) < radius) == (s.multiplier == 0))
    rho = f(d) / predicted
    agree((s.ratio.remainder, function(s.cubic, X)(d)), [f(d) - predicted] * 2)
    agree((s.ratio.actual, s.ratio.rho), (f(d), rho))
    agree(s.ratio.radius, next_radius(radius, rho, float(np.linalg.norm(d))))
    holds(s.ratio.accepted == (rho >= 1 / 4))
    if s.hard:
        verify_hard(s.hard, H, V, radius)


def ball(s: Solved) -> Figure:
    model, radius = function(s.f - s.cubic, X), float(s.radius)
    cauchy = -float(s.cauchy.step) * numeric(s.g)

    def excess(u: Any) -> Any:
        return np.hypot(*u) - radius

    figure = Figure.around([(-radius, -radius), (radius, radius)]).region(excess)
    figure.level_sets(excess, [0], "line").level_sets(model, [0, s.predicted / 2, s.predicted])
    if s.H[0, 1]:  # Level 1, whose Hessian is diagonal, does not ask for the Cauchy point.
        figure.path([(0, 0), cauchy], "dashed").dot(cauchy, r"-\tau g")
    return figure.dot(s.d, "d^*")


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("model", 1.5, answers=("g", "H", "eigenvalues.0")),
        Question("cauchy", 1.5, answers=("cauchy.step",), levels=(2, 3)),
        Question("sufficient", 2),
        Question("solve", 3, answers=("multiplier", "d")),
        Question("ratio", 1.5, answers=("ratio.rho", "ratio.accepted", "ratio.radius")),
        Question("hard", 2.5, answers=("hard.minimisers",), levels=(3,)),
    ),
    minutes=(30, 45, 60),
    figures={"ball": ball},
    largest=1500,
)
