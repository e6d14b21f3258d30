"""Newton's method on a well that flattens out: convergence, a cycle or escape, by starting point.

In u = x − centre, every well has the Newton map u ↦ αu³/(βu² − b).
"""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import numpy as np
import sympy as sp

from ....reference.one_variable import newton_scalar
from ...authoring import Draw, Family, Figure, Question, agree, holds, need, numeric, same_function
from .._scalar import X, analytic, derivative, taylor
from ._tangents import tangent_figure

U = sp.Symbol("u")
SHAPES = {"hyperbola": (1, 0), "logarithm": (2, 1), "quartic": (2, 3), "bell": (1, 1)}  # α, β


class Fate(Enum):
    MINIMUM = auto()
    MAXIMUM = auto()
    CYCLE = auto()
    INFINITY = auto()


@dataclass(frozen=True)
class Solved:
    kind: str
    f: sp.Expr
    df: sp.Expr  # in u, like the next four
    d2f: sp.Expr
    factor: sp.Expr  # the Newton map divided by u
    correction: sp.Expr  # f′/(u·f″)
    newton_slope: sp.Expr
    centre: sp.Integer
    b: sp.Integer
    critical_points: frozenset[sp.Expr]
    x0: sp.Rational
    u0: sp.Rational
    first_factor: sp.Rational
    x1: sp.Rational
    R: sp.Expr
    R_squared: sp.Rational
    cycle: frozenset[sp.Expr]
    constant: sp.Rational
    far: sp.Expr  # beyond this distance the fate is `far_fate`
    far_fate: Fate
    fate: Fate
    cycle_slope: sp.Rational
    multiplier: sp.Rational


def well(kind: str, b: sp.Integer, centre: sp.Integer) -> tuple[sp.Expr, sp.Expr, sp.Expr]:
    """The function of x, and its two derivatives in u."""
    u, square = X - centre, U**2 + b
    expanded = X**2 - 2 * centre * X + centre**2 + b
    if kind == "hyperbola":
        return sp.sqrt(expanded), U / sp.sqrt(square), b / square ** sp.Rational(3, 2)
    if kind == "logarithm":
        return sp.log(expanded), 2 * U / square, (2 * b - 2 * U**2) / square**2
    if kind == "quartic":
        return 2 * b * u**2 - u**4, 4 * b * U - 4 * U**3, 4 * b - 12 * U**2
    bell = sp.exp(-(U**2) / (2 * b))
    return -b * sp.exp(-(u**2) / (2 * b)), U * bell, (1 - U**2 / b) * bell


def draw(random: Draw) -> Solved:
    kind = "hyperbola" if random.level == 1 else random.choice(list(SHAPES)[1:])
    alpha, beta = SHAPES[kind]
    far_fate = Fate.MAXIMUM if kind == "quartic" else Fate.INFINITY
    fate, centre = random.choice((Fate.MINIMUM, Fate.CYCLE, far_fate)), random.nonzero(5)
    u0 = random.sign() * random.integer(1, 4)
    if fate is Fate.CYCLE:
        b = (alpha + beta) * u0**2
    else:
        sizes = range(1, 31)
        inside = [b for b in sizes if b > (alpha + beta) * u0**2]
        outside = [b for b in sizes if b < u0**2]
        options = inside if fate is Fate.MINIMUM else outside
        need(options)
        b = sp.Integer(random.choice(options))
    R, far = sp.sqrt(b / (alpha + beta)), sp.sqrt(b)
    factor = alpha * U**2 / (beta * U**2 - b)
    first_factor = factor.xreplace({U: u0})
    cycle_slope = -3 - sp.Rational(2 * beta, alpha)
    f, df, d2f = well(kind, b, centre)
    maxima = {centre - far, centre + far} if kind == "quartic" else set()
    return Solved(
        kind=kind,
        f=f,
        df=df,
        d2f=d2f,
        factor=factor,
        correction=(b + (alpha - beta) * U**2) / (b - beta * U**2),
        newton_slope=(alpha * beta * U**4 - 3 * alpha * b * U**2) / (beta * U**2 - b) ** 2,
        centre=centre,
        b=b,
        critical_points=frozenset({centre, *maxima}),
        x0=centre + u0,
        u0=u0,
        first_factor=first_factor,
        x1=centre + first_factor * u0,
        R=R,
        R_squared=R**2,
        cycle=frozenset({centre - R, centre + R}),
        constant=-alpha / b,
        far=far,
        far_fate=far_fate,
        fate=fate,
        cycle_slope=cycle_slope,
        multiplier=cycle_slope**2,
    )


