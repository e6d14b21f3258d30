"""Newton's method on (x − r)^m (x − s): monotone convergence, order, and the multiple root."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from ....reference.one_variable import newton_scalar
from ...authoring import Draw, Family, Figure, Question, agree, holds, need, numeric, same_function
from .._scalar import X, analytic, derivative, polynomial, taylor
from ._tangents import tangent_figure


@dataclass(frozen=True)
class Solved:
    """At level 1 both roots are simple, and s is the one that the iterates approach."""

    f: sp.Expr
    df: sp.Expr
    d2f: sp.Expr
    lead: sp.Integer
    m: int
    r: sp.Integer
    s: sp.Integer
    roots: frozenset[sp.Integer]
    turning: sp.Rational  # the zero of f′ between the roots
    inflection: sp.Rational | None  # the zero of f″ between the roots
    divisor: sp.Expr  # f/f′ = (x − r)(x − s)/divisor
    xs: tuple[sp.Rational, ...]
    corrections: tuple[sp.Rational, ...]
    limit: sp.Integer
    from_right: bool
    simple_constant: sp.Rational
    first_quotient: sp.Rational  # (x₀ − s)/(x₀ − r)
    rate: sp.Rational
    modified_constant: sp.Rational
    modified_slope: int  # at s
    quotient_constant: sp.Rational


def draw(random: Draw) -> Solved:
    m, lead = random.level, random.choice((1, 1, 2, -1))
    bound = random.by_level(6, 5, 4)
    r, s = map(sp.Integer, random.sample(range(-bound, bound + 1), 2))
    need(m == 1 or r)  # a multiple root at 0 can be read off
    from_right = bool(s > r) if m == 1 else random.choice((True, False))
    limit = max(r, s) if from_right else min(r, s)
    xs, corrections = [limit + (1 if from_right else -1) * random.integer(1, 4)], []
    for _ in range(2):
        x = xs[-1]
        corrections.append((x - r) * (x - s) / (m * (x - s) + x - r))
        xs.append(x - corrections[-1])
    need(xs[1].q <= 9)
    coefficients = [lead * round(c) for c in np.poly([int(r)] * m + [int(s)])[::-1]]
    return Solved(
        f=polynomial(*coefficients),
        df=polynomial(*[n * c for n, c in enumerate(coefficients)][1:]),
        d2f=polynomial(*[n * (n - 1) * c for n, c in enumerate(coefficients)][2:]),
        lead=sp.Integer(lead),
        m=m,
        r=r,
        s=s,
        roots=frozenset({r, s}),
        turning=(m * s + r) / (m + 1),
        inflection=(r + s) / 2 if m == 3 else None,
        divisor=polynomial(-m * s - r, m + 1),
        xs=tuple(xs),
        corrections=tuple(corrections),
        limit=limit,
        from_right=from_right,
        simple_constant=m / (s - r),
        first_quotient=(xs[0] - s) / (xs[0] - r),
        rate=sp.Rational(m - 1, m),
        modified_constant=1 / (m * (r - s)),
        modified_slope=1 - m,
        quotient_constant=1 / (m * (s - r)),
    )


def verify(v: Solved) -> None:
    f, df, d2f = map(analytic, (v.f, v.df, v.d2f))
    r, s = numeric((v.r, v.s))
    same_function(v.d2f, X, derivative(df))
    same_function(v.f, X, lambda x: float(v.lead) * (x - r) ** v.m * (x - s))
    same_function(v.df, X, derivative(f))
    same_function(v.divisor, X, lambda x: (x - r) * (x - s) * df(x) / f(x))
    agree(v.roots, sorted((r, s)))
    agree(df(float(v.turning)), 0)
    if v.inflection is not None:
        holds(abs(d2f(float(v.inflection))) < 1e-9 and min(r, s) < v.inflection < max(r, s))
    holds(min(r, s) < v.turning < max(r, s))

    xs = newton_scalar(f, df, float(v.xs[0]), tol=1e-9).iterates
    agree((*v.xs, *v.corrections), (*xs[:3], *-np.diff(xs[:3])))
    holds(v.limit in v.roots and abs(xs[-1] - v.limit) < 0.01 and (v.m > 1 or v.limit == v.s))
    holds((np.diff(xs) < 0) == v.from_right)
    holds(xs[0] > max(r, s) if v.from_right else xs[0] < min(r, s))
    agree(v.first_quotient, 1 + (r - s) / (xs[0] - r))

    def newton(x: Any, factor: int = 1) -> Any:
        return x - factor * f(x) / df(x)

    def on_quotient(x: Any) -> Any:
        return x - f(x) * df(x) / (df(x) ** 2 - f(x) * d2f(x))

    agree((s, 0, v.simple_constant), taylor(newton, s)[:3], 1e-6)
    agree((r, v.rate), taylor(newton, r)[:2], 1e-6)
    agree((r, 0, v.modified_constant), taylor(lambda x: newton(x, v.m), r, 0.2)[:3], 1e-6)
    agree((s, v.modified_slope), taylor(lambda x: newton(x, v.m), s)[:2], 1e-6)
    agree((r, 0, v.quotient_constant), taylor(on_quotient, r, 0.2)[:3], 1e-6)


def tangents(v: Solved) -> Figure:
    return tangent_figure(analytic(v.f), v.xs, v.limit)


def questions(v: Solved) -> tuple[Question, ...]:
    return (
        Question("roots", 1.5, answers=("roots",) if v.m == 1 else ("r", "m", "s")),
        Question("iterates", 1.5, answers=("xs.1", "xs.2")),
        Question("convergence", 2, answers=("limit",)),
        Question("simple_root", 1.5, answers=("simple_constant",)),
        Question("closed_form", 1.5, answers=("first_quotient",), levels=(1,)),
        Question("multiple_root", 2.5, answers=("rate", "modified_constant"), levels=(2, 3)),
        Question("remedy", 2.5, answers=("modified_slope", "quotient_constant"), levels=(3,)),
    )


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=questions,
    minutes=(25, 35, 50),
    figures={"tangents": tangents},
    largest=600,
)
