"""After a step is refused: the next trial by a parabola, then by Hermite's cubic."""

from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp

from ....reference.interpolation import cubic_minimiser, parabola_vertex
from ...authoring import (
    Draw,
    Family,
    Figure,
    Question,
    agree,
    holds,
    need,
    numeric,
    persist,
    same_function,
)
from .._scalar import analytic, derivative, polynomial, taylor

T = sp.Symbol("t")
ARMIJO_CONSTANTS = "1/10 1/5 1/4 1/3 2/5"


class Side(Enum):
    BELOW = auto()
    ABOVE = auto()


@dataclass(frozen=True)
class Trial:
    t: sp.Rational
    value: sp.Rational
    ceiling: sp.Rational  # Armijo's
    accepted: bool


@dataclass(frozen=True)
class Solved:
    """φ = cubic + quartic·t²(t − t₀)², so that the cubic is Hermite's at 0 and t₀."""

    phi: sp.Expr
    dphi: sp.Expr
    value: sp.Integer
    slope: sp.Integer
    c: sp.Rational
    first: Trial
    far_slope: sp.Integer
    bend: sp.Rational
    parabola: sp.Expr
    second: Trial
    cubic_equations: tuple[tuple[sp.Rational, sp.Rational, sp.Rational], ...]
    B: sp.Rational
    C: sp.Rational
    cubic: sp.Expr
    cubic_slope: sp.Expr
    t2: sp.Rational
    cubic_maximiser: sp.Rational
    cubic_bend: sp.Rational
    quartic: sp.Integer
    slope_at_t2: sp.Rational
    # The last three are given only where φ is a strictly convex quartic.
    d2phi: sp.Expr | None
    discriminant: sp.Integer | None
    side: Side | None


def draw(random: Draw) -> Solved:
    accepted = random.choice((True, False))
    return persist(lambda: draw_with_verdict(random, accepted))


def draw_with_verdict(random: Draw, accepted: bool) -> Solved:
    t0, c = random.choice((1, 2, 2, 3, 4)), Fraction(random.choice(ARMIJO_CONSTANTS.split()))
    t2 = t0 * Fraction(random.choice(("1/2", "1/3", "2/3", "1/4", "1/6")))
    B, C = random.choice(range(-6, 19)), random.choice((-4, -3, -2, -1, 1, 2, 3, 4))
    quartic = random.choice(random.by_level((0,), (1, 2), (1, 2)))
    g = -2 * B * t2 - 3 * C * t2**2
    bend = B + C * t0
    need(g.denominator == 1 and -30 < g < 0 and B + 3 * C * t2 > 0 and bend * t0 > (c - 1) * g)
    t1 = -g / (2 * bend)
    need(t1.denominator <= 6 and t1 != t2 and t2.denominator <= 4)
    need(quartic or not 0 < g / (3 * C * t2) <= t0)
    a, b = B + quartic * t0**2, C - 2 * quartic * t0
    if random.level == 3:  # φ is strictly convex, and the cubic misses its minimiser
        need(3 * b**2 < 8 * quartic * a and 2 * t2 != t0)
    mean_slope = g + t1 * (a + t1 * (b + t1 * quartic))
    need((mean_slope < c * g) == accepted)
    return solve(*map(sp.Rational, (random.integer(-3, 9), g, B, C, quartic, t0, t2, c)))


def solve(*numbers: sp.Rational) -> Solved:
    value, g, B, C, quartic, t0, t2, c = numbers
    a, b = B + quartic * t0**2, C - 2 * quartic * t0
    phi = polynomial(value, g, a, b, quartic, variable=T)
    dphi = polynomial(g, 2 * a, 3 * b, 4 * quartic, variable=T)

    def trial(t: sp.Rational) -> Trial:
        reached, ceiling = phi.xreplace({T: t}), value + c * g * t
        need(reached != ceiling and reached.q <= 260 and abs(reached.p) < 1000)
        return Trial(t, reached, ceiling, bool(reached < ceiling))

    first, bend, slope_at_t2 = trial(t0), B + C * t0, dphi.xreplace({T: t2})
    far_slope = dphi.xreplace({T: t0})
    discriminant = 36 * b**2 - 96 * a * quartic
    convex = discriminant < 0 and slope_at_t2 != 0
    return Solved(
        phi=phi,
        dphi=dphi,
        value=value,
        slope=g,
        c=c,
        first=first,
        far_slope=far_slope,
        bend=bend,
        parabola=polynomial(value, g, bend, variable=T),
        second=trial(-g / (2 * bend)),
        cubic_equations=((t0**2, t0**3, bend * t0**2), (2 * t0, 3 * t0**2, far_slope - g)),
        B=B,
        C=C,
        cubic=polynomial(value, g, B, C, variable=T),
        cubic_slope=polynomial(g, 2 * B, 3 * C, variable=T),
        t2=t2,
        cubic_maximiser=g / (3 * C * t2),
        cubic_bend=2 * B + 6 * C * t2,
        quartic=quartic,
        slope_at_t2=slope_at_t2,
        d2phi=polynomial(2 * a, 6 * b, 12 * quartic, variable=T) if convex else None,
        discriminant=discriminant if convex else None,
        side=(Side.BELOW if slope_at_t2 > 0 else Side.ABOVE) if convex else None,
    )


