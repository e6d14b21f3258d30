"""Minimising in one variable at a time: its rate on a quadratic, and two ways it can fail."""

from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import numpy as np
import sympy as sp

from ....reference.derivatives import central_gradient
from ....reference.descent import minimise_on_axis
from ...authoring import (
    Draw,
    Family,
    Figure,
    Question,
    agree,
    column,
    function,
    holds,
    matrix,
    need,
    numeric,
    same_function,
)
from .._quadratics import Quadratic, X, quadratic_with, verify_quadratic

S = sp.Symbol("s")


class Nature(Enum):
    MINIMUM = auto()
    SADDLE = auto()
    MAXIMUM = auto()


@dataclass(frozen=True)
class Kink:
    """h = f + weight·|x − y|, seen from the points (s, s)."""

    weight: sp.Integer
    slopes: sp.Matrix
    ranges: tuple[sp.Interval, sp.Interval]
    stalls: sp.Interval
    best: sp.Rational
    multiplier: sp.Rational


@dataclass(frozen=True)
class Solved:
    q: Quadratic
    gradient: sp.Matrix
    order: tuple[int, int]
    replies: tuple[sp.Expr, sp.Expr]  # the best x for a given y, and the best y for a given x
    couplings: tuple[sp.Rational, sp.Rational]  # their slopes
    corners: tuple[sp.Matrix, ...]  # u₀, then the point after each half sweep
    rate: sp.Rational
    initial_error: sp.Integer  # in the variable that moves second
    determinant: sp.Integer
    nature: Nature
    converges: bool
    simultaneous: sp.Matrix
    kink: Kink | None


def draw(random: Draw) -> Solved:
    convex = random.level == 3 or random.choice((True, True, False))
    a, b, c = random.choice(
        [
            (a, b, c)
            for a in range(1, 7)
            for c in range(1, 7)
            for b in (-4, -3, -2, -1, 1, 2, 3, 4)
            if (a * c / 5 <= b * b < a * c if convex else a * c < b * b <= 3 * a * c)
        ]
    )
    i, j = order = (0, 1) if random.level == 1 else random.choice(((0, 1), (1, 0)))
    couplings = sp.Rational(-b, a), sp.Rational(-b, c)
    rate, error = couplings[0] * couplings[1], [random.nonzero(4), random.nonzero(6)]
    need(
        error[i] != couplings[i] * error[j] and (rate**2 * error[j]).q <= random.by_level(9, 16, 16)
    )
    errors = [column(*error)]
    for k in order * 2:
        error[k] = couplings[k] * error[1 - k]
        errors.append(column(*error))

    q = quadratic_with(matrix((a, b), (b, c)), random.vector(2, -3, 3))
    x, y = X
    return Solved(
        q=q,
        gradient=column(a * x + b * y - q.b[0], b * x + c * y - q.b[1]),
        order=order,
        replies=(q.b[0] / a + couplings[0] * y, q.b[1] / c + couplings[1] * x),
        couplings=couplings,
        corners=tuple(q.solution + e for e in errors),
        rate=rate,
        initial_error=errors[0][j],
        determinant=sp.Integer(a * c - b * b),
        nature=Nature.MINIMUM if convex else Nature.SADDLE,
        converges=convex,
        simultaneous=q.solution + column(couplings[0] * errors[0][1], couplings[1] * errors[0][0]),
        kink=draw_kink(random, q) if random.level == 3 else None,
    )


def draw_kink(random: Draw, q: Quadratic) -> Kink:
    rises = [q.A[k, 0] + q.A[k, 1] for k in range(2)]
    need(all(rises) and q.solution[0] != q.solution[1])
    best = sum(q.b) / sum(rises)
    multiplier = rises[0] * best - q.b[0]
    weight = sp.floor(abs(multiplier)) + random.integer(2, 4)
    first, second = (
        sp.Interval(*sorted([(b - weight) / rise, (b + weight) / rise]))
        for b, rise in zip(q.b, rises, strict=True)
    )
    stalls = sp.Interval(max(first.start, second.start), min(first.end, second.end))
    slopes = column(*(rise * S - b for b, rise in zip(q.b, rises, strict=True)))
    return Kink(weight, slopes, (first, second), stalls, best, multiplier)


