"""A problem with the model's run on it, and how far right code may stray from that run."""

import functools
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..reference import Order, Trace, convergence_order
from ..reference.arguments import Vector
from .runs import Call, Run, call_model, lengths, read_model, run_model
from .task import Model, Problem

NOISE = 1e-14  # some fifty roundings
MARGIN = 100  # on the drift that this noise causes
FLOOR = 1e-7  # of the distance travelled: no difference below it is a fault
OTHER_NORMS = 30  # how much sooner another norm, or a relative test, may stop


@dataclass(frozen=True, eq=False)
class Case:
    """`capped` marks a problem whose max_iter is too small, which tries the stopping rule alone."""

    problem: Problem
    model: Model
    returns_value: bool
    capped: bool = False
    replies: dict[Any, tuple[bytes, Call | None]] = field(default_factory=dict)  # kept by Oracles

    @functools.cached_property
    def _modelled(self) -> tuple[Run, Any]:
        return run_model(self.model, self.problem, self.returns_value)

    @property
    def reference(self) -> Run:
        return self._modelled[0]

    @property
    def trace(self) -> Trace | None:
        """The model's own result, with its details, where it is a Trace."""
        result = self._modelled[1]
        return result if isinstance(result, Trace) else None

    @property
    def shape(self) -> tuple[int, ...]:
        return self.reference.iterates.shape[1:]

    @functools.cached_property
    def argument_shapes(self) -> dict[str, list[tuple[int, ...]]]:
        """What each oracle takes, as the model called it."""
        firsts = {name: calls[0] for name, calls in self.reference.calls.items() if calls}
        return {name: list(map(np.shape, call.arguments)) for name, call in firsts.items()}

    @functools.cached_property
    def _prolonged(self) -> Problem:
        more = 100 if self.capped else 3
        return Problem(
            self.problem, tol=self.problem.tol / 300, max_iter=self.problem.max_iter + more
        )

    @functools.cached_property
    def path(self) -> Vector:
        """The model's iterates, past the point where it stops: right code may go further."""
        if self.returns_value:
            return self.reference.iterates
        longer = read_model(call_model(self.model, self._prolonged), False).iterates
        return max(self.reference.iterates, longer, key=len)

    @functools.cached_property
    def solution(self) -> Any:
        known = self.problem.get("solution")
        if known is None or self.returns_value:
            return self.path[-1]
        return np.broadcast_to(np.asarray(known, dtype=float), self.shape)

    def errors(self, iterates: Vector) -> Vector:
        return lengths(iterates - self.solution)

    @functools.cached_property
    def scale(self) -> float:
        """The distance to travel, or the size of the value."""
        size = float(np.linalg.norm(self.solution))
        if self.returns_value:
            return size or 1.0
        return max(float(self.errors(self.reference.iterates).max()), 1e-3 * size) or 1.0

    @functools.cached_property
    def starts(self) -> int:
        """How many of the first iterates are data of the problem: x₀, or x₀ and x₁, or (a, b)."""
        values = [self.problem.get(name) for name in self.problem.offered]
        data = np.concatenate([np.ravel(v) for v in values if isinstance(v, float | np.ndarray)])
        first = self.reference.iterates[: 1 if self.shape else 3]
        return [*(bool(np.isin(x, data).all()) for x in first), False].index(False)

    @functools.cached_property
    def drift(self) -> Vector:
        """How far, by each step, the model strays from itself under noise in its last digits."""
        drift = np.zeros(len(self.path))
        rng = np.random.default_rng(0)
        for _ in range(2):
            try:
                result = call_model(self.model, self._prolonged, functools.partial(_noisy, rng))
            except ValueError:
                continue  # the noise pushed a start out of the feasible set
            noisy = read_model(result, self.returns_value).iterates
            padded = noisy[np.minimum(np.arange(len(drift)), len(noisy) - 1)]
            drift = np.maximum(drift, lengths(padded - self.path))
        return np.maximum.accumulate(drift)

    @functools.cached_property
    def _tolerances(self) -> dict[float, tuple[Vector, int]]:
        return {}

    def agreement(self, iterates: Vector, floor: float = FLOOR) -> tuple[int, int]:
        """How many of the first iterates follow the model's, and how many can be compared.

        Comparison ends where what is left of the error is no longer clear of the rounding.
        """
        if floor not in self._tolerances:
            tolerance = floor * self.scale + MARGIN * self.drift
            left = np.maximum.accumulate(self.errors(self.path)[::-1])[::-1]
            self._tolerances[floor] = tolerance, 1 + int(np.sum(left[:-1] >= 30 * tolerance[1:]))
        tolerance, clear = self._tolerances[floor]
        count = min(len(iterates), clear)
        close = lengths(iterates[:count] - self.path[:count]) <= tolerance[:count]
        return (count if close.all() else int(close.argmin())), count

    @functools.cached_property
    def order(self) -> Order:
        return convergence_order(self.errors(self.reference.iterates), floor=1e-13 * self.scale)

    @functools.cached_property
    def stopping_errors(self) -> tuple[float, float]:
        """The largest and the least error at which some legitimate test of `tol` first holds.

        Tests differ by the constant that links what they measure, a residual or a step, to the
        error; those constants are read at the end of the model's run.
        """
        iterates = self.reference.iterates
        errors = self.errors(iterates)
        measures = [lengths(np.diff(iterates, axis=0, append=iterates[-1:]))]
        if self.trace is not None:
            measures.append(self.trace.residuals[self.reference.turns.astype(int)])
        constants = [1.0]
        for measure in measures:
            usable = (errors > 1e-12 * self.scale) & (measure > 0) & np.isfinite(measure)
            if usable.any():
                constants.append(float(np.median((errors[usable] / measure[usable])[-8:])))
        tol = self.problem.tol
        least = max(tol * min(constants) / (3 * OTHER_NORMS), 1e-12 * self.scale)
        return max(OTHER_NORMS * tol * max(constants), 2 * float(errors[-1])), least


def _noisy(rng: np.random.Generator, name: str, value: Any) -> Any:
    def shaken(data: Any) -> Any:
        return data * (1 + NOISE * rng.uniform(-1, 1, np.shape(data) or None))

    if callable(value):
        return lambda first, *rest: shaken(value(shaken(first), *rest))
    is_data = isinstance(value, np.ndarray) and value.dtype.kind == "f"
    return shaken(value) if is_data or (isinstance(value, float) and name != "tol") else value
