from functools import partial, reduce
from itertools import pairwise

import numpy as np

from ....reference import nelder_mead
from ....reference.arguments import Matrix, Objective, Vector
from ....reference.driver import Steps, method
from ....reference.linalg import norm
from ....reference.problems.draws import generic_point, well_conditioned
from ....reference.trace import State
from ...authoring import Mistake, Problem, Setting, Task, checks
from ._stopping import STOPPING

SLIPS = (
    "no_shrink",
    "contraction_unchecked",
    "stale_values",
    "centroid_of_all",
    "no_expansion",
    "expansion_too_far",
    "expansion_unchecked",
)
VARIANTS = {
    "greedy_expansion": ("greedy_expansion",),
    "inside_contraction": ("inside_contraction",),
    "greedy_and_inside": ("greedy_expansion", "inside_contraction"),
}


def cone(setting: Setting, n: int) -> Problem:
    """On a cone, a test on the values of f stops when a test on the vertices would."""
    rng = setting.rng
    B, solution = 3 * well_conditioned(n, n, rng), generic_point(n, rng)

    def f(x: Vector) -> float:
        return norm(B @ (x - solution))

    corner = solution + 3 * generic_point(n, rng)
    vertices = sorted([corner, *(corner + 0.6 * well_conditioned(n, n, rng))], key=f)
    # The best vertex comes first, so that a history may open before the first sort.
    simplex = np.array([vertices[0], *vertices[:0:-1]])
    return Problem(f=f, simplex=simplex, solution=solution, n=n, tol=1e-5, max_iter=35 * n * n)


def best_vertices(p: Problem, array: Vector) -> dict[str, Vector]:
    """A simplex, or each of a history, stands for its best vertex, in whatever order it comes."""
    shape = p.simplex.shape
    simplices = array.swapaxes(-1, -2) if array.shape[-2:] == shape[::-1] else array
    if simplices.shape[-2:] != shape or array.ndim > 3:
        return {"": array}
    best = [min(vertices, key=p.f) for vertices in simplices.reshape(-1, *shape)]
    forms = {" best": np.reshape(best, (*simplices.shape[:-2], p.n))}
    if array.ndim == 3:
        return forms | {" last": best[-1]}  # all that is left of a history of one aliased simplex
    may_be_history = np.array_equal(simplices[0], p.simplex[0])
    return forms | {"": array} if may_be_history else forms


def with_bump(p: Problem, changes: tuple[str, ...]) -> Problem:
    """A convex function never calls for a shrink: put a bump under the first inside contraction."""
    simplices = changed(p.f, p.simplex, max_iter=20 * p.n, changes=changes).details["simplex"]
    for before, after in pairwise(simplices):
        top = (before[:-1].mean(axis=0) + before[-1]) / 2
        if (after == top).all(axis=1).any():
            break
        if (after == (before[0] + before[-1]) / 2).all(axis=1).any():
            return p  # it shrinks already, on the bump of another variant
    width = min(norm(top - before[-1]), norm(top - p.solution)) / 20
    height = 2 * p.f(before[-1])
    return Problem(p, f=lambda x: p.f(x) + height * max(0, 1 - norm(x - top) / width))


def draw(setting: Setting) -> list[Problem]:
    cones = (cone(setting, setting.dimension(n)) for n in (2, 3))
    bumpy = (reduce(with_bump, [(), *VARIANTS.values()], p) for p in cones)
    return [Problem(p, _forms=partial(best_vertices, p)) for p in bumpy]


@method()
def changed(f: Objective, simplex: Matrix, *, changes: tuple[str, ...]) -> Steps:
    """The method with some `changes`, which are slips or variants."""
    vertices = [(f(x), x) for x in simplex]
    while True:
        vertices.sort(key=lambda vertex: vertex[0])
        values, points = zip(*vertices, strict=True)
        best, worst = points[0], points[-1]
        size = max(norm(x - best) for x in points[1:])
        yield State(best, residual=size, details={"simplex": np.array(points)})
        averaged = points if "centroid_of_all" in changes else points[:-1]
        centroid = sum(averaged) / len(averaged)
        away = centroid - worst
        reflected = f(centroid + away), centroid + away
        if reflected[0] < values[0] and "no_expansion" not in changes:
            x = centroid + (3 if "expansion_too_far" in changes else 2) * away
            to_beat = values[0] if "greedy_expansion" in changes else reflected[0]
            fx = f(x)
            vertices[-1] = (
                (fx, x) if fx < to_beat or "expansion_unchecked" in changes else reflected
            )
        elif reflected[0] < values[-2]:
            vertices[-1] = reflected
        else:
            outside = reflected[0] < values[-1] and "inside_contraction" not in changes
            x = centroid + (away if outside else -away) / 2
            fx = f(x)
            if fx < (reflected[0] if outside else values[-1]) or "contraction_unchecked" in changes:
                vertices[-1] = fx, x
            elif "no_shrink" not in changes:
                halved = [(value, (best + x) / 2) for value, x in vertices]
                vertices = halved if "stale_values" in changes else [(f(x), x) for _, x in halved]


TASK = Task(
    model=nelder_mead,
    problems=draw,
    checks=(checks.iterates(), checks.solution(weight=2.5), checks.descent(), STOPPING),
    mistakes=tuple(Mistake(slip, partial(changed, changes=(slip,))) for slip in SLIPS),
    variants={name: partial(changed, changes=changes) for name, changes in VARIANTS.items()},
    seconds=8,
)
