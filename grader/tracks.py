"""The iterates of a function that returns none: in its oracle calls, variables or reruns."""

import functools
import math
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from ..reference.arguments import Vector
from .bench import Bench
from .cases import FLOOR, Case
from .histories import Results, starts_right
from .oracles import Oracles
from .readings import Reading, common, in_every_form, points_in
from .runs import lengths
from .session import Caller, Outcome
from .task import Problem

MOST_RERUNS = 400


class Tracks:
    """`takes_cap` is false for a function that is not given max_iter, or that a small one kills."""

    def __init__(
        self,
        caller: Caller,
        bench: Bench,
        outcomes: Sequence[Outcome],
        results: Results,
        takes_cap: bool,
    ) -> None:
        self._caller, self._bench, self._outcomes, self._results = caller, bench, outcomes, results
        self.takes_cap = takes_cap
        self._reruns: dict[tuple[int, int], Mapping[str, Vector]] = {}

    @functools.cached_property
    def _watched(self) -> dict[int, Mapping[str, Vector]]:
        self._caller.restart()
        watched = {}
        for index in self._results:
            case, *others = (cases[index] for cases in self._bench.yardsticks.values())
            sizes = sorted({math.prod(each.shape) for each in (case, *others)})
            watched[index] = self._caller.call(case.problem, Oracles(case), sizes).watched
        return watched

    def show(self, index: int, case: Case, point: Vector) -> bool:
        """Whether the function ever computed this point."""

        def holds(rows: Vector) -> bool:
            fits = rows[0].size == point.size
            gaps = (
                lengths(rows.reshape(len(rows), -1) - point.ravel()) if fits else np.array([np.inf])
            )
            return bool(gaps.min() <= 1e3 * FLOOR * case.scale)

        asked = self._asked(index, case).values()
        return any(map(holds, asked)) or any(map(holds, self._watched[index].values()))

    def in_oracles(self, cases: Sequence[Case], indices: Iterable[int]) -> list[Reading]:
        return list(common({i: self._asked(i, cases[i]) for i in indices}, cases).values())

    def _asked(self, index: int, case: Case) -> dict[str, Vector]:
        found = {}
        for oracle, calls in self._outcomes[index].calls.items():
            for side, points in (
                ("at", [call.arguments[0] for call in calls]),
                ("gave", [call.value for call in calls]),
            ):
                if points and all(point.shape == case.shape for point in points):
                    found[f"{side} {oracle}"] = _without_returns(np.array(points))
        return found

    def in_variables(self, cases: Sequence[Case]) -> list[Reading]:
        found = {
            index: {
                name: rows.reshape(len(rows), *cases[index].shape)
                for name, rows in series.items()
                if rows.ndim == 2 and rows.shape[1] == math.prod(cases[index].shape)
            }
            for index, series in self._watched.items()
        }
        readings = common(found, cases).values()
        moving = [r for r in readings if any(np.ptp(rows, axis=0).any() for rows in r.values())]
        return sorted(moving, key=lambda reading: not starts_right(cases, reading))

    def in_reruns(self, cases: Sequence[Case]) -> list[Reading]:
        if not self.takes_cap:
            return []
        if not self._reruns:
            self._caller.restart()
        found = {index: self._rerun(index, cases[index]) for index in self._results}
        return list(common(found, cases).values())

    def _rerun(self, index: int, case: Case) -> dict[str, Vector]:
        """The answer for max_iter = 0, 1, 2, …, until it is the one given without that cap."""
        finals = points_in(self._results[index], case.shape)
        series: dict[str, list[Vector]] = {name: [] for name in finals}
        for cap in range(
            min(case.problem.max_iter, 2 * case.reference.steps + 20, MOST_RERUNS) + 1
        ):
            if (index, cap) not in self._reruns:
                problem = Problem(case.problem, max_iter=cap)
                outcome = self._caller.call(problem, Oracles(case, problem))
                if outcome.failure and outcome.failure.is_fatal:
                    self._caller.restart()
                    self.takes_cap = False
                    return {}
                self._reruns[index, cap] = in_every_form(outcome.returned, case)
            points = points_in(self._reruns[index, cap], case.shape)
            for name in points.keys() & series.keys():
                series[name].append(points[name])
            if all(np.array_equal(points.get(name, ()), x, True) for name, x in finals.items()):
                break
        return {name: np.array(rows) for name, rows in series.items() if rows}


def _without_returns(points: Vector) -> Vector:
    """An oracle is often asked again about the point before: for a difference, or for a test."""
    again = np.zeros(len(points), dtype=bool)
    for back in (1, 2):
        again[back:] |= lengths(points[back:] - points[:-back]) == 0
    return points[~again]
