"""Exact searches along the axes, which students make on a bracket and to a fixed precision."""

import dataclasses
from typing import Any

import numpy as np

from ....reference.arguments import Field, Vector
from ....reference.linalg import norm
from ....reference.step_rules import exact_search
from ...authoring import Case, Check, Fault, Problem, Run, Setting, checks
from ._bowls import bowl, spread
from ._lines import EXACT

PRECISION = 2e-4  # of a coordinate
STEEPEST = 10  # bounds every curvature
DOWN_TO = 1e-3
LINGERS = 4  # sweeps; a test on the length of a whole sweep needs two at most
ARRIVAL = checks.solution(near=1e-2)


def bowls(setting: Setting, steps_per_axis: int) -> list[Problem]:
    """Moves are shorter than 1, and curvatures above 1: [−1, 1] and [0, 1]·∂f/∂xᵢ both serve."""
    names: dict[str, Any] = {"tol": 1e-4, "max_iter": steps_per_axis * setting.dimension(4)}
    shapes = (
        (spread(setting, setting.uniform(8.5, 10), 7, 4), 0),
        (spread(setting, setting.uniform(4.5, 5), 4, 3), 1),
    )
    return [
        bowl(setting, spectrum, bend, 0.3 / len(spectrum) ** 0.5, **names)
        for spectrum, bend in shapes
    ]


def not_lingering(stopping: Check) -> Check:
    """A search to 1e-6 keeps the error too high for the usual check to see a missing test."""

    def test(case: Case, run: Run) -> Fault | None:
        problem, fault = case.problem, stopping.test(case, run)
        if fault or "tol" not in run.told or len(run.iterates) < 2:
            return fault
        slopes = [norm(problem.grad(x)) for x in run.iterates]
        arrived = np.maximum.accumulate(slopes[::-1])[::-1] <= problem.tol / 2
        more = (run.steps - run.turns[arrived.argmax()]) / np.median(np.diff(run.turns))
        return Fault("stops_late") if arrived[-1] and more > LINGERS * (problem.n + 1) else None

    return dataclasses.replace(stopping, test=test)


def with_entry(x: Vector, i: int, entry: float) -> Vector:
    changed = x.copy()
    changed[i] = entry
    return changed


def best_entry(grad: Field, x: Vector, i: int) -> float:
    return float(x[i] + exact_search(grad, x, with_entry(0 * x, i, 1)))


def is_best(problem: Problem, x: Vector, i: int, entry: float) -> bool:
    """Whether this entry minimises f on the line through x along axis i."""
    before, after = problem.grad(x)[i], problem.grad(with_entry(x, i, entry))[i]
    return bool(abs(after) <= EXACT * abs(before) + PRECISION * STEEPEST)


def moved_axes(x: Vector, y: Vector) -> list[int]:
    return [int(i) for i in np.flatnonzero(np.abs(y - x) > 1e-12)]


def are_alike(ratios: list[float]) -> bool:
    return len(ratios) > 2 and ratios[0] > 1e-4 and bool(np.allclose(ratios, ratios[0], rtol=1e-4))
