"""A few moves of the Nelder–Mead method in the plane, by hand."""

import itertools
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import numpy as np
import sympy as sp

from ....reference.derivative_free import nelder_mead
from ...authoring import (
    Draw,
    Family,
    Figure,
    Question,
    agree,
    column,
    function,
    holds,
    need,
    numeric,
    persist,
)
from .._quadratics import X

# f(x, y, absolute value), so that one formula serves floats and symbols alike.
Formula = Callable[[Any, Any, Any], Any]

SIDES = [complex(x, y) for x in range(-4, 5, 2) for y in range(-4, 5, 2)]
# Two sides of every triangle that is not too thin to draw.
EDGES = [
    (p, q)
    for p, q in itertools.product(SIDES, SIDES)
    if abs((p.conjugate() * q).imag) >= 0.4 * max(map(abs, (p, q, p - q))) ** 2 > 0
]


class Kind(Enum):
    REFLECTION = auto()
    EXPANSION = auto()
    OUTSIDE = auto()
    INSIDE = auto()
    SHRINK = auto()


AREA_FACTORS = dict(zip(Kind, (1, 2, 0.5, 0.5, 0.25), strict=True))


@dataclass(frozen=True)
class Vertex:
    u: sp.Matrix
    value: sp.Rational


@dataclass(frozen=True)
class Move:
    """`second` is the expanded or contracted point, if one is tried. Triangles are ranked."""

    before: tuple[Vertex, ...]
    centroid: sp.Matrix
    reflected: Vertex
    second: Vertex | None
    kind: Kind
    after: tuple[Vertex, ...]
    vertices: frozenset[sp.Matrix]
    area_factor: sp.Rational
    evaluations: int


@dataclass(frozen=True)
class Solved:
    f: sp.Expr
    start: tuple[Vertex, ...]
    moves: tuple[Move, ...]
    final: frozenset[sp.Matrix]
    evaluations: int
    edges: tuple[sp.Matrix, sp.Matrix]
    first_area: sp.Rational
    last_area: sp.Rational


@dataclass(frozen=True)
class Trace:
    """A move in floats, which are exact here. Points are complex numbers."""

    before: list[complex]
    reflected: complex
    second: complex | None
    kind: Kind
    after: list[complex]


def draw(random: Draw) -> Solved:
    formula = draw_formula(random)

    def f(z: complex) -> float:
        return float(formula(z.real, z.imag, abs))

    def attempt() -> tuple[list[complex], list[Trace]]:
        corner = complex(random.choice(range(-4, 5)), random.choice(range(-4, 5)))
        p, q = random.choice(EDGES)
        start = [corner, corner + p, corner + q]
        traces = list(itertools.islice(moves_from(start, f), random.by_level(2, 3, 3)))
        kinds = [trace.kind for trace in traces]
        need(len(set(kinds)) > 1 and kinds.count(Kind.SHRINK) == (random.level == 3))
        need(all(is_clear(trace, f) for trace in traces))
        return start, traces

    # Shrinks are rare, so several triangles are tried on one function.
    start, traces = persist(attempt, tries=12)
    p, q = start[1] - start[0], start[2] - start[0]
    area = abs((p.conjugate() * q).imag) / 2

    def vertex(z: complex) -> Vertex:
        return Vertex(exact(z), sp.Rational(f(z)))

    moves = tuple(
        Move(
            before=tuple(map(vertex, trace.before)),
            centroid=exact(sum(trace.before[:2]) / 2),
            reflected=vertex(trace.reflected),
            second=None if trace.second is None else vertex(trace.second),
            kind=trace.kind,
            after=tuple(map(vertex, trace.after)),
            vertices=frozenset(map(exact, trace.after)),
            area_factor=sp.Rational(AREA_FACTORS[trace.kind]),
            evaluations=1 + (trace.second is not None) + 2 * (trace.kind is Kind.SHRINK),
        )
        for trace in traces
    )
    return Solved(
        f=formula(X[0], X[1], lambda inside: sp.Abs(inside, evaluate=False)),
        start=tuple(map(vertex, start)),
        moves=moves,
        final=moves[-1].vertices,
        evaluations=3 + sum(move.evaluations for move in moves),
        edges=(exact(p), exact(q)),
        first_area=sp.Rational(area),
        last_area=sp.Rational(area) * sp.prod(move.area_factor for move in moves),
    )


def draw_formula(random: Draw) -> Formula:
    a, b, k = random.choice(range(-3, 4)), random.choice(range(-3, 4)), random.choice((-1, 1))
    p, q = random.choice(((1, 1), (1, 2), (2, 1), (1, 3), (3, 1)))
    convex: list[Formula] = [
        lambda x, y, size: p * (x - a) ** 2 + q * (y - b) ** 2,
        lambda x, y, size: p * (x - a) ** 2 + q * (x + k * y - b) ** 2,
        lambda x, y, size: p * size(y - a) + q * size(x + k * y - b),
        lambda x, y, size: p * (x - a) ** 2 + q * size(y - b),
    ]
    valleys: list[Formula] = [
        lambda x, y, size: p * size(x * y - 2 * a) + size(x + k * y - b),
        lambda x, y, size: p * size(x**2 + 2 * k * y - 4) + size(y - b),
        lambda x, y, size: p * size(y**2 + k * x - 4) + size(x - a),
    ]
    return random.choice(random.by_level(convex[:1], convex[1:], valleys))


