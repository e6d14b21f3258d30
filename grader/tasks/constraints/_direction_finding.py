"""Whether a step follows the solution of Zoutendijk's programme, in one of its textbook forms."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ....reference import simplex
from ....reference.arguments import Matrix, Vector
from ....reference.linalg import norm
from ...authoring import Problem
from ...runs import lengths

Form = Callable[[Vector, Vector, Matrix, Vector], bool]  # of ∇f, g, the Jacobian and the step

SLACK = 1e-3


def steps_explained(problem: Problem, x: Vector) -> int:
    """How many of the first steps between the points x are those of one same form."""
    steps = [
        (problem.grad(y), problem.g(y), problem.jac_g(y), step)
        for y, step in zip(x[:-1], np.diff(x, axis=0), strict=True)
    ]
    most = 0
    for form in FORMS:
        # Rounding decides the direction of a very short step.
        faults = (k for k, data in enumerate(steps) if norm(data[-1]) > 1e-7 and not form(*data))
        most = max(most, next(faults, len(steps)))
        if most == len(steps):
            break
    return most


def _zoutendijk(
    gradient: Vector, g: Vector, J: Matrix, step: Vector, *, box: bool, by_distance: bool
) -> bool:
    """No direction of that size goes down faster, and away from the nearest constraints as fast.

    This holds whatever the threshold of activity, and whatever weight each row is given.
    """
    d, sizes = _normalised(step, box), lengths(J)
    normals = (J / sizes[:, None])[np.argsort(-g / sizes if by_distance else -g)]
    held = normals[np.logical_and.accumulate(normals @ d <= SLACK)]
    best = _lowest(gradient, held, held @ d + 1e-9, box, len(d))
    return bool(gradient @ d < 0 and gradient @ (d - best) <= SLACK * norm(gradient))


def _topkis_veinott(
    gradient: Vector, g: Vector, J: Matrix, step: Vector, *, box: bool, unit: str
) -> bool:
    """Every constraint counts, or all the nearest do, as gᵢ + ∇gᵢᵀd ≤ z.

    `unit` says which of ∇f, J and g are divided by the lengths of the gradients.
    """
    rows = np.vstack([gradient, J])
    rows /= np.where(["f" in unit] + ["J" in unit] * len(g), lengths(rows), 1)[:, None]
    levels = np.append(0, g / lengths(J) if "g" in unit else g)
    order, d = np.append(0, 1 + np.argsort(-levels[1:])), _normalised(step, box)
    return any(
        _minimises_the_largest(rows[order[:count]], levels[order[:count]], d, box)
        for count in range(len(order), 0, -1)
    )


def _minimises_the_largest(rows: Matrix, levels: Vector, d: Vector, box: bool) -> bool:
    """Whether max(levels + rows·td) is least for some t ≤ 1. Other directions may tie with d."""
    C = np.column_stack([rows, -np.ones(len(rows))])
    best = _lowest(np.eye(len(d) + 1)[-1], C, -levels, box, len(d))[:-1]
    slopes = rows @ d
    gaps, gains = np.subtract.outer(levels, levels), -np.subtract.outer(slopes, slopes)
    cross = (gaps > 0) & (gaps < gains)
    t = np.append(gaps[cross] / gains[cross], 1)
    reached = (levels + np.outer(t, slopes)).max(axis=1).min()
    return bool(reached <= (1 - 10 * SLACK) * (levels + rows @ best).max())


def _normalised(step: Vector, box: bool) -> Vector:
    return np.asarray(step / (np.abs(step).max() if box else np.abs(step).sum()))


def _lowest(c: Vector, C: Matrix, bounds: Vector, box: bool, n: int) -> Vector:
    """The minimiser of cᵀv under Cv ≤ bounds, with ‖v[:n]‖∞ ≤ 1, or else ‖v[:n]‖₁ ≤ 1."""
    ball = np.eye(n, len(c)) if box else np.eye(n, len(c)).sum(axis=0, keepdims=True)
    rows = np.block([[C, -C], [ball, ball]])
    parts = simplex(np.append(c, -c), rows, np.append(bounds, np.ones(len(ball))), history=False).x
    return np.asarray(parts[: len(c)] - parts[len(c) :])


FORMS: tuple[Form, ...] = tuple(
    form
    for box in (True, False)
    for form in (
        *(partial(_zoutendijk, box=box, by_distance=by) for by in (False, True)),
        *(partial(_topkis_veinott, box=box, unit=u) for u in ("", "fJg", "fJ", "Jg", "J", "f")),
    )
)
