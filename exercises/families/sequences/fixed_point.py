"""A contraction on an interval: its fixed point, its rate, and relaxation to order two."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import sympy as sp

from ....reference.one_variable import fixed_point
from ...authoring import Draw, Family, Figure, Question, agree, holds, need, numeric, persist
from .._scalar import X, analytic, derivative, taylor
from ._maps import Map, cobweb, homographic_map, quadratic_map, root_map, verify_map


class Approach(Enum):
    INCREASING = auto()
    DECREASING = auto()
    ALTERNATING = auto()


@dataclass(frozen=True)
class End:
    x: sp.Rational
    g: sp.Rational
    dg: sp.Rational


@dataclass(frozen=True)
class Solved:
    map: Map
    left: End
    right: End
    stable: sp.Interval
    image: sp.Interval
    length: sp.Rational
    K: sp.Rational
    x0: sp.Rational
    approach: Approach
    gap: sp.Rational  # 1 − g′(ℓ)
    omega: sp.Rational
    constant: sp.Rational
    admissible: sp.Interval


def draw(random: Draw) -> Solved:
    kinds = (quadratic_map, homographic_map, root_map)
    draw_map = random.choice(random.by_level(kinds[:2], kinds, kinds))
    return persist(lambda: on_an_interval(random, draw_map(random)))


def on_an_interval(random: Draw, m: Map) -> Solved:
    limit, slope = m.attractive.x, m.attractive.slope
    if m.kind == "root":  # the square roots at both ends are whole
        height = sp.sqrt(limit - m.edge)
        a, b = m.edge + (height - 1) ** 2, m.edge + (height + random.integer(1, 2)) ** 2
    else:
        a, b = limit - random.integer(1, 3), limit + random.integer(1, 3)
    need(m.edge is None or m.edge < a)
    left, right = (End(x, m.g.xreplace({X: x}), m.dg.xreplace({X: x})) for x in (a, b))
    K = max(abs(left.dg), abs(right.dg))
    low, high = sorted((left.g, right.g))
    need(left.dg * right.dg > 0 and K < 1 and a <= low and high <= b)
    x0 = random.choice((a, b))
    monotone = Approach.INCREASING if x0 == a else Approach.DECREASING
    omega = 1 / (1 - slope)
    return Solved(
        map=m,
        left=left,
        right=right,
        stable=sp.Interval(a, b),
        image=sp.Interval(low, high),
        length=b - a,
        K=K,
        x0=x0,
        approach=monotone if slope > 0 else Approach.ALTERNATING,
        gap=1 - slope,
        omega=omega,
        constant=omega * m.attractive.bend,
        admissible=sp.Interval.open(0, 2 * omega),
    )


def verify(s: Solved) -> None:
    verify_map(s.map)
    g, limit = analytic(s.map.g), float(s.map.attractive.x)
    a, b = numeric(s.stable)
    agree((s.left.x, s.right.x, s.length), (a, b, b - a))
    for end in (s.left, s.right):
        agree((end.g, end.dg), taylor(g, end.x)[:2])
    grid = np.linspace(a, b, 101)
    slopes = analytic(s.map.dg)(grid)
    agree(s.image, (g(grid).min(), g(grid).max()))
    agree(s.K, np.abs(slopes).max())
    holds(s.K < 1 and a <= s.image.start and s.image.end <= b and a < limit < b)
    holds(slopes * float(s.map.attractive.slope) > 0)
    holds(np.diff(slopes) * float(s.map.attractive.bend) > 0)

    holds(s.x0 in (s.left.x, s.right.x))
    xs = fixed_point(g, float(s.x0), tol=1e-11).iterates
    agree(limit, xs[-1])
    moves = set(np.sign(np.diff(xs[:4])))
    seen = {Approach.INCREASING: {1}, Approach.DECREASING: {-1}, Approach.ALTERNATING: {-1, 1}}
    holds(moves == seen[s.approach])

    def relaxed(omega: float) -> np.ndarray:
        return np.asarray(taylor(lambda x: x + omega * (g(x) - x), limit))

    agree(s.gap, 1 - derivative(g)(limit))
    agree((0, s.constant), relaxed(float(s.omega))[1:3])
    agree((1, -1), [relaxed(omega)[1] for omega in numeric(s.admissible)])


def staircase(s: Solved) -> Figure:
    a, b = numeric(s.stable)
    return cobweb(s.map, s.x0, a - 0.5, b + 0.5)


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("fixed_points", 1, answers=("map.fixed_points",)),
        Question("contraction", 2, answers=("image", "K")),
        Question("convergence", 1.5),
        Question("rate", 2, answers=("map.attractive.slope", "approach")),
        Question("relaxation", 2, answers=("omega", "constant"), levels=(2, 3)),
        Question("admissible", 2.5, answers=("admissible",), levels=(3,)),
    ),
    minutes=(20, 30, 40),
    figures={"staircase": staircase},
    largest=1000,
)