def move_from(ranked: list[complex], f: Callable[[complex], float]) -> Trace:
    best, middle, worst = ranked
    centroid = (best + middle) / 2
    reflected = 2 * centroid - worst
    second, kind, after = None, Kind.REFLECTION, [best, middle, reflected]
    if f(reflected) < f(best):
        second = 3 * centroid - 2 * worst
        if f(second) < f(reflected):
            kind, after = Kind.EXPANSION, [best, middle, second]
    elif f(reflected) > f(middle):
        rival = min(reflected, worst, key=f)
        second = (centroid + rival) / 2
        kind, after = Kind.INSIDE if rival == worst else Kind.OUTSIDE, [best, middle, second]
        if f(second) > f(rival):
            kind, after = Kind.SHRINK, [best, centroid, (best + worst) / 2]
    return Trace(ranked, reflected, second, kind, sorted(after, key=f))


def moves_from(start: list[complex], f: Callable[[complex], float]) -> Iterator[Trace]:
    ranked = sorted(start, key=f)
    while True:
        yield (trace := move_from(ranked, f))
        ranked = trace.after


def is_clear(trace: Trace, f: Callable[[complex], float]) -> bool:
    """No tie, on which textbooks differ, no large value, and nothing finer than halves."""
    met = {*trace.before, *trace.after, trace.reflected}
    met |= set() if trace.second is None else {trace.second}
    values = {f(z) for z in met}
    halves = all((2 * z.real).is_integer() and (2 * z.imag).is_integer() for z in met)
    return halves and len(values) == len(met) and max(values) <= 150


def exact(z: complex) -> sp.Matrix:
    return column(sp.Rational(z.real), sp.Rational(z.imag))


def corners(vertices: tuple[Vertex, ...]) -> Any:
    return numeric([vertex.u for vertex in vertices])


def area_of(triangle: Any) -> Any:
    return abs(np.linalg.det(triangle[1:] - triangle[0])) / 2


def verify(s: Solved) -> None:
    f, start, asked = function(s.f, X), corners(s.start), []

    def recorded(u: Any) -> Any:
        asked.append(np.array(u))
        return f(u)

    triangles = nelder_mead(recorded, start, tol=0, max_iter=len(s.moves)).details["simplex"]
    shown = list(s.start)
    for move, (before, after) in zip(s.moves, itertools.pairwise(triangles), strict=True):
        agree((corners(move.before), corners(move.after)), (before, after))
        agree(move.vertices, sorted(after.tolist()))
        agree(move.centroid, before[:2].mean(axis=0))
        agree(move.area_factor, area_of(after) / area_of(before))
        holds(move.kind is kind_of(before, after))
        known = len(shown)
        shown += [move.reflected, *([move.second] if move.second else [])]
        if move.kind is Kind.SHRINK:
            halves = (before[0] + before[1:]) / 2
            shown += [v for u in halves for v in move.after if np.array_equal(numeric(v.u), u)]
        agree(move.evaluations, len(shown) - known)
        for vertex in (*move.before, *move.after):
            agree(vertex.value, f(numeric(vertex.u)))
        holds(move.before[0].value < move.before[1].value < move.before[2].value)
    agree(corners(tuple(shown)), asked)
    agree([vertex.value for vertex in shown], [f(u) for u in asked])
    agree(s.final, sorted(triangles[-1].tolist()))
    agree(s.edges, start[1:] - start[0])
    agree(
        (s.evaluations, s.first_area, s.last_area),
        (len(asked), *map(area_of, (start, triangles[-1]))),
    )


def kind_of(before: Any, after: Any) -> Kind:
    """The move, read from the two triangles alone."""
    new = [u for u in after if u.tolist() not in before.tolist()]
    if len(new) == 2:
        return Kind.SHRINK
    centroid = before[:2].mean(axis=0)
    axis = centroid - before[2]
    reach = (new[0] - centroid) @ axis / (axis @ axis)
    return {1: Kind.REFLECTION, 2: Kind.EXPANSION, 0.5: Kind.OUTSIDE, -0.5: Kind.INSIDE}[reach]


def triangles(s: Solved) -> Figure:
    shapes = [corners(s.start), *(corners(move.after) for move in s.moves)]
    figure = Figure.around(np.vstack(shapes))
    figure.level_sets(function(s.f, X), [vertex.value for vertex in s.start])
    for k, shape in enumerate(shapes):
        figure.path([*shape, shape[0]], "path" if k == len(s.moves) else "line" if k else "dashed")
    for k, vertex in enumerate(s.moves[0].before, 1):
        figure.dot(vertex.u, f"P_{k}")
    return figure


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("first", 2, answers=("moves.0.reflected.u", "moves.0.kind", "moves.0.vertices")),
        Question("second", 2, answers=("moves.1.kind", "final"), levels=(1,)),
        Question("next", 3, answers=("moves.1.kind", "moves.2.kind", "final"), levels=(2, 3)),
        Question("cost", 1, answers=("evaluations",)),
        Question("area", 2, answers=("last_area",)),
        Question("convex", 2, levels=(2, 3)),
        Question("invariance", 1.5, levels=(3,)),
    ),
    minutes=(25, 35, 45),
    figures={"triangles": triangles},
    largest=600,
)
