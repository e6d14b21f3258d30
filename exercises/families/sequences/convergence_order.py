"""The limit and the speed of an explicit sequence, a series and a recurrence."""

import math
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from itertools import count
from typing import Any

import sympy as sp

from ...authoring import Draw, Family, Question, agree, holds, need, same_function
from .._scalar import X, analytic, polynomial, taylor

K, J = sp.symbols("k j")
TOLERANCE_BITS = (24, 30, 40, 53, 64, 100)


class Speed(Enum):
    SUBLINEAR = auto()
    LINEAR = auto()
    SUPERLINEAR = auto()


@dataclass(frozen=True)
class Quotient:
    """u = (a·scale + b)/(d·scale + c) = limit + excess/(d·scale + c)."""

    scale: sp.Expr
    numerator: sp.Expr
    denominator: sp.Expr
    limit: sp.Rational
    excess: sp.Rational
    ratio: sp.Expr  # of the scale at k to the scale at k + 1
    rate: sp.Rational
    speed: Speed


@dataclass(frozen=True)
class Series:
    """summand(j) = tail(j) − tail(j + 1), summed from 1 to k."""

    kind: str
    summand: sp.Expr
    tail: sp.Expr
    remainder: sp.Expr
    limit: sp.Rational
    ratio: sp.Expr
    rate: sp.Rational
    speed: Speed


@dataclass(frozen=True)
class Recurrence:
    """g(x) = limit + constant·(x − limit)^order, and zoom^(order − 1) = |constant|."""

    g: sp.Expr
    start: sp.Rational
    offset: sp.Rational  # start − limit
    limit: sp.Integer
    order: int
    constant: sp.Integer
    zoom: sp.Integer
    contraction: sp.Rational  # zoom·|start − limit|
    bits: int
    exponents: tuple[int, ...]  # the errors are 2^(−exponent), down to the tolerance
    steps: int
    next_exponent: int


@dataclass(frozen=True)
class Ripple:
    """(mean + swing·(−1)^k)·rate^k."""

    mean: sp.Integer
    swing: sp.Integer
    rate: sp.Rational
    amplitudes: tuple[sp.Integer, sp.Integer]
    ratios: tuple[sp.Rational, sp.Rational]
    upper_limit: sp.Rational
    contracts: bool


@dataclass(frozen=True)
class Solved:
    u: Quotient
    v: Series
    w: Recurrence
    z: Ripple


def speed_of(rate: sp.Rational) -> Speed:
    return Speed.SUBLINEAR if rate == 1 else Speed.LINEAR if rate else Speed.SUPERLINEAR


def draw_quotient(random: Draw) -> Quotient:
    r, p, slow = random.integer(2, 5), random.integer(1, 3), K / (K + 1)
    plain = [(K**p, slow**p, 1), (r**K, 1 / r, 1 / r), (sp.factorial(K), 1 / (K + 1), 0)]
    mixed = [
        (sp.sqrt(K), sp.sqrt(slow), 1),
        (K ** (p + 1), slow ** (p + 1), 1),
        (K**p * r**K, slow**p / r, 1 / r),
        (r ** (2 * K), 1 / r**2, 1 / r**2),
        (r ** (K**2), r ** (-2 * K - 1), 0),
        (r**K * sp.factorial(K), 1 / (r * K + r), 0),
    ]
    scale, ratio, rate = random.choice(random.by_level(plain, mixed, mixed))
    a, b, c, d = random.nonzero(6), random.nonzero(6), random.integer(1, 5), random.integer(1, 3)
    need(b * d != a * c and math.gcd(a, b, c, d) == 1 and a * c % d == 0)
    rate = sp.Rational(rate)
    top, bottom = a * scale + b, d * scale + c
    return Quotient(scale, top, bottom, a / d, b - a * c / d, ratio, rate, speed_of(rate))


def draw_series(random: Draw) -> Series:
    a, m, r = random.integer(1, 6), random.integer(0, 4), random.fraction("1/2 1/3 2/3 1/4 3/4 2/5")
    r *= random.sign()
    kind = random.choice(("fraction", "geometric", "factorial"))
    if kind == "fraction":
        summand, tail = a / ((J + m) * (J + m + 1)), a / (J + m)
        ratio, rate = (K + m + 1) / (K + m + 2), sp.S.One
    elif kind == "geometric":
        summand, tail, ratio, rate = a * r**J, a / (1 - r) * r**J, abs(r), abs(r)
    else:
        m %= 3
        summand = sp.Mul(a, J + m, 1 / sp.factorial(J + m + 1))
        tail, ratio, rate = a / sp.factorial(J + m), 1 / (K + m + 2), sp.S.Zero
    remainder, limit = tail.xreplace({J: K + 1}), tail.xreplace({J: sp.S.One})
    return Series(kind, summand, tail, remainder, limit, ratio, rate, speed_of(rate))


