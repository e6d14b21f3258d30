"""Golden-section search: why that ratio, a few steps, its cost, and the accuracy within reach."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from ....reference.one_variable import golden_section, trichotomy
from ...authoring import (
    Draw,
    Family,
    Figure,
    Question,
    Rounded,
    agree,
    holds,
    need,
    numeric,
    same_function,
)
from .._scalar import X, analytic, derivative, polynomial

TAU = (math.sqrt(5) - 1) / 2


@dataclass(frozen=True)
class Step:
    """The bracket [a, b], its inner points c < d, and the values there."""

    a: Rounded
    b: Rounded
    c: Rounded
    d: Rounded
    fc: Rounded
    fd: Rounded
    keeps_left: bool


@dataclass(frozen=True)
class Cost:
    threshold: Rounded  # the real number that the count of steps must reach
    steps: int
    evaluations: int


@dataclass(frozen=True)
class Solved:
    f: sp.Expr
    df: sp.Expr
    d2f: sp.Expr
    a: int
    b: int
    length: int
    end_slopes: tuple[Rounded, Rounded]
    steps: tuple[Step, ...]
    count: int
    last: tuple[Rounded, Rounded]
    digits: int
    golden: Cost
    thirds: Cost
    noise_digits: int
    most_curved: int
    curvature: Rounded
    blur: Rounded


def convex_part(kind: str) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """A function and its first two derivatives; the second is positive and monotone for x > 0."""
    if kind == "growth":
        return sp.exp(X), sp.exp(X), sp.exp(X)
    if kind == "decay":
        return sp.exp(-X), -sp.exp(-X), sp.exp(-X)
    if kind == "entropy":
        return X * sp.log(X), sp.log(X) + 1, 1 / X
    return 1 / X, -1 / X**2, 2 / X**3


def shown(first: float, second: float) -> tuple[Rounded, Rounded]:
    return Rounded(float(first), 4), Rounded(float(second), 4)


def draw(random: Draw) -> Solved:
    kinds = ("growth", "decay", "entropy", "inverse")
    kind = random.choice(random.by_level(kinds[::3], kinds, kinds))
    weight = random.integer(1, 2 if kind == "growth" else 9)
    square, linear = random.integer(1, 3), -random.integer(1, 24)
    part, slope, bend = (weight * term for term in convex_part(kind))
    f, df = part + polynomial(0, linear, square), slope + polynomial(linear, 2 * square)
    a, length = random.choice((1, 2)), random.choice((1, 2, 3))
    b = a + length
    slopes = analytic(df)(a), analytic(df)(b)
    need(slopes[0] < -0.2 and slopes[1] > 0.2)

    value, low, high, steps = analytic(f), float(a), float(b), []
    for _ in range(random.by_level(2, 3, 3)):
        c, d = high - TAU * (high - low), low + TAU * (high - low)
        # A student who keeps four digits still takes the same side.
        need(abs(value(c) - value(d)) > 0.03 and min(abs(value(c)), abs(value(d))) > 0.1)
        keeps_left = bool(value(c) < value(d))
        steps.append(Step(*shown(low, high), *shown(c, d), *shown(value(c), value(d)), keeps_left))
        low, high = (low, d) if keeps_left else (c, high)

    digits, noise_digits = random.choice(range(2, 8)), random.choice((8, 10, 12, 14))
    thresholds = [math.log(length * 10**digits, 1 / ratio) for ratio in (TAU, 2 / 3)]
    need(all(0.04 < threshold % 1 < 0.96 for threshold in thresholds))
    golden, thirds = map(math.ceil, thresholds)
    most_curved = b if kind == "growth" else a
    curvature = float(analytic(bend + 2 * square)(most_curved))
    return Solved(
        f=f,
        df=df,
        d2f=bend + 2 * square,
        a=a,
        b=b,
        length=length,
        end_slopes=(Rounded(slopes[0]), Rounded(slopes[1])),
        steps=tuple(steps),
        count=len(steps),
        last=(Rounded(low), Rounded(high)),
        digits=digits,
        golden=Cost(Rounded(thresholds[0], 4), golden, golden + 1),
        thirds=Cost(Rounded(thresholds[1], 4), thirds, 2 * thirds),
        noise_digits=noise_digits,
        most_curved=most_curved,
        curvature=Rounded(curvature),
        blur=Rounded(2 * math.sqrt(10.0**-noise_digits / curvature)),
    )


def verify_cost(s: Solved, cost: Cost, search: Any) -> None:
    """The cost does not depend on the function, so a kink that rounding cannot blur will do."""
    calls: list[float] = []

    def kink(x: float) -> float:
        calls.append(x)
        return abs(x - s.a - 0.37)

    run = search(kink, s.a, s.b, tol=10.0**-s.digits)
    # The reference evaluates the next golden point before it knows that it may stop.
    agree((cost.steps, cost.evaluations), (run.steps, len(calls) - (search is golden_section)))
    ratio = run.residuals[1] / run.residuals[0]
    agree(s.length * ratio ** float(cost.threshold) * 10**s.digits, 1)


def verify(s: Solved) -> None:
    f, grid = analytic(s.f), np.linspace(s.a, s.b, 50)
    same_function(s.df, X, derivative(f))
    same_function(s.d2f, X, derivative(f, 2))
    agree((*s.end_slopes, s.length), (derivative(f)(s.a), derivative(f)(s.b), s.b - s.a))
    bends = analytic(s.d2f)(grid)
    holds(float(s.end_slopes[0]) < 0 < float(s.end_slopes[1]) and bends.min() > 0)
    holds(len(set(np.sign(np.diff(bends)))) == 1 and s.count == len(s.steps))

    brackets = golden_section(f, s.a, s.b, tol=0, max_iter=s.count).iterates
    for step, (a, b), after in zip(s.steps, brackets[:-1], brackets[1:], strict=True):
        moved = after[1] if after[0] == a else after[0]
        c, d = sorted((moved, a + b - moved))
        agree((step.a, step.b, step.c, step.d, step.fc, step.fd), (a, b, c, d, f(c), f(d)))
        holds(step.keeps_left == (after[0] == a))
    agree(s.last, brackets[-1])
    verify_cost(s, s.golden, golden_section)
    verify_cost(s, s.thirds, trichotomy)
    holds(s.golden.steps < s.thirds.steps)

    agree((s.most_curved, s.curvature), (grid[bends.argmax()], bends.max()))
    agree(bends.max() / 2 * float(s.blur) ** 2 * 10**s.noise_digits, 2)


def brackets_under_graph(s: Solved) -> Figure:
    f = analytic(s.f)
    values = f(np.linspace(s.a, s.b, 50))
    low, unit = values.min(), np.ptp(values) / 7
    heights = (low - (s.count + 2) * unit, values.max() + unit)
    figure = Figure((s.a - 0.1 * s.length, s.b + 0.15 * s.length), heights, equal=False).graph(f)
    for k, (a, b) in enumerate(numeric([*((step.a, step.b) for step in s.steps), s.last])):
        y = low - (k + 1) * unit
        figure.path([(a, y), (b, y)]).dot((a, y)).dot((b, y), f"I_{k}")
    for step in s.steps:
        figure.dot((step.c, step.fc)).dot((step.d, step.fd))
    return figure


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("unimodal", 1.5),
        Question("elimination", 1.5, levels=(2, 3)),
        Question("ratio", 1.5),
        Question("steps", 2.5, answers=("last.0", "last.1")),
        Question("cost", 2, answers=("golden.evaluations", "thirds.evaluations")),
        Question("noise", 2, answers=("curvature", "blur"), levels=(3,)),
    ),
    minutes=(25, 35, 45),
    figures={"brackets": brackets_under_graph},
    calculator=(1, 2, 3),
)
