"""Among what a function returned, tell its answer and its iterates from costs or gradients."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from ..reference.arguments import Vector
from .cases import FLOOR, Case
from .checks import NEAR
from .readings import Reading, common, histories_in, points_in
from .runs import lengths

Results = Mapping[int, Mapping[str, Vector]]  # by the index of the case, then by path
FIRST_ITEM, SECOND_ITEM = "/0", "/1"  # the paths of a tuple's items


def answers_in(results: Results, cases: Sequence[Case]) -> dict[str, Reading]:
    found = {i: points_in(arrays, cases[i].shape) for i, arrays in results.items()}
    return common(found, cases)


def histories_of(results: Results, cases: Sequence[Case]) -> tuple[list[Reading], list[Reading]]:
    """The histories that stand for the iterates, and those that repeat one point."""
    found = {index: _in_order(arrays, cases[index]) for index, arrays in results.items()}
    answers = answers_in(results, cases).values()
    solutions = {index: case.solution for index, case in enumerate(cases)}
    claimed: dict[str, Reading] = {}
    aliased = []
    for name, reading in common(found, cases).items():
        ordinary = {i: rows for i, rows in reading.items() if not cases[i].capped}
        sizes = {len(rows) for rows in ordinary.values()}
        first_item = f"{name.removesuffix(' rows')}/0"
        is_tuple = all(first_item in results[index] for index in ordinary)
        is_record = is_tuple and len(sizes) == 1 and max(sizes) <= 6
        if answers and (sizes == {1} or (is_record and not _starts_at_start(cases, reading))):
            continue  # one point, or a record such as (x, steps) or (x, gradient)
        if all(len(rows) > 2 and not np.ptp(rows[1:], axis=0).any() for rows in ordinary.values()):
            aliased.append(reading)
        # A list that neither starts nor ends where it should holds costs or gradients.
        elif (
            not (answers or " from " in name)
            or starts_right(cases, reading)
            or any(_ends_near(cases, reading, end) for end in answers or [solutions])
        ):
            claimed[name] = reading
    whole = [r for name, r in claimed.items() if " from " not in name and " part " not in name]
    is_enough = any(starts_right(cases, reading) for reading in whole)
    return whole if is_enough else list(claimed.values()), aliased


def _in_order(arrays: Mapping[str, Vector], case: Case) -> dict[str, Vector]:
    """The histories, also those laid end to end by `np.append`, or kept newest first."""

    def is_start(point: Vector) -> bool:
        return bool(lengths(case.path[:2] - point).min() <= FLOOR * case.scale)

    def is_reversed(rows: Vector) -> bool:
        if not is_start(rows[-1]) or is_start(rows[0]):
            return False
        # Where the model needs one step, its second iterate is also the end of every right run.
        return bool(case.errors(rows[-1:])[0] > NEAR * case.scale)

    found, size = histories_in(arrays, case.shape), math.prod(case.shape)
    for path, array in arrays.items():
        if array.ndim == 1 and 1 < size < len(array) and len(array) % size == 0:
            rows = array.reshape(-1, *case.shape)
            found |= {f"{path} flat": rows} if is_start(rows[0]) else {}
    return {
        name: rows[::-1] if len(rows) > 2 and is_reversed(rows) else rows
        for name, rows in found.items()
    }


def abridges(rows: Vector, iterates: Vector) -> bool:
    """Whether a history is made for the eye: one iterate in so many, or iterates rounded."""
    if len(rows) * len(iterates) > 1_000_000:
        return False
    digits = next((d for d in range(1, 10) if np.array_equal(rows, rows.round(d))), None)
    if digits is None and len(rows) > len(iterates) / 2 + 2:
        return False
    gaps = np.abs(rows[:, None] - iterates).reshape(len(rows), len(iterates), -1).max(axis=2)
    return bool(gaps.min(axis=1).max() <= (10.0**-digits if digits else 1e-9))


def has_stale_answer(answers: Mapping[str, Reading], case: Case, index: int, rows: Vector) -> bool:
    """Whether the x of `return x, history` is an iterate that the run left far behind.

    Any other point beside a history may be a gradient, an error bound or a multiplier.
    """
    if index not in answers.get(FIRST_ITEM, {}) or SECOND_ITEM in answers:
        return False
    x = answers[FIRST_ITEM][index]
    own, last = case.errors(np.array([x, rows[-1]]))
    return bool(
        lengths(rows - x).min() == 0
        and own > max(0.1 * case.scale, 3 * last)
        and not any(np.array_equal(other.get(index, ()), rows[-1]) for other in answers.values())
    )


def _ends_near(cases: Sequence[Case], reading: Reading, ends: Reading) -> bool:
    def is_near(case: Case, rows: Vector, end: Vector) -> bool:
        last_step = lengths(np.diff(rows[-2:], axis=0)).max(initial=0)
        return bool(lengths(rows[-1:] - end)[0] <= max(NEAR * case.scale, 3 * last_step))

    shared = [index for index in reading if index in ends and not cases[index].capped]
    return all(is_near(cases[index], reading[index], ends[index]) for index in shared)


def starts_right(cases: Sequence[Case], reading: Reading) -> bool:
    return all(
        lengths(cases[index].path[:4] - rows[0]).min() <= 1e-5 * cases[index].scale
        for index, rows in reading.items()
    )


def _starts_at_start(cases: Sequence[Case], reading: Reading) -> bool:
    return all(
        lengths(rows[:1] - cases[index].path[0])[0] <= 1e-5 * cases[index].scale
        for index, rows in reading.items()
    )