def observed_fate(df: Any, d2f: Any, u0: float) -> Fate:
    us = newton_scalar(df, d2f, u0, tol=0, max_iter=2).iterates
    if np.allclose(us, [u0, -u0, u0]):
        return Fate.CYCLE
    us = newton_scalar(df, d2f, u0, tol=1e-11, max_iter=30).iterates
    # The slope of a well that flattens out may underflow before the iterates get far.
    if np.all(np.diff(np.abs(us)) > 0):
        return Fate.INFINITY
    return Fate.MINIMUM if d2f(us[-1]) > 0 else Fate.MAXIMUM


def verify(s: Solved) -> None:
    centre, R, far = numeric((s.centre, s.R, s.far))
    f, df, d2f = analytic(s.f), analytic(s.df, U), analytic(s.d2f, U)
    same_function(s.df, U, lambda u: derivative(f)(centre + u))
    same_function(s.d2f, U, derivative(df))
    depths = {"hyperbola": far, "logarithm": 2 * np.log(far), "quartic": 0, "bell": -(far**2)}
    agree(f(centre), depths[s.kind])

    def newton(u: Any) -> Any:
        return u - df(u) / d2f(u)

    same_function(s.factor, U, lambda u: newton(u) / u)
    near = R * np.array([-0.8, 0.3, 0.6])
    same_function(s.correction, U, lambda u: df(u) / (u * d2f(u)))
    same_function(s.newton_slope, U, derivative(newton), near)
    critical = numeric(s.critical_points) - centre
    signs = np.sign(df(np.linspace(-1.5 * far, 1.5 * far, 50)))
    agree(df(critical), 0)
    holds(np.count_nonzero(np.diff(signs)) == len(critical))
    holds((d2f(critical) > 0) == (critical == 0))

    u1 = newton_scalar(df, d2f, float(s.u0), tol=0, max_iter=1).x
    agree((s.x0, s.x1, s.first_factor), (centre + s.u0, centre + u1, u1 / s.u0))
    agree((newton(R), s.R_squared, s.b), (-R, R**2, far**2))
    agree(s.cycle, (centre - R, centre + R))
    agree((0, 0, 0, s.constant), taylor(newton, 0, R / 5)[:4], 1e-7)
    slope = taylor(newton, R, R / 20)[1]
    agree((s.cycle_slope, s.multiplier), (slope, slope * taylor(newton, -R, R / 20)[1]))
    # `far` is the zero of f′ or of f″ that bounds the well, or the cycle if there is none.
    agree({"hyperbola": far - R, "quartic": df(far)}.get(s.kind, d2f(far)), 0)
    holds(s.fate is observed_fate(df, d2f, float(s.u0)))
    holds(s.far_fate is observed_fate(df, d2f, 1.7 * far))
    holds(observed_fate(df, d2f, 0.95 * R) is Fate.MINIMUM)
    distance = abs(float(s.u0))
    region = {Fate.MINIMUM: distance < R, Fate.CYCLE: np.isclose(distance, R)}
    holds(region.get(s.fate, distance > far))


def cycle_figure(s: Solved) -> Figure:
    df, centre, R = analytic(s.df, U), float(s.centre), float(s.R)
    return tangent_figure(lambda x: df(x - centre), [centre + R, centre - R, centre + R], centre)


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("critical", 1.5, answers=("critical_points",)),
        Question("step", 1.5, answers=("x1",)),
        Question("cycle", 1.5, answers=("R",)),
        Question("inside", 2, answers=("constant",)),
        Question("outside", 2.5, answers=("far_fate", "fate")),
        Question("unstable", 2.5, answers=("multiplier",), levels=(3,)),
    ),
    minutes=(30, 40, 50),
    figures={"cycle": cycle_figure},
)
