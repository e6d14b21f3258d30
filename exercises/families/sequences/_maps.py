"""Maps g built from their fixed points, for the families that iterate one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from ...authoring import Draw, Figure, agree, holds, need, numeric, same_function
from .._scalar import X, analytic, derivative, polynomial, taylor


@dataclass(frozen=True)
class FixedPoint:
    """g(x + e) = x + slope·e + bend·e² + O(e³)."""

    x: sp.Rational
    slope: sp.Rational
    bend: sp.Rational


@dataclass(frozen=True)
class Map:
    """`equation` is the monic quadratic that g(x) = x leads to; `other` is its second root.

    For a square root, squaring brings that root in, and it is no fixed point.
    """

    kind: str
    g: sp.Expr
    dg: sp.Expr
    d2g: sp.Expr
    equation: sp.Expr
    attractive: FixedPoint
    other: sp.Rational
    edge: sp.Rational | None  # the pole, or the lower end of the domain
    fixed_points: frozenset[sp.Rational]


def quadratic_map(random: Draw) -> Map:
    limit, gap, slope = random.integer(-4, 4), random.nonzero(8), _slope(random)
    c = (1 - slope) / gap
    need(abs(c.p) == 1 and c.q <= 12)
    other = limit + gap
    linear = 1 - c * (limit + other)
    g, dg = polynomial(c * limit * other, linear, c), polynomial(linear, 2 * c)
    return _map("quadratic", (g, dg, 2 * c), FixedPoint(limit, slope, c), other, None)


def homographic_map(random: Draw) -> Map:
    limit, reach, slope = random.integer(-4, 5), random.integer(2, 8), _slope(random)
    need((slope * reach).is_Integer)
    pole, product = limit - reach, slope * reach**2
    other = pole + slope * reach
    g = polynomial(-limit * other, limit + other - pole) / (X - pole)
    derivatives = g, product / (X - pole) ** 2, -2 * product / (X - pole) ** 3
    return _map("homographic", derivatives, FixedPoint(limit, slope, -slope / reach), other, pole)


def root_map(random: Draw) -> Map:
    limit, height, sign = random.integer(-2, 9), random.integer(2, 5), random.sign()
    edge = limit - height**2
    root = sp.sqrt(X - edge)
    derivatives = limit - sign * height + sign * root, sign / (2 * root), -sign / (4 * root**3)
    fixed = FixedPoint(limit, sign / (2 * height), -sign / (8 * height**3))
    return _map("root", derivatives, fixed, edge + (sign - height) ** 2, edge)


def _slope(random: Draw) -> sp.Rational:
    return random.sign() * random.fraction("1/2 1/2 1/3 1/3 1/4 1/5 2/3 1/6")


def _map(kind: str, gs: tuple[Any, Any, Any], fixed: FixedPoint, other: Any, edge: Any) -> Map:
    equation = polynomial(fixed.x * other, -fixed.x - other, 1)
    points = frozenset({fixed.x} if kind == "root" else {fixed.x, other})
    return Map(kind, *gs, equation, fixed, other, edge, points)


def verify_fixed_point(fixed: FixedPoint, g: Callable[[Any], Any]) -> None:
    agree((fixed.x, fixed.slope, fixed.bend), taylor(g, fixed.x)[:3])


def verify_map(m: Map) -> None:
    g, roots = analytic(m.g), numeric((m.attractive.x, m.other))
    near = roots[0] + np.array([-0.4, 0.1, 0.7])
    same_function(m.dg, X, derivative(g), near)
    same_function(m.d2g, X, derivative(g, 2), near)
    same_function(m.equation, X, lambda x: np.prod(x - roots))
    verify_fixed_point(m.attractive, g)
    holds(0 < abs(m.attractive.slope) < 1 and roots[0] != roots[1])
    agree(m.fixed_points, sorted(x for x in roots if np.isclose(g(x), x)))
    holds(len(m.fixed_points) == (1 if m.kind == "root" else 2))
    if m.edge is not None:
        holds(abs(analytic(m.dg)(float(m.edge) + 1e-12)) > 1e5)
    if m.kind == "root":  # the rejected root is a fixed point of the other branch
        agree(2 * g(numeric(m.edge)) - g(roots[1]), roots[1])


def cobweb(m: Map, start: Any, low: float, high: float) -> Figure:
    g, x = analytic(m.g), float(start)
    corners = [(x, x)]
    for _ in range(3):
        corners += [(x, g(x)), (g(x), g(x))]
        x = g(x)
    figure = Figure((low, high), (low, high)).graph(lambda t: t, "dashed").graph(g).path(corners)
    return figure.dot(corners[0], "x_0").dot((m.attractive.x, m.attractive.x), r"\ell")
