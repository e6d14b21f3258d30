"""Projected gradient on a rectangle or a half-plane: two steps, the fixed point, the rate."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from ....reference.derivatives import central_gradient
from ....reference.feasible import projected_gradient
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
from .._quadratics import (
    MATRICES,
    Quadratic,
    Spectrum,
    X,
    contraction,
    quadratic_with,
    spectrum_of,
    verify_quadratic,
    verify_spectrum,
)
from ._convex_sets import Box, HalfSpace, Projected
from ._tilted import NORMALS

T = sp.Symbol("t")
OFFSETS = np.array([(i, j) for i in range(-4, 5) for j in range(-4, 5)])

# The set, the outward normal of the side that holds the solution, and −∇f there.
Setting = tuple[Box | HalfSpace, sp.Matrix, sp.Matrix]


@dataclass(frozen=True)
class Step:
    u: sp.Matrix
    g: sp.Matrix
    trial: Projected


@dataclass(frozen=True)
class Side:
    """The line that carries u₂, parametrised by one of its coordinates."""

    axis: int
    points: sp.Matrix
    direction: sp.Matrix
    derivative: sp.Expr  # of f along it
    vertex: sp.Rational
    curvature: sp.Rational


@dataclass(frozen=True)
class Solved:
    objective: Quadratic
    spectrum: Spectrum
    region: Box | HalfSpace
    rho: sp.Rational
    steps: tuple[Step, Step]
    side: Side
    rest: Step  # from the solution to itself
    at_corner: bool
    admissible: sp.Interval
    factors: tuple[sp.Rational, sp.Rational]
    rate: sp.Rational
    final_rate: sp.Rational


def rectangle(random: Draw, solution: sp.Matrix, at_corner: bool) -> Setting:
    n, across = (random.sign() * column(*e) for e in random.shuffled([(1, 0), (0, 1)]))
    corner = solution + (0 if at_corner else random.integer(1, 2)) * across
    opposite = (
        solution - random.integer(2, 3) * n - random.integer(3 if at_corner else 2, 4) * across
    )
    region = Box.between(*(column(*map(pick, corner, opposite)) for pick in (min, max)))
    return region, n, random.integer(2, 6) * n + int(at_corner) * across


def half_plane(random: Draw, solution: sp.Matrix) -> Setting:
    n = random.sign() * column(*random.choice(NORMALS))
    return HalfSpace(n, n.dot(solution)), n, random.integer(1, 3) * n


def good_starts(region: Box | HalfSpace, n: Any, solution: Any, A: Any, b: Any, rho: float) -> Any:
    """The whole points of the set, near the solution, from which u₂ lands on the solution's side.

    u₂ must be neither u₁, a corner nor the solution, and must have small denominators.
    """

    def project(u: Any) -> Any:
        if isinstance(region, Box):
            return np.clip(u, numeric(region.lower), numeric(region.upper))
        return u - np.outer(np.maximum((u - solution) @ n, 0), n) / (n @ n)

    def differ(u: Any, v: Any) -> Any:
        return np.abs(u - v).max(axis=-1) > 1e-9

    u0 = solution + OFFSETS[OFFSETS @ n < 0]
    u1 = project(u0 - rho * (u0 @ A - b))
    u2 = project(u1 - rho * (u1 @ A - b))
    good = ~differ(u0, project(u0)) & differ(u2, u1) & differ(u2, solution)
    good &= np.abs((u2 - solution) @ n) < 1e-9
    for shift in np.array([[-n[1], n[0]], [n[1], -n[0]]]) / 1000:
        good &= ~differ(u2 + shift, project(u2 + shift))
    multiples = np.multiply.outer(np.arange(1, 26), u2)
    return u0[good & ~differ(multiples, multiples.round()).all(axis=0)].astype(int).tolist()


def draw(random: Draw) -> Solved:
    shape = random.choice(("edge", "half", "corner")[: random.by_level(3, 3, 2)])
    p, q, r = random.choice(
        [m for m in MATRICES if bool(m[1]) == (random.level > 1) and max(m) <= 5]
    )
    A, solution = matrix((p, q), (q, r)), random.vector(2, -2, 2)
    spectrum = spectrum_of(A)
    rho = sp.Rational(1, random.choice([k for k in range(2, 7) if 2 * k > spectrum.M][:3]))
    region, n, pull = (
        half_plane(random, solution)
        if shape == "half"
        else rectangle(random, solution, shape == "corner")
    )
    b = A @ solution + pull

    def step(u: sp.Matrix) -> Step:
        g = A @ u - b
        return Step(u, g, region.project(u - rho * g))

    starts = good_starts(region, *map(numeric, (n, solution, A, b, rho)))
    need(starts)
    first = step(column(*random.choice(starts)))
    second = step(first.trial.p)
    side = side_through(solution, n, A, b)
    free = solution + matrix((r, -q), (-q, p)) @ pull / spectrum.determinant
    factors = abs(1 - rho * spectrum.m), abs(1 - rho * spectrum.M)
    return Solved(
        objective=quadratic_with(A, free),
        spectrum=spectrum,
        region=region,
        rho=rho,
        steps=(first, second),
        side=side,
        rest=step(solution),
        at_corner=shape == "corner",
        admissible=sp.Interval.open(0, spectrum.longest_step),
        factors=factors,
        rate=max(factors),
        final_rate=1 - rho * side.curvature,
    )


def side_through(point: sp.Matrix, n: sp.Matrix, A: sp.Matrix, b: sp.Matrix) -> Side:
    axis = 0 if abs(n[1]) == 1 else 1
    direction = column(n[1], -n[0])
    direction *= direction[axis]
    origin = point - point[axis] * direction
    second, first = direction.dot(A @ direction), direction.dot(A @ origin - b)
    curvature = second / direction.dot(direction)
    return Side(
        axis, origin + T * direction, direction, second * T + first, -first / second, curvature
    )


def verify(s: Solved) -> None:
    A, b, free = verify_quadratic(s.objective)
    verify_spectrum(s.spectrum, A)
    f, rho, project = function(s.objective.f, X), float(s.rho), s.region.nearest
    start, solution = numeric(s.steps[0].u), numeric(s.rest.u)
    us = projected_gradient(lambda u: A @ u - b, project, start, rho, tol=0, max_iter=2).iterates
    agree(start, project(start))
    holds(not np.allclose(free, project(free)))
    for step, u, following in zip(
        (*s.steps, s.rest), (*us[:2], solution), (*us[1:], solution), strict=True
    ):
        g = central_gradient(f, u, 0.5)
        agree((step.u, step.g, step.trial.u, step.trial.p), (u, g, u - rho * g, following))
        s.region.verify(step.trial)

    side, line = s.side, function(s.side.points, T)
    agree([line(u[side.axis]) for u in (us[2], solution)], (us[2], solution))
    agree(side.direction, line(1) - line(0))
    same_function(side.derivative, T, lambda t: (f(line(t + 1)) - f(line(t - 1))) / 2)
    agree(function(side.derivative, T)(float(side.vertex)), 0)
    agree(solution, project(line(float(side.vertex))))
    holds(s.at_corner != np.allclose(solution, line(float(side.vertex))))

    agree(s.admissible, (0, s.spectrum.longest_step))
    agree(s.factors, np.abs(1 - rho * np.linalg.eigvalsh(A)))
    agree(s.rate, contraction(A, rho))
    holds(abs(s.final_rate) <= s.rate < 1)
    along = numeric(side.direction) / np.linalg.norm(numeric(side.direction))
    agree((side.curvature, s.final_rate), (along @ A @ along, 1 - rho * along @ A @ along))
    if not s.at_corner:
        u = solution + along / 100
        agree(project(u - rho * (A @ u - b)) - solution, float(s.final_rate) * (u - solution))


def iterates(s: Solved) -> Figure:
    us, f = [s.steps[0].u, *(step.trial.p for step in s.steps)], function(s.objective.f, X)
    corners = [s.region.lower, s.region.upper] if isinstance(s.region, Box) else []
    figure = Figure.around([*us, *corners, *(step.trial.u for step in s.steps), s.rest.u])
    s.region.shade(figure).level_sets(f, [f(numeric(u)) for u in (us[0], s.rest.u)]).path(us)
    for step in s.steps:
        figure.path([step.u, step.trial.u, step.trial.p], "dashed")
    for k, u in enumerate(us):
        figure.dot(u, f"u_{k}")
    return figure.dot(s.rest.u, "u^*")


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("exists", 1.5, answers=("spectrum.m", "spectrum.M", "objective.solution")),
        Question("iterates", 2, answers=("steps.0.trial.p", "steps.1.trial.p")),
        Question("fixed", 1.5),
        Question("solution", 2, answers=("rest.u",)),
        Question("contraction", 2.5, answers=("admissible", "rate"), levels=(2, 3)),
        Question("final", 2.5, answers=("final_rate",), levels=(3,)),
    ),
    minutes=(30, 40, 55),
    figures={"iterates": iterates},
    largest=150,
)