def verify_cubic(s: Solved, phi: Any) -> None:
    t0, cubic = float(s.first.t), analytic(s.cubic, T)
    (f0, g0), (f1, g1) = taylor(phi, 0)[:2], taylor(phi, t0)[:2]
    agree((f0, g0, s.B, s.C, 0), taylor(cubic, 0, 1))
    agree(taylor(cubic, t0)[:2], (f1, g1))
    rows = [(t0**2, t0**3, f1 - f0 - g0 * t0), (2 * t0, 3 * t0**2, g1 - g0)]
    agree(s.cubic_equations, rows)
    agree(s.far_slope, g1)
    same_function(s.cubic_slope, T, derivative(cubic))
    t2 = cubic_minimiser(0, t0, f0, f1, g0, g1)
    agree((s.t2, s.cubic_bend, s.slope_at_t2), (t2, derivative(cubic, 2)(t2), derivative(phi)(t2)))
    _, slope, bend = taylor(cubic, s.cubic_maximiser, 1)[:3]
    holds(abs(slope) < 1e-8 and bend < 0 < s.cubic_bend and 0 < t2 < t0)
    holds(s.quartic or not 0 < s.cubic_maximiser < t0)
    same_function(s.phi, T, lambda t: cubic(t) + float(s.quartic) * (t * (t - t0)) ** 2)
    if s.d2phi is not None:
        same_function(s.d2phi, T, derivative(phi, 2))
        c, b, a = taylor(analytic(s.d2phi, T), 0, 1)[:3]
        agree(s.discriminant, b**2 - 4 * a * c)
        holds(b**2 < 4 * a * c and a > 0)
        grid = np.linspace(0, t0, 4001)
        holds(s.side is (Side.BELOW if grid[phi(grid).argmin()] < t2 else Side.ABOVE))


def verify(s: Solved) -> None:
    phi, parabola = analytic(s.phi, T), analytic(s.parabola, T)
    same_function(s.dphi, T, derivative(phi))
    value, slope = taylor(phi, 0)[:2]
    agree((s.value, s.slope), (value, slope))
    for trial in (s.first, s.second):
        ceiling = value + float(s.c * trial.t) * slope
        agree((trial.value, trial.ceiling), (phi(float(trial.t)), ceiling))
        holds(trial.accepted == (phi(float(trial.t)) <= ceiling))
    t0 = float(s.first.t)
    agree((value, slope, s.bend, 0, 0), taylor(parabola, 0, 1))
    agree(parabola(t0), phi(t0))
    agree(s.second.t, parabola_vertex(0, 1, 2, *parabola(np.arange(3))))
    holds(slope < 0 < s.bend and not s.first.accepted and s.second.t < t0 / (2 - 2 * s.c) < t0)
    verify_cubic(s, phi)


def models(s: Solved) -> Figure:
    phi, parabola, cubic = (analytic(curve, T) for curve in (s.phi, s.parabola, s.cubic))
    t0, t1, t2 = numeric((s.first.t, s.second.t, s.t2))
    values = np.array([curve(np.linspace(0, t0, 30)) for curve in (phi, parabola, cubic)])
    margin = np.ptp(values) / 6
    heights = (values.min() - margin, values.max() + margin)
    figure = Figure((-0.1 * t0, 1.1 * t0), heights, equal=False, axes=("t", "y"))
    figure.graph(parabola, "dashed")
    if s.quartic:
        figure.graph(cubic, "level")
    figure.graph(phi, "path").dot((0, s.value)).dot((t0, s.first.value), "t_0")
    return figure.dot((t1, parabola(t1)), "t_1").dot((t2, cubic(t2)), "t_2")


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("refusal", 1, answers=("slope", "first.value")),
        Question("parabola", 2.5, answers=("second.t", "second.accepted")),
        Question("safeguard", 1.5),
        Question("exact", 1.5, answers=("t2",), levels=(1,)),
        Question("cubic", 3, answers=("cubic", "t2"), levels=(2, 3)),
        Question("error", 2.5, answers=("slope_at_t2",), levels=(3,)),
    ),
    minutes=(20, 30, 40),
    figures={"models": models},
    largest=3000,
)
