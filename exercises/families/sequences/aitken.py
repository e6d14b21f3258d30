"""Aitken's extrapolation of a linearly convergent iteration, then Steffensen's method."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from ....reference.one_variable import fixed_point, steffensen
from ...authoring import Draw, Family, Question, agree, holds, need, numeric, persist, same_function
from ...authoring.values import height
from .._scalar import X, analytic, taylor
from ._maps import FixedPoint, Map, homographic_map, quadratic_map, verify_fixed_point, verify_map

E = sp.Symbol("e")
LARGEST = 300


@dataclass(frozen=True)
class Solved:
    map: Map
    repulsive: FixedPoint
    factor: sp.Expr  # (g(ℓ + e) − ℓ)/e
    radius: sp.Rational
    factor_at_ends: tuple[sp.Rational, sp.Rational]
    K: sp.Rational
    xs: tuple[sp.Rational, sp.Rational, sp.Rational]
    differences: tuple[sp.Rational, sp.Rational]
    second_difference: sp.Rational
    y0: sp.Rational
    plain_error: sp.Rational
    new_error: sp.Rational
    constant: sp.Rational
    new_rate: sp.Rational
    repulsive_constant: sp.Rational


def draw(random: Draw) -> Solved:
    draw_map = random.choice((quadratic_map, homographic_map))
    return persist(lambda: from_a_start(random, draw_map(random)))


def from_a_start(random: Draw, m: Map) -> Solved:
    limit, q, c = m.attractive.x, m.attractive.slope, m.attractive.bend
    radius = random.fraction("1 1 2 3 1/2")
    if m.edge is None:
        factor, repulsive = q + c * E, FixedPoint(m.other, 2 - q, c)
    else:
        reach = limit - m.edge
        need(radius < reach)
        factor, repulsive = q * reach / (E + reach), FixedPoint(m.other, 1 / q, -1 / (q**2 * reach))
    ends = factor.xreplace({E: -radius}), factor.xreplace({E: radius})
    K = max(abs(ends[0]), abs(ends[1]))
    need(K < 1 and ends[0] * ends[1] > 0)
    x0 = limit + random.sign() * radius
    x1 = m.g.xreplace({X: x0})
    x2 = m.g.xreplace({X: x1})
    second_difference = x2 - 2 * x1 + x0
    need(second_difference)
    y0 = x0 - (x1 - x0) ** 2 / second_difference
    need(0 < abs(y0 - limit) < abs(x2 - limit))
    need(height((x2, x2 - x1, second_difference, y0)) <= LARGEST)
    return Solved(
        map=m,
        repulsive=repulsive,
        factor=factor,
        radius=radius,
        factor_at_ends=ends,
        K=K,
        xs=(x0, x1, x2),
        differences=(x1 - x0, x2 - x1),
        second_difference=second_difference,
        y0=y0,
        plain_error=abs(x2 - limit),
        new_error=abs(y0 - limit),
        constant=error_constant(m.attractive),
        new_rate=q**2,
        repulsive_constant=error_constant(repulsive),
    )


def error_constant(fixed: FixedPoint) -> sp.Rational:
    return fixed.bend * fixed.slope / (fixed.slope - 1)


def verify(s: Solved) -> None:
    verify_map(s.map)
    g, limit, radius = analytic(s.map.g), float(s.map.attractive.x), float(s.radius)
    verify_fixed_point(s.repulsive, g)
    holds(abs(s.repulsive.slope) > 1 and s.repulsive.x == s.map.other)
    same_function(s.factor, E, lambda e: (g(limit + e) - limit) / e)
    errors = np.linspace(-radius, radius, 40)
    factors = (g(limit + errors) - limit) / errors
    agree((*s.factor_at_ends, s.K), (factors[0], factors[-1], np.abs(factors).max()))
    holds(s.K < 1 and np.all(factors * factors[0] > 0) and len(set(np.sign(np.diff(factors)))) == 1)

    xs = fixed_point(g, float(s.xs[0]), tol=0, max_iter=2).iterates
    y0 = steffensen(g, xs[0], tol=0, max_iter=1).x
    agree((*s.xs, s.y0), (*xs, y0))
    agree((*s.differences, s.second_difference), (*np.diff(xs), *np.diff(xs, 2)))
    agree((s.radius, s.plain_error, s.new_error), np.abs(numeric((xs[0], xs[2], y0)) - limit))
    holds(s.new_error < s.plain_error)

    def extrapolated(x: Any) -> Any:
        return x - (g(x) - x) ** 2 / (g(g(x)) - 2 * g(x) + x)

    for centre, constant in ((limit, s.constant), (s.map.other, s.repulsive_constant)):
        agree((centre, 0, constant), taylor(extrapolated, centre, 0.01)[:3], 1e-6)
    x = limit + 1e-3
    agree(s.new_rate, (extrapolated(g(x)) - limit) / (extrapolated(x) - limit), 5e-3)


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("limit", 1.5, answers=("map.attractive.x", "map.attractive.slope")),
        Question("convergence", 1.5),
        Question("extrapolate", 2, answers=("xs.2", "y0")),
        Question("identity", 1.5),
        Question("gain", 2.5, answers=("constant", "new_rate"), levels=(2, 3)),
        Question("steffensen", 2, answers=("repulsive_constant",), levels=(3,)),
    ),
    minutes=(25, 35, 45),
    largest=LARGEST,
)