def draw_recurrence(random: Draw) -> Recurrence:
    order = random.choice(random.by_level((2,), (2, 3), (2, 3)))
    limit, zoom_bits, start_bits = random.nonzero(3), random.choice((0, 1)), random.choice((1, 2))
    zoom = sp.Integer(2**zoom_bits)
    constant, contraction = random.sign() * zoom ** (order - 1), sp.Rational(1, 2**start_bits)
    powers = [math.comb(order, i) * constant * (-limit) ** (order - i) for i in range(order + 1)]
    bits = random.choice(TOLERANCE_BITS)
    steps = next(k for k in count() if zoom_bits + start_bits * order**k >= bits)
    need(zoom_bits + start_bits * order**steps < 2 * bits)
    offset = random.sign() * contraction / zoom
    return Recurrence(
        g=limit + polynomial(*powers),
        start=limit + offset,
        offset=offset,
        limit=limit,
        order=order,
        constant=constant,
        zoom=zoom,
        contraction=contraction,
        bits=bits,
        exponents=tuple(zoom_bits + start_bits * order**k for k in range(steps + 1)),
        steps=steps,
        next_exponent=zoom_bits + start_bits * order ** (steps + 1),
    )


def draw_ripple(random: Draw) -> Ripple:
    mean, swing, rate = random.integer(2, 7), random.nonzero(4), random.fraction("1/2 1/3 2/3 1/4")
    even, odd = mean + swing, mean - swing
    need(even > 0 and odd > 0)
    ratios = rate * odd / even, rate * even / odd
    need(max(ratios) != 1)
    return Ripple(mean, swing, rate, (even, odd), ratios, max(ratios), bool(max(ratios) < 1))


def draw(random: Draw) -> Solved:
    u, v = draw_quotient(random), draw_series(random)
    return Solved(u, v, draw_recurrence(random), draw_ripple(random))


def value(expression: sp.Expr, index: int) -> Any:
    return expression.xreplace({K: sp.Integer(index), J: sp.Integer(index)})


def verify_speed(errors: tuple[Any, Any], sequence: Quotient | Series) -> None:
    """From two consecutive errors, far enough for a ratio in 1/k to be within 0.04 of its limit."""
    ratio = abs(float(errors[1] / errors[0]))
    agree(sequence.rate, ratio, 0.035)
    seen = Speed.SUBLINEAR if ratio > 0.9 else Speed.LINEAR if ratio > 0.03 else Speed.SUPERLINEAR
    holds(sequence.speed is seen)


def verify_quotient(u: Quotient) -> None:
    sequence = u.numerator / u.denominator
    for k in (1, 4):
        agree((value(sequence, k) - u.limit) * value(u.denominator, k), u.excess)
        agree(value(u.ratio, k), value(u.scale, k) / value(u.scale, k + 1))
    errors = [u.excess / value(u.denominator, k).evalf() for k in (64, 65)]
    verify_speed((errors[0], errors[1]), u)


def verify_series(v: Series) -> None:
    for k in (1, 2, 3):
        agree(v.limit - value(v.remainder, k), sum(value(v.summand, j + 1) for j in range(k)))
        agree(value(v.tail, k + 1), value(v.remainder, k))
        agree(value(v.ratio, k), abs(value(v.remainder, k + 1) / value(v.remainder, k)))
    holds(abs(value(v.remainder, 64)) < 0.1)
    verify_speed((value(v.remainder, 64), value(v.remainder, 65)), v)


def verify_recurrence(w: Recurrence) -> None:
    limit, constant = float(w.limit), float(w.constant)
    same_function(w.g, X, lambda x: limit + constant * (x - limit) ** w.order)
    agree(abs(taylor(analytic(w.g), limit, 1)[w.order]), w.zoom ** (w.order - 1))
    agree((w.offset, w.contraction), (w.start - w.limit, w.zoom * abs(w.start - w.limit)))
    x, errors = w.start, [abs(w.start - w.limit)]
    while errors[-1] > Fraction(1, 2**w.bits) and len(errors) < 9:
        x = w.g.xreplace({X: x})
        errors.append(abs(x - w.limit))
    agree((*w.exponents, w.steps), (*(-math.log2(error) for error in errors), len(errors) - 1))
    agree(w.next_exponent, math.log2(abs(w.g.xreplace({X: x}) - w.limit).q))
    holds(w.bits in TOLERANCE_BITS and w.exponents[-1] < 2 * w.bits <= w.next_exponent)


def verify_ripple(z: Ripple) -> None:
    terms = [float(z.mean + z.swing * (-1) ** k) * float(z.rate) ** k for k in range(5)]
    ratios = [terms[k + 1] / terms[k] for k in range(4)]
    agree((*z.ratios, z.upper_limit), (*ratios[2:], max(ratios)))
    agree(z.amplitudes, (terms[0], terms[1] / z.rate))
    holds(min(terms) > 0 and z.contracts == (max(ratios) < 1) and z.ratios[0] != z.ratios[1])


def verify(s: Solved) -> None:
    verify_quotient(s.u)
    verify_series(s.v)
    verify_recurrence(s.w)
    verify_ripple(s.z)


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("quotient", 2, answers=("u.limit", "u.rate", "u.speed")),
        Question("series", 2, answers=("v.limit", "v.rate", "v.speed")),
        Question("recurrence", 2.5, answers=("w.limit", "w.order")),
        Question("cost", 1.5, answers=("w.steps",), levels=(2, 3)),
        Question("ripple", 2, answers=("z.upper_limit", "z.contracts"), levels=(3,)),
    ),
    minutes=(20, 30, 40),
)
