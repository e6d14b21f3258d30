"""Gradient descent with a fixed step on a quadratic: which steps converge, and how fast."""

import math
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
import sympy as sp

from ....reference.descent import gradient_fixed
from ...authoring import (
    Draw,
    Family,
    Figure,
    Question,
    Rounded,
    agree,
    holds,
    matrix,
    need,
    numeric,
)
from .._quadratics import (
    Quadratic,
    Spectrum,
    contraction,
    eigenvector,
    matrices_for,
    quadratic_with,
    spectrum_of,
    verify_quadratic,
    verify_spectrum,
)

PRIMES = (2, 3, 5, 7)
STEPS = "1/12 1/10 1/8 1/6 1/5 1/4 1/3 2/5 1/2 2/3 3/4 1 3/2"


class Fate(Enum):
    CONVERGES = auto()
    OSCILLATES = auto()
    ESCAPES = auto()


@dataclass(frozen=True)
class Mode:
    """The error is the sum over both modes of coefficient · factorᵏ · vector."""

    vector: sp.Matrix
    coefficient: sp.Integer
    factor: sp.Rational


@dataclass(frozen=True)
class Count:
    """The steps needed to gain so many digits, from a table of the logarithms of PRIMES."""

    digits: int
    table: tuple[Rounded, ...]
    gain: sp.Rational
    exponents: tuple[int, ...]
    logarithm: sp.Rational
    quotient: Rounded
    steps: int


@dataclass(frozen=True)
class Solved:
    q: Quadratic
    spectrum: Spectrum
    admissible: sp.Interval
    rho: sp.Rational
    u0: sp.Matrix
    g0: sp.Matrix
    u1: sp.Matrix
    e0: sp.Matrix
    modes: tuple[Mode, Mode]
    fate: Fate
    count: Count | None
    finishing_steps: frozenset[sp.Rational]


def draw(random: Draw) -> Solved:
    a, b, c = random.choice(matrices_for(random.level))
    A = matrix((a, b), (b, c))
    spectrum = spectrum_of(A)
    m, M = spectrum.m, spectrum.M
    count = count_steps(1 / spectrum.best_rate, random.choice(range(2, 9)), random.level)
    # At level 3 the error may lack its fast mode, so that a step too long in general still works.
    slow_only = random.level == 3 and random.choice((True, False))
    fate = Fate.CONVERGES if slow_only and random.choice((1, 1, 0)) else random.choice(list(Fate))
    limit = 2 / (m if slow_only else M)
    steps = [
        rho
        for rho in dict.fromkeys([*map(sp.Rational, STEPS.split()), limit])
        if sp.sign(rho - limit) == fate.value - 2
        and rho not in (1 / m, 1 / M, spectrum.best_step)
        and (rho > 2 / M or not slow_only)
    ]
    need(steps)
    rho = random.choice(steps)
    slow = Mode(eigenvector(A, m), random.nonzero(2), 1 - rho * m)
    fast = Mode(eigenvector(A, M), sp.S.Zero if slow_only else random.nonzero(2), 1 - rho * M)
    e0 = slow.coefficient * slow.vector + fast.coefficient * fast.vector
    q = quadratic_with(A, random.vector(2, -3, 3))
    u0, g0 = q.solution + e0, A @ e0
    need(max(map(abs, g0)) <= 36)
    return Solved(
        q=q,
        spectrum=spectrum,
        admissible=sp.Interval.open(0, 2 / M),
        rho=rho,
        u0=u0,
        g0=g0,
        u1=u0 - rho * g0,
        e0=e0,
        modes=(slow, fast),
        fate=fate,
        count=count,
        finishing_steps=frozenset({1 / m, 1 / M}),
    )


