"""The conjugate gradient method, run by hand to its end in dimension 2 or 3."""

import itertools
import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp

from ....reference.conjugate import conjugate_gradient
from ...authoring import Draw, Family, Figure, Question, agree, column, holds, matrix, need, numeric
from .._quadratics import close_up

LARGEST_DENOMINATOR = 25


@dataclass(frozen=True)
class Step:
    """`beta` builds this step's direction from the previous one; the first step has none."""

    x: sp.Matrix
    r: sp.Matrix
    rr: sp.Rational
    beta: sp.Rational | None
    p: sp.Matrix
    Ap: sp.Matrix
    curvature: sp.Rational
    alpha: sp.Rational
    x_next: sp.Matrix
    r_next: sp.Matrix
    decrease: sp.Rational


@dataclass(frozen=True)
class EarlyEnd:
    """r₂ = q(A)r₀ = 0, with q = 1 − linear·X + square·X²."""

    linear: sp.Rational
    square: sp.Rational
    roots: tuple[sp.Integer, sp.Integer]
    trace: sp.Integer
    third: sp.Integer
    eigenvalues: frozenset[sp.Integer]


@dataclass(frozen=True)
class Solved:
    A: sp.Matrix
    b: sp.Matrix
    minors: tuple[sp.Integer, ...]
    determinant: sp.Integer
    steps: tuple[Step, ...]
    solution: sp.Matrix
    first_value: sp.Rational
    minimum: sp.Rational
    early: EarlyEnd | None
    rank_ones: tuple[sp.Matrix, ...]
    inverse: sp.Matrix | None


def draw(random: Draw) -> Solved:
    n, length = random.by_level((2, 2), (3, 2), (3, 3))
    A, minors = draw_matrix(random, n)
    residuals = random.shuffled(residuals_needing(length, A))
    rows = next((rows for r0 in residuals[:4] if (rows := small_run(A, r0))), None)
    need(rows)
    assert rows
    x0 = np.array([random.choice((-1, 0, 0, 1, 2)) for _ in range(n)])
    b = A @ x0 + rows[0][0].astype(int)
    steps: list[Step] = []
    x = x0
    for r, beta, p, alpha in rows:
        Ap, x_next = A @ p, x + alpha * p
        steps.append(
            Step(
                x=column(*x),
                r=column(*r),
                rr=sp.Rational(r @ r),
                beta=sp.Rational(beta) if steps else None,
                p=column(*p),
                Ap=column(*Ap),
                curvature=sp.Rational(p @ Ap),
                alpha=sp.Rational(alpha),
                x_next=column(*x_next),
                r_next=column(*(r - alpha * Ap)),
                decrease=sp.Rational(alpha * (r @ r) / 2),
            )
        )
        x = x_next
    first_value = sp.Rational(int(x0 @ A @ x0 - 2 * b @ x0), 2)
    rank_ones = [np.outer(p, p) / (p @ A @ p) for _, _, p, _ in rows if random.level == 3]
    return Solved(
        A=matrix(*A.tolist()),
        b=column(*b),
        minors=tuple(map(sp.Integer, minors)),
        determinant=sp.Integer(minors[-1]),
        steps=tuple(steps),
        solution=steps[-1].x_next,
        first_value=first_value,
        minimum=first_value - sum(step.decrease for step in steps),
        early=early_end(steps, sp.Integer(int(A.trace()))) if random.level == 2 else None,
        rank_ones=tuple(matrix(*term) for term in rank_ones),
        inverse=matrix(*np.sum(rank_ones, axis=0)) if rank_ones else None,
    )


def draw_matrix(random: Draw, n: int) -> tuple[Any, list[int]]:
    """A positive definite matrix in which every variable is coupled, and its leading minors."""
    A = np.diag([random.choice(range(1, 8 if n == 2 else 6)) for _ in range(n)])
    for i, j in itertools.combinations(range(n), 2):
        A[i, j] = A[j, i] = random.choice((-2, -1, -1, 0, 1, 1, 2))
    need(np.count_nonzero(A, axis=0).min() > 1)
    minors = [round(np.linalg.det(A[:k, :k])) for k in range(1, n + 1)]
    need(min(minors) > 0)
    if random.level == 2:
        values = np.linalg.eigvalsh(A)
        need(np.abs(values - values.round()).max() < 1e-9)
    return A, minors


def residuals_needing(length: int, A: Any) -> list[Any]:
    """The small r₀ whose Krylov space has this dimension, and whose first step is a simple one."""
    n = len(A)
    r = np.array(list(itertools.product(range(-2, 3), repeat=n)))
    rr, curvature = (r * r).sum(axis=1), (r @ A * r).sum(axis=1)
    r = r[(rr > 0) & (curvature <= (8 if n == 2 else 4) * np.gcd(rr, curvature))]
    return list(r[np.linalg.matrix_rank(np.stack([r, r @ A, r @ A @ A], axis=1)) == length])


