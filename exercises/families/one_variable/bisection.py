"""Three halvings on a cubic, the number needed, a bound by the residual, and false position."""

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import sympy as sp

from ....reference.one_variable import bisection
from ...authoring import Draw, Family, Figure, Question, agree, holds, need, numeric, same_function
from .._scalar import X, analytic, derivative, polynomial, taylor


class Side(Enum):
    LEFT = auto()
    RIGHT = auto()


@dataclass(frozen=True)
class Sample:
    x: sp.Rational
    f: sp.Rational
    df: sp.Rational


@dataclass(frozen=True)
class Halving:
    middle: Sample
    kept: sp.Interval


@dataclass(frozen=True)
class Solved:
    f: sp.Expr
    df: sp.Expr
    d2f: sp.Expr
    left: Sample
    right: Sample
    increasing: bool
    convex: bool
    halvings: tuple[Halving, ...]
    length: sp.Integer
    tolerance: sp.Rational
    threshold: sp.Integer  # length/tolerance, which 2^(k + 1) must reach
    exponent: int
    powers: tuple[int, int]  # of 2, on both sides of the threshold
    needed: int
    last_ends: tuple[Sample, Sample]
    least_slope: sp.Rational
    residual_bound: sp.Rational
    last_length: sp.Rational
    chord: sp.Rational
    fixed_end: Side


def draw(random: Draw) -> Solved:
    length = random.by_level(4, random.choice((2, 4)), 2)
    a = random.choice(range(-4, 5 - length))
    b, sign = a + length, random.choice((1, 1, -1))
    c, q, p = (sign * random.choice(range(-bound, bound + 1)) for bound in (12, 9, 4))

    def sample(x: sp.Rational) -> Sample:
        return Sample(x, ((sign * x + p) * x + q) * x + c, (3 * sign * x + 2 * p) * x + q)

    ends, bends = (sample(a), sample(b)), (3 * sign * a + p, 3 * sign * b + p)
    need(ends[0].f * ends[1].f < 0 < ends[0].df * ends[1].df and bends[0] * bends[1] >= 0)
    low, high = left, right = sample(sp.Integer(a)), sample(sp.Integer(b))
    halvings = []
    for _ in range(3):
        middle = sample((low.x + high.x) / 2)
        need(middle.f)
        low, high = (middle, high) if middle.f * low.f > 0 else (low, middle)
        halvings.append(Halving(middle, sp.Interval(low.x, high.x)))
    least_slope = min(abs(low.df), abs(high.df))
    residual_bound = abs(middle.f) / least_slope
    need(residual_bound != high.x - low.x and residual_bound.q <= 400)
    tolerance = random.fraction("1/50 1/100 1/200 1/500 1/1000 1/2000")
    exponent, convex = int(length / tolerance).bit_length(), sum(bends) > 0
    return Solved(
        f=polynomial(c, q, p, sign),
        df=polynomial(q, 2 * p, 3 * sign),
        d2f=polynomial(2 * p, 6 * sign),
        left=left,
        right=right,
        increasing=bool(left.f < 0),
        convex=convex,
        halvings=tuple(halvings),
        length=sp.Integer(length),
        tolerance=tolerance,
        threshold=length / tolerance,
        exponent=exponent,
        powers=(2 ** (exponent - 1), 2**exponent),
        needed=exponent - 1,
        last_ends=(low, high),
        least_slope=least_slope,
        residual_bound=residual_bound,
        last_length=high.x - low.x,
        chord=(a * right.f - b * left.f) / (right.f - left.f),
        fixed_end=Side.RIGHT if bool(right.f > 0) == convex else Side.LEFT,
    )


def verify(s: Solved) -> None:
    f, a, b = analytic(s.f), float(s.left.x), float(s.right.x)
    same_function(s.df, X, derivative(f))
    same_function(s.d2f, X, derivative(f, 2))
    for sample in (s.left, s.right, *s.last_ends, *(step.middle for step in s.halvings)):
        agree((sample.f, sample.df), taylor(f, sample.x)[:2])
    values = f(np.linspace(a, b, 33))
    holds((np.diff(values) > 0) == s.increasing)
    holds((np.diff(values, 2) > 0) == s.convex)

    run = bisection(f, a, b, tol=1e-9)
    brackets, root = run.details["bracket"], run.x
    agree([step.middle.x for step in s.halvings], run.iterates[:3])
    agree([step.kept for step in s.halvings], brackets[1:4])
    needed = bisection(f, a, b, tol=2 * float(s.tolerance)).steps
    agree((s.length, s.threshold * s.tolerance), (b - a, b - a))
    agree((s.needed, s.exponent, *s.powers), (needed, needed + 1, 2**needed, 2 ** (needed + 1)))
    holds(s.powers[0] < s.threshold < s.powers[1] and abs(root - round(root)) > 1e-6)

    low, high = brackets[3]
    slope = np.abs(analytic(s.df)(np.linspace(low, high, 9))).min()
    agree([end.x for end in s.last_ends], (low, high))
    agree((s.least_slope, s.last_length), (slope, high - low))
    agree(s.residual_bound, abs(f(run.iterates[2])) / slope)
    holds(abs(run.iterates[2] - root) <= s.residual_bound and high <= np.floor(low) + 1)

    for step in range(3):
        x = np.roots(np.polyfit([a, b], [f(a), f(b)], 1))[0]
        if not step:
            agree(s.chord, x)
        a, b = (x, b) if f(x) * f(a) > 0 else (a, x)
    holds(a == s.left.x.p if s.fixed_end is Side.LEFT else b == s.right.x.p)


def midpoints(s: Solved) -> Figure:
    a, b = numeric((s.left.x, s.right.x))
    low, high = sorted(numeric((s.left.f, s.right.f)))
    margin = (high - low) / 6
    figure = Figure((a - 0.25, b + 0.25), (low - margin, high + margin), equal=False)
    figure.graph(analytic(s.f)).path([(end.x, 0) for end in s.last_ends])
    for k, step in enumerate(s.halvings):
        x, y = step.middle.x, step.middle.f
        figure.path([(x, 0), (x, y)], "dashed").dot((x, 0), f"m_{k}")
    return figure


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("root", 1.5),
        Question("steps", 2, answers=("halvings.2.middle.x", "halvings.2.kept")),
        Question("cost", 2, answers=("needed",)),
        Question("never_exact", 1),
        Question("residual", 2, answers=("least_slope", "residual_bound"), levels=(2, 3)),
        Question("false_position", 2.5, answers=("chord", "fixed_end"), levels=(3,)),
    ),
    minutes=(20, 30, 45),
    figures={"midpoints": midpoints},
    largest=9000,
)