def count_steps(gain: sp.Rational, digits: int, level: int) -> Count | None:
    if level == 1:
        return None
    factors = sp.factorrat(gain)
    need(set(factors) <= set(PRIMES))
    exponents = tuple(int(factors.get(p, 0)) for p in PRIMES)
    thousandths = sum(e * round(1000 * math.log10(p)) for p, e in factors.items())
    quotient, exact = 1000 * digits / int(thousandths), digits / math.log10(gain)
    # Three decimals must settle the count beyond doubt.
    need(0.15 < quotient % 1 < 0.85 and abs(quotient - exact) < 0.1 and quotient < 100)
    table = tuple(Rounded(math.log10(p)) for p in PRIMES)
    logarithm = sp.Rational(thousandths, 1000)
    return Count(digits, table, gain, exponents, logarithm, Rounded(quotient), math.ceil(quotient))


def verify(s: Solved) -> None:
    A, b, solution = verify_quadratic(s.q)
    verify_spectrum(s.spectrum, A)
    agree(s.admissible, (0, s.spectrum.longest_step))
    u0, rho = numeric(s.u0), numeric(s.rho)
    us = gradient_fixed(lambda u: A @ u - b, u0, rho, tol=0, max_iter=2).iterates
    agree((s.u1, s.g0, s.e0), (us[1], (u0 - us[1]) / rho, u0 - solution))
    for k, u in enumerate(us):
        parts = [float(e.coefficient * e.factor**k) * numeric(e.vector) for e in s.modes]
        agree(sum(parts), u - solution)
    for mode, eigenvalue in zip(s.modes, np.linalg.eigvalsh(A), strict=True):
        vector = numeric(mode.vector)
        agree(
            (A @ vector, vector - rho * A @ vector),
            np.outer((eigenvalue, float(mode.factor)), vector),
        )

    # Whole numbers, since rounding would wake a mode that is absent.
    scaled = (s.rho.q * np.eye(2) - s.rho.p * A).astype(int).astype(object)
    late = np.linalg.matrix_power(scaled, 400) @ np.array(list(map(int, s.e0)), dtype=object)
    size, unit = late @ late, s.rho.q**800
    fate = Fate.ESCAPES if size > 10**6 * unit else Fate.OSCILLATES
    holds(s.fate is (Fate.CONVERGES if 10**6 * size < unit else fate))

    first, second = (np.eye(2) - step * A for step in numeric(s.finishing_steps))
    agree(first @ second, 0)
    if s.count:
        verify_count(s.count, contraction(A, s.spectrum.best_step))


def verify_count(count: Count, rate: float) -> None:
    agree((count.gain, np.prod(np.power(PRIMES, numeric(count.exponents)))), (1 / rate, 1 / rate))
    agree(10 ** numeric(count.table), PRIMES)
    agree(count.logarithm, np.round(numeric(count.table), 3) @ count.exponents)
    agree(count.quotient, count.digits / count.logarithm)
    holds(rate**count.steps <= 10.0**-count.digits < rate ** (count.steps - 1))


def rates(s: Solved) -> Figure:
    m, M, best, rate = numeric(
        (s.spectrum.m, s.spectrum.M, s.spectrum.best_step, s.spectrum.best_rate)
    )
    end = 2.4 / M
    figure = Figure((0, end), (0, 1.5), equal=False, axes=(r"\rho", r"\tau"))
    figure.path([(0, 1), (end, 1)], "level")
    for value in (m, M):
        figure.path([(t, abs(1 - t * value)) for t in (0, min(1 / value, end), end)], "dashed")
    figure.path([(0, 1), (best, rate), (end, end * M - 1)])
    return figure.dot((best, rate), r"\rho^*").dot((2 / M, 1), "2/M")


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("minimiser", 1.5, answers=("spectrum.m", "spectrum.M", "q.solution")),
        Question("admissible", 2.5, answers=("admissible",)),
        Question("best", 1.5, answers=("spectrum.best_step", "spectrum.best_rate")),
        Question("trial", 2.5, answers=("u1", "fate")),
        Question("count", 1.5, answers=("count.steps",), levels=(2, 3)),
        Question("two_steps", 1.5, answers=("finishing_steps",), levels=(3,)),
    ),
    minutes=(25, 35, 45),
    figures={"rates": rates},
    largest=1000,
)
