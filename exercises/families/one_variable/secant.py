"""The secant method where it can be solved exactly: Fibonacci exponents and the golden order.

For both kinds of f, a change of variable t turns a secant step into t ← t·t⁻.
"""

from dataclasses import dataclass
from itertools import count, pairwise

import numpy as np
import sympy as sp

from ....reference.one_variable import newton_scalar, secant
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
from .._scalar import X, analytic, derivative, polynomial
from ._tangents import graph_around, marked

PREVIOUS = sp.Symbol("y")
# The first two exponents. At level 3 their signs differ; none of their successors is zero.
SAME_SIGN = ((1, 1), (1, 2), (2, 1), (1, 3), (2, 2), (2, 3))
OPPOSITE_SIGNS = ((-1, 2), (-1, 3), (-2, 3), (3, -1))
TARGETS = (30, 40, 50, 60, 80, 100)


@dataclass(frozen=True)
class Solved:
    """t(x) is 0 at `zero`; at `other` it is infinite for a quadratic, and 1 for a hyperbola."""

    kind: str
    f: sp.Expr
    update: sp.Expr  # the next iterate, from x and the one before, y
    t: sp.Expr
    zero: sp.Integer
    other: sp.Integer
    xs: tuple[sp.Rational, ...]
    values: tuple[sp.Rational, ...]
    slopes: tuple[sp.Rational, ...]
    ts: tuple[sp.Rational, sp.Rational]
    base: int
    exponents: tuple[int, ...]  # |t| = base^(−exponent), up to the target
    limit: sp.Integer
    constant: sp.Rational
    target: int
    secant_index: int
    newton_exponents: tuple[int, ...]
    newton_evaluations: int


def draw(random: Draw) -> Solved:
    kind = random.choice(("quadratic", "quadratic", "hyperbola"))
    return persist(lambda: draw_of_kind(random, kind))


def draw_of_kind(random: Draw, kind: str) -> Solved:
    exponents = list(random.choice(random.by_level(SAME_SIGN, SAME_SIGN, OPPOSITE_SIGNS)))
    if kind == "quadratic" and random.level > 1 and random.sign() < 0:
        exponents = [-n for n in exponents]
    base, target = random.choice((2, 2, 3)), random.choice(TARGETS)
    t0, t1 = (random.sign() * sp.Integer(base) ** -n for n in exponents)
    r, s = random.integer(-6, 6), random.integer(-6, 6)
    need(r != s and t0 != t1 and (kind == "quadratic" or exponents[1] > 0))
    ts, y = (t0, t1, t0 * t1, t0 * t1**2), PREVIOUS
    if kind == "quadratic":
        xs = tuple((r - s * t) / (1 - t) for t in ts)
        f, t = polynomial(r * s, -r - s, 1), (X - r) / (X - s)
        update = (X * y - r * s) / (X + y - r - s)
    else:
        xs = tuple(r + (s - r) * t for t in ts)
        f, t = 1 + (s - r) / (X - s), (X - r) / (s - r)
        update = r + (X - r) * (y - r) / (s - r)
    need(kind == "quadratic" or max(ts) < 1)  # every point on one branch
    need(xs[0].q <= 2 and xs[1].q <= 3 and xs[2].q <= 15)
    values = tuple(f.xreplace({X: x}) for x in xs[:3])
    while abs(exponents[-1]) < target:
        exponents.append(exponents[-1] + exponents[-2])
    limit, far = (r, s) if exponents[-1] > 0 else (s, r)
    doublings = next(k for k in count() if abs(exponents[1]) * 2**k >= target)
    need(2 * doublings != len(exponents) - 1)
    return Solved(
        kind=kind,
        f=f,
        update=update,
        t=t,
        zero=r,
        other=s,
        xs=xs,
        values=values,
        slopes=tuple((values[k + 1] - values[k]) / (xs[k + 1] - xs[k]) for k in range(2)),
        ts=(t0, t1),
        base=base,
        exponents=tuple(exponents),
        limit=limit,
        constant=1 / (limit - far) if kind == "quadratic" else 1 / (s - r),
        target=target,
        secant_index=len(exponents) - 1,
        newton_exponents=tuple(abs(exponents[1]) * 2**k for k in range(doublings + 1)),
        newton_evaluations=2 * doublings,
    )


def verify_counts(s: Solved) -> None:
    """The exponents, read from exact iterates, which floats could not follow so far."""

    def exponent(x: sp.Rational) -> float:
        return float(-np.log(abs(float(s.t.xreplace({X: x})))) / np.log(s.base))

    xs = list(s.xs[:2])
    while abs(exponent(xs[-1])) < s.target - 0.5 and len(xs) < 15:
        xs.append(s.update.xreplace({X: xs[-1], PREVIOUS: xs[-2]}))
    agree((*s.exponents, s.secant_index), (*map(exponent, xs), len(xs) - 1))
    holds(all(s.exponents) and s.exponents[2] * s.exponents[3] > 0)
    zs = [s.xs[1]]
    while abs(exponent(zs[-1])) < s.target - 0.5 and len(zs) < 15:
        zs.append(s.update.xreplace({X: zs[-1], PREVIOUS: zs[-1]}))
    agree(s.newton_exponents, [abs(exponent(z)) for z in zs])
    f = analytic(s.f)
    agree(zs[1], newton_scalar(f, derivative(f), float(zs[0]), tol=0, max_iter=1).x)
    holds(s.newton_evaluations == 2 * (len(zs) - 1) != s.secant_index and s.target in TARGETS)


def verify(s: Solved) -> None:
    f, t = analytic(s.f), analytic(s.t)
    run = secant(f, *numeric(s.xs[:2]), tol=1e-12)
    xs = run.iterates
    agree((*s.xs, *s.values, *s.ts, s.limit), (*xs[:4], *f(xs[:3]), *t(xs[:2]), run.x))
    agree(s.slopes, -f(xs[1:3]) / np.diff(xs[1:4]))
    same_function(s.update, (X, PREVIOUS), lambda p: secant(f, *p, tol=0, max_iter=2).x)
    agree(t(xs[2:4]), t(xs[:2]) * t(xs[1:3]))
    zero, other = numeric((s.zero, s.other))
    agree((f(zero), t(zero)), 0)
    if s.kind == "quadratic":
        agree((f(other), 1 / t(other + 1e-12)), 0)
    else:
        agree((1 / f(other + 1e-12), t(other)), (0, 1))
        holds(s.exponents[1] > 0)
    agree(s.constant, derivative(f, 2)(s.limit) / (2 * derivative(f)(s.limit)))
    verify_counts(s)


def chords(s: Solved) -> Figure:
    f, xs = analytic(s.f), numeric(s.xs)
    figure = graph_around(f, [*xs, float(s.limit)])
    for (before, x), after in zip(pairwise(xs[:3]), xs[2:], strict=True):
        line = sorted([(before, f(before)), (x, f(x)), (after, 0)])
        figure.path([line[0], line[-1]])
    for x in xs[:3]:
        figure.path([(x, 0), (x, f(x))], "dashed")
    return marked(figure, xs)


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("iterates", 2, answers=("xs.2", "xs.3")),
        Question("product", 1.5),
        Question("limit", 2, answers=("exponents.5", "limit")),
        Question("order", 2.5, answers=("constant",), levels=(2, 3)),
        Question("cost", 1.5, answers=("secant_index", "newton_evaluations")),
        Question("general", 2, levels=(3,)),
    ),
    minutes=(25, 40, 50),
    figures={"chords": chords},
    largest=500,
)