def small_run(A: Any, r0: Any) -> list[tuple[Any, Fraction, Any, Fraction]]:
    """Each step's r, β, p and α in exact arithmetic, or nothing if the fractions grow."""
    A, beta, rows = A.astype(object), Fraction(0), []
    r = p = np.array([Fraction(int(entry)) for entry in r0])
    while any(r):
        alpha = (r @ r) / (p @ A @ p)
        common = math.lcm(*(entry.denominator for entry in (*p, *(alpha * p))))
        if max(common, alpha.denominator, beta.denominator) > LARGEST_DENOMINATOR:
            return []
        rows.append((r, beta, p, alpha))
        r_next = r - alpha * (A @ p)
        beta = (r_next @ r_next) / (r @ r)
        r, p = r_next, r_next + beta * p
    return rows


def early_end(steps: list[Step], trace: sp.Integer) -> EarlyEnd:
    first, second = steps
    assert second.beta is not None
    linear, square = first.alpha + second.alpha * (1 + second.beta), first.alpha * second.alpha
    gap = sp.sqrt(linear**2 - 4 * square)
    low, high = (linear - gap) / (2 * square), (linear + gap) / (2 * square)
    third = trace - low - high
    return EarlyEnd(linear, square, (low, high), trace, third, frozenset({low, high, third}))


def verify(s: Solved) -> None:
    A, b = numeric(s.A), numeric(s.b)
    agree(A, A.T)
    agree(s.minors, np.cumprod(np.diag(np.linalg.cholesky(A)) ** 2))
    agree(s.determinant, np.linalg.eigvalsh(A).prod())
    solution = np.linalg.solve(A, b)
    agree(s.solution, solution)

    def f(x: Any) -> Any:
        return x @ A @ x / 2 - b @ x

    xs = conjugate_gradient(A, b, numeric(s.steps[0].x), tol=1e-10).iterates
    previous = None
    for step, x, x_next in zip(s.steps, xs[:-1], xs[1:], strict=True):
        r, move = b - A @ x, x_next - x
        p = move * (r @ r) / (move @ r)
        agree((step.x, step.r, step.p, step.Ap), (x, r, p, A @ p))
        agree((step.x_next, step.r_next, float(step.alpha) * p), (x_next, b - A @ x_next, move))
        agree((step.rr, step.curvature, step.decrease), (r @ r, p @ A @ p, f(x) - f(x_next)))
        if previous is not None:
            agree(r + numeric(step.beta) * previous, p)
            agree((p @ A @ previous, r @ previous), 0)
        previous = p
    agree((s.first_value, s.minimum), (f(xs[0]), f(solution)))
    if s.inverse is not None:
        holds(len(s.steps) == len(A))
        for term, move in zip(s.rank_ones, np.diff(xs, axis=0), strict=True):
            agree(term, np.outer(move, move) / (move @ A @ move))
        agree(s.inverse, np.linalg.inv(A))
    if early := s.early:
        values, r0 = np.linalg.eigvalsh(A), b - A @ xs[0]
        agree(r0 - float(early.linear) * A @ r0 + float(early.square) * A @ A @ r0, 0)
        agree(early.roots, np.sort(np.roots(numeric((early.square, -early.linear, 1)))))
        agree(sorted((*early.roots, early.third)), values)
        agree(early.eigenvalues, np.unique(values.round(9)))
        agree(early.trace, values.sum())


def two_steps(s: Solved) -> Figure:
    A, solution = numeric(s.A), numeric(s.solution)

    def energy(x: Any) -> Any:
        u, v = x[0] - solution[0], x[1] - solution[1]
        return A[0, 0] * u**2 + 2 * A[0, 1] * u * v + A[1, 1] * v**2

    xs = numeric([*(step.x for step in s.steps), s.solution])
    figure = close_up(xs, axes=("", "")).level_sets(energy, map(energy, xs[:2]))
    figure.path(xs)
    for k, x in enumerate(xs):
        figure.dot(x, f"x_{k}")
    return figure


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("definite", 1, answers=("determinant",)),
        Question("first", 1.5, answers=("steps.0.alpha", "steps.0.x_next")),
        Question("rest", 3, answers=("steps.1.beta", "steps.1.alpha", "solution")),
        Question("conjugate", 1.5),
        Question("decrease", 1.5, answers=("minimum",)),
        Question("early", 2.5, answers=("early.eigenvalues",), levels=(2,)),
        Question("inverse", 2.5, answers=("inverse",), levels=(3,)),
    ),
    minutes=(25, 40, 50),
    figures={"two_steps": two_steps},
)