def verify(s: Solved) -> None:
    A, b, solution = verify_quadratic(s.q)
    f = function(s.q.f, X)

    def best_on_axis(u: Any, axis: int) -> Any:
        return minimise_on_axis(f, lambda v: A @ v - b, u, axis)

    same_function(s.gradient, X, lambda u: central_gradient(f, u, 0.5))
    same_function(column(*s.replies), X, lambda u: [best_on_axis(u, k)[k] for k in range(2)])
    holds(sorted(s.order) == [0, 1] and np.all(np.diag(A) > 0))
    us = [numeric(s.corners[0])]
    for axis in s.order * 2:
        us.append(best_on_axis(us[-1], axis))
    agree(s.corners, us)
    errors = us - solution
    agree(errors[4], float(s.rate) * errors[2])
    agree((s.initial_error, s.initial_error * s.rate), errors[[0, 2], s.order[1]])
    holds(s.initial_error != 0 and s.converges == (abs(errors[4][0]) < abs(errors[2][0])))
    m, M = np.linalg.eigvalsh(A)
    agree(s.determinant, m * M)
    holds(M > 0 and s.nature is (Nature.MINIMUM if m > 0 else Nature.SADDLE))
    jacobi = np.eye(2) - A / np.diag(A)[:, None]
    agree((s.couplings, s.simultaneous), (jacobi.sum(axis=1), solution + jacobi @ errors[0]))
    agree(jacobi @ jacobi, float(s.rate) * np.eye(2))
    if s.kink:
        verify_kink(s.kink, f)


def verify_kink(kink: Kink, f: Any) -> None:
    def is_least(s: float, directions: Any) -> bool:
        x, y = s + 1e-4 * np.vstack([directions, -np.asarray(directions)]).T
        return bool(np.all(f([x, y]) + float(kink.weight) * np.abs(x - y) > f([s, s])))

    same_function(kink.slopes, S, lambda s: central_gradient(f, np.full(2, s), 0.5))
    axes = np.eye(2)
    for interval, moves in zip((*kink.ranges, kink.stalls), (*axes, axes), strict=True):
        low, high = numeric(interval)
        probes = (low - 0.002, low, high, high + 0.002)
        holds([is_least(s, moves) for s in probes] == [False, True, True, False])
    best = float(kink.best)
    holds(is_least(best, [(1, 0), (0, 1), (1, 1), (1, -1)]) and abs(kink.multiplier) < kink.weight)
    agree((kink.multiplier, -kink.multiplier), central_gradient(f, np.full(2, best), 0.5))


def staircase(s: Solved) -> Figure:
    f, figure = function(s.q.f, X), Figure.around([*s.corners, s.q.solution])
    figure.level_sets(f, [f(numeric(u)) for u in s.corners[1:]])
    for k in range(2):
        figure.line(numeric(s.q.A)[k], s.q.b[k], "dashed")
    figure.path(s.corners)
    for k, u in enumerate(s.corners[::2]):
        figure.dot(u, f"u_{k}")
    return figure.dot(s.q.solution, "u^*")


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("replies", 1.5, answers=("replies.0", "replies.1")),
        Question("sweeps", 1.5, answers=("corners.2", "corners.4")),
        Question("rate", 2, answers=("q.solution", "rate")),
        Question("fate", 2, answers=("converges", "nature"), levels=(1, 2)),
        # The last question of level 3 tells that f is convex, and so gives both verdicts away.
        Question("fate", 2, levels=(3,)),
        Question("simultaneous", 1.5, answers=("simultaneous",), levels=(2, 3)),
        Question("kink", 3, answers=("kink.stalls", "kink.best"), levels=(3,)),
    ),
    minutes=(20, 30, 50),
    figures={"staircase": staircase},
    largest=200,
)
