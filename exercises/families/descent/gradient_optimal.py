"""Two steps of steepest descent with exact search on a quadratic, and Kantorovich's bound."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
import sympy as sp

from ....reference.derivatives import central_gradient
from ....reference.descent import gradient_optimal_quadratic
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
    persist,
    same_function,
)
from .._quadratics import X, eigenvector, matrices_for, polynomial_of, spectrum_of


@dataclass(frozen=True)
class Step:
    x: sp.Matrix
    g: sp.Matrix
    Ag: sp.Matrix
    rho: sp.Rational
    x_next: sp.Matrix


@dataclass(frozen=True)
class Solved:
    f: sp.Expr
    A: sp.Matrix
    b: sp.Matrix
    trace: sp.Integer
    determinant: sp.Integer
    m: sp.Integer
    M: sp.Integer
    solution: sp.Matrix
    steps: tuple[Step, Step]
    errors: tuple[sp.Matrix, sp.Matrix, sp.Matrix]
    energies: tuple[sp.Rational, sp.Rational]  # eᵀAe at x₀ and x₁
    ratio: sp.Rational
    kappa: sp.Rational
    bound: sp.Rational
    bound_is_reached: bool
    eigenvector: sp.Matrix


def draw(random: Draw) -> Solved:
    p, q, r = random.choice(matrices_for(random.level))
    error = persist(lambda: draw_error(random, p, q, r), tries=30)
    solution = random.vector(2, -3, 3)
    return solve(matrix((p, q), (q, r)), solution, solution + error)


def draw_error(random: Draw, p: int, q: int, r: int) -> sp.Matrix:
    """u₀ − u*, such that both steps and the ratio of the energies are simple fractions."""
    e1, e2 = random.choice(range(-5, 6)), random.choice(range(-5, 6))
    g1, g2 = p * e1 + q * e2, q * e1 + r * e2
    # An eigenvector would end the run in one step.
    need(e1 * g2 != e2 * g1 and max(abs(g1), abs(g2)) <= 15)
    gg, gAg = g1 * g1 + g2 * g2, p * g1 * g1 + 2 * q * g1 * g2 + r * g2 * g2
    # The two gradients are orthogonal, so the inverses of the steps add up to the trace.
    steps = Fraction(gg, gAg), Fraction(gg, (p + r) * gg - gAg)
    ratio = 1 - steps[0] * gg / (g1 * e1 + g2 * e2)
    need(all(step.denominator <= 30 for step in steps) and ratio.denominator <= 100)
    return column(e1, e2)


def solve(A: sp.Matrix, solution: sp.Matrix, x0: sp.Matrix) -> Solved:
    b = A @ solution
    first = step_from(x0, A, b)
    second = step_from(first.x_next, A, b)
    e0, e1, e2 = (x - solution for x in (x0, second.x, second.x_next))
    energies = e0.dot(first.g), e1.dot(second.g)
    spectrum = spectrum_of(A)
    m, M = spectrum.m, spectrum.M
    ratio, bound = energies[1] / energies[0], ((M - m) / (M + m)) ** 2
    return Solved(
        f=polynomial_of(A, b),
        A=A,
        b=b,
        trace=spectrum.trace,
        determinant=spectrum.determinant,
        m=m,
        M=M,
        solution=solution,
        steps=(first, second),
        errors=(e0, e1, e2),
        energies=energies,
        ratio=ratio,
        kappa=M / m,
        bound=bound,
        bound_is_reached=ratio == bound,
        eigenvector=eigenvector(A, m),
    )


def step_from(x: sp.Matrix, A: sp.Matrix, b: sp.Matrix) -> Step:
    g = A @ x - b
    Ag = A @ g
    rho = g.dot(g) / g.dot(Ag)
    return Step(x, g, Ag, rho, x - rho * g)


def verify(s: Solved) -> None:
    A, b, f = numeric(s.A), numeric(s.b), function(s.f, X)
    same_function(s.f, X, lambda x: x @ A @ x / 2 - b @ x)
    m, M = np.linalg.eigvalsh(A)
    holds(m > 0)
    agree((s.m, s.M, s.trace, s.determinant, s.kappa), (m, M, m + M, m * M, np.linalg.cond(A)))
    agree(m * numeric(s.eigenvector), A @ numeric(s.eigenvector))
    solution = np.linalg.solve(A, b)
    agree(s.solution, solution)

    xs = gradient_optimal_quadratic(A, b, numeric(s.steps[0].x), tol=0, max_iter=2).iterates
    for step, x, x_next in zip(s.steps, xs[:-1], xs[1:], strict=True):
        g = central_gradient(f, x, 0.5)
        agree((step.x, step.g, step.Ag, step.x_next), (x, g, A @ g, x_next))
        agree(step.rho, (x - x_next) @ g / (g @ g))
    agree(s.errors, xs - solution)

    gaps = [f(x) - f(solution) for x in xs]
    agree((*s.energies, s.ratio), (2 * gaps[0], 2 * gaps[1], gaps[1] / gaps[0]))
    agree(s.errors[2], numeric(s.ratio) * (xs[0] - solution))
    agree(s.bound, 1 - 4 * m * M / (m + M) ** 2)
    holds(s.ratio <= s.bound and s.bound_is_reached == np.isclose(*numeric((s.ratio, s.bound))))


def zigzag(s: Solved) -> Figure:
    f, xs = function(s.f, X), [s.steps[0].x, s.steps[1].x, s.steps[1].x_next]
    figure = Figure.around([*xs, s.solution]).level_sets(f, [f(numeric(x)) for x in xs]).path(xs)
    for k, x in enumerate(xs):
        figure.dot(x, f"u_{k}")
    return figure.dot(s.solution, "u^*")


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("minimiser", 2, answers=("m", "M", "solution")),
        Question("step", 1.5),
        Question("iterates", 2.5, answers=("steps.0.rho", "steps.0.x_next", "steps.1.x_next")),
        Question("orthogonal", 1),
        Question("bound", 2, answers=("bound", "ratio"), levels=(2, 3)),
        Question("whole_run", 2, levels=(3,)),
    ),
    minutes=(20, 30, 40),
    figures={"zigzag": zigzag},
    largest=250,
)
