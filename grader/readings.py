"""The ways to read iterates in what a function returned. A reading holds for every problem."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..reference.arguments import Matrix, Vector
from .cases import FLOOR, Case
from .runs import Run, lengths, run_of

Shape = tuple[int, ...]
Reading = dict[int, Vector]  # by the index of the case

MOST_EXTRA_COLUMNS = 5
LONGEST_HISTORY = 50_000


def in_every_form(arrays: Mapping[str, Vector], case: Case) -> Mapping[str, Vector]:
    """A problem's `_forms(array)` gives, by name, what a returned array may stand for."""
    forms = case.problem.get("_forms")
    if forms is None:
        return arrays
    return {path + name: form for path, a in arrays.items() for name, form in forms(a).items()}


def points_in(arrays: Mapping[str, Vector], shape: Shape) -> dict[str, Vector]:
    found = {path: a.reshape(shape) for path, a in arrays.items() if _bare(a.shape) == _bare(shape)}
    # Coordinates returned one by one, before other things: (a, b, steps).
    if len(shape) == 1:
        for path, array in arrays.items():
            if array.ndim == 1 and 0 < len(array) - shape[0] <= 2 and f"{path}/0" in arrays:
                found |= {
                    f"{path}[{j}:]": array[j : j + shape[0]] for j in (0, len(array) - shape[0])
                }
    return found


def histories_in(arrays: Mapping[str, Vector], shape: Shape) -> dict[str, Vector]:
    found = {}
    for path, array in arrays.items():
        for way, rows in _layouts(array, shape):
            if len(rows) <= LONGEST_HISTORY:
                found[f"{path} {way}"] = _without_padding(rows)
    return found


def _bare(shape: Sequence[int]) -> Shape:
    return tuple(length for length in shape if length != 1)


def _layouts(array: Vector, shape: Shape) -> Iterator[tuple[str, Vector]]:
    if array.ndim == 0:
        return
    for way, rows in (("rows", array), ("columns", np.moveaxis(array, -1, 0))):
        entry = _bare(rows.shape[1:])
        if way == "columns" and array.ndim == 1:
            continue
        if entry == _bare(shape):
            yield way, rows.reshape(len(rows), *shape)
            continue
        width = shape[0] if shape else 1
        if (
            len(shape) <= 1
            and len(entry) == 1
            and 0 < entry[0] - width <= MOST_EXTRA_COLUMNS + width
        ):
            table = rows.reshape(len(rows), -1)
            for first in range(entry[0] - width + 1):
                yield f"{way} from {first}", table[:, first : first + width].reshape(-1, *shape)
        elif len(entry) == len(shape) + 1 and entry[1:] == shape and entry[0] <= 3:
            for part in range(entry[0]):  # pairs, such as (x, gradient)
                yield f"{way} part {part}", rows.reshape(len(rows), -1, *shape)[:, part]


def _without_padding(rows: Vector) -> Vector:
    """An array made for max_iter rows keeps its zeros, or NaNs, after the last iterate."""
    flat = rows.reshape(len(rows), -1)
    used = np.flatnonzero(~((flat == 0).all(axis=1) | np.isnan(flat).all(axis=1)))
    if not len(used) or len(rows) - used[-1] <= 2:
        return rows
    return rows[: used[-1] + 1]


def common(found: Mapping[int, Mapping[str, Vector]], cases: Sequence[Case]) -> dict[str, Reading]:
    """The readings that work on every ordinary problem on which the function gave something."""
    ordinary = [each for index, each in found.items() if not cases[index].capped]
    names = [name for name in (ordinary[0] if ordinary else ()) if all(name in o for o in ordinary)]
    return {name: {i: each[name] for i, each in found.items() if name in each} for name in names}


def completed(case: Case, rows: Vector, answer: Vector | None, **facts: Any) -> Run:
    """The run, with the start and the end that a history is free to leave out."""
    if answer is not None and not _is_among(case, answer, rows[-1:], 1e-12):
        # Work done after the answer was fixed, such as the step that a test looked ahead to.
        behind = len(rows) > 1 and _is_among(case, answer, rows[-2:-1], 1e-12)
        rows = rows[:-1] if behind else np.concatenate([rows, [answer]])
    path, omissible = case.path, max(case.starts, 1)
    for dropped in range(1 if case.starts else 2):
        for omitted in range(min(omissible + 1, len(path)) if len(rows) > dropped else 0):
            if _is_among(case, rows[dropped], path[omitted : omitted + 1], 100 * FLOOR):
                return run_of(np.concatenate([path[:omitted], rows[dropped:]]), **facts)
    return run_of(np.concatenate([path[: case.starts], rows]), **facts)


def _is_among(case: Case, point: Vector, rows: Vector, tolerance: float) -> bool:
    return bool((lengths(rows - point) <= tolerance * case.scale).any())


def multipliers_in(
    results: Mapping[int, Mapping[str, Vector]], cases: Sequence[Case]
) -> dict[int, Matrix]:
    """The returned arrays that are most like multipliers, if any can be meant as such."""
    true = {i: m[-1] for i in results if (m := cases[i].reference.multipliers) is not None}
    found = {index: _rows_like(results[index], true[index].shape) for index in true}

    def ends(reading: Reading) -> list[tuple[int, Vector]]:
        return [(index, rows[-1]) for index, rows in reading.items() if not cases[index].capped]

    def distance(reading: Reading) -> float:
        return float(sum(lengths((end - true[index])[None])[0] for index, end in ends(reading)))

    def is_something_else(name: str, reading: Reading) -> bool:
        if " from " in name or " part " in name:
            return distance(reading) > 1e-2
        return all(_is_point_or_constraint(cases[index], end) for index, end in ends(reading))

    plausible = [r for name, r in common(found, cases).items() if not is_something_else(name, r)]
    return min(plausible, key=distance, default={})


def _rows_like(arrays: Mapping[str, Vector], shape: Shape) -> dict[str, Vector]:
    """Histories of this shape, and lone vectors that are not merely a row of a list."""
    found = histories_in(arrays, shape)
    for path, point in points_in(arrays, shape).items():
        parent = path.rpartition("/")[0]
        if "[" not in path and not (parent and f"{parent} rows" in found):
            found[path] = point[None]
    return found


def _is_point_or_constraint(case: Case, vector: Vector) -> bool:
    others = [case.solution]
    for name in ("g", "h"):
        if constraint := case.problem.get(name):
            others += [constraint(case.solution), -constraint(case.solution)]
    return any(o.shape == vector.shape and np.allclose(o, vector, atol=1e-3) for o in others)
