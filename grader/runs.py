"""A run: the points that a function went through on one problem, however they were seen."""

import functools
import inspect
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..reference import Trace
from ..reference.arguments import Matrix, Vector
from .task import Model, Problem


class Call(NamedTuple):
    """One call of an oracle."""

    arguments: tuple[Any, ...]
    value: Any


@dataclass(frozen=True, eq=False)
class Run:
    """`iterates` has no point twice in a row; `turns` gives their step numbers, with repeats.

    `multipliers` has one row or many, the last of which goes with the last iterate.
    """

    iterates: Vector
    turns: Vector
    steps: int
    multipliers: Matrix | None = None
    calls: Mapping[str, Sequence[Call]] = field(default_factory=dict)
    # The names that the function was given, of those that a teacher's `call` may leave out.
    told: frozenset[str] = frozenset({"tol", "max_iter", "line_search"})

    @property
    def x(self) -> Any:
        return self.iterates[-1]


def lengths(rows: Vector) -> Vector:
    """The norm of each row, whatever its shape. What is not a number is infinitely long."""
    flat = rows if rows.ndim == 2 else rows.reshape(len(rows), math.prod(rows.shape[1:]))
    norms: Vector = np.fmin(np.sqrt(np.einsum("ij,ij->i", flat, flat)), np.inf)
    return norms


def run_of(rows: Vector, **facts: Any) -> Run:
    moved = lengths(rows[1:] - rows[:-1]) > 1e-12 * np.minimum(lengths(rows[1:]), 1e100)
    turns = np.flatnonzero(np.concatenate([[True], moved]))
    return Run(rows[turns], turns.astype(float), len(rows) - 1, **facts)


@functools.cache
def _parameters(model: Model) -> tuple[str, ...]:
    return tuple(inspect.signature(model).parameters)


def call_model(
    model: Model, problem: Problem, wrap: Callable[[str, Any], Any] = lambda _, value: value
) -> Any:
    """Call a model with the names that it takes. `wrap` may alter or spy on each."""
    arguments = {
        name: np.random.default_rng(value)
        if name == "rng"
        else wrap(name, value.copy() if isinstance(value, np.ndarray) else value)
        for name in _parameters(model)
        if (value := problem.get(name)) is not None
    }
    with np.errstate(all="ignore"):
        return model(**arguments)


def read_model(result: Any, returns_value: bool, **facts: Any) -> Run:
    if returns_value:
        return run_of(np.array([result], dtype=float), **facts)
    if isinstance(result, Trace):
        return run_of(result.iterates, multipliers=result.multipliers, **facts)
    if isinstance(result, tuple):
        multipliers = np.array(result[1], dtype=float, ndmin=2)
        return run_of(np.array(result[0], dtype=float), multipliers=multipliers, **facts)
    return run_of(np.array([np.copy(x) for x in result], dtype=float), **facts)


def recorded(calls: dict[str, list[Call]], name: str, oracle: Any) -> Any:
    """The oracle, noting its calls under its name. Any other value is left as it is."""
    if not callable(oracle):
        return oracle
    log = calls.setdefault(name, [])

    def call(*arguments: Any) -> Any:
        value = oracle(*arguments)
        log.append(Call(tuple([np.array(a, float)[()] for a in arguments]), np.array(value)))
        return value

    return call


def run_model(model: Model, problem: Problem, returns_value: bool) -> tuple[Run, Any]:
    """A model's run, with the calls of its oracles, and what it returned."""
    calls: dict[str, list[Call]] = {}
    result = call_model(model, problem, functools.partial(recorded, calls))
    return read_model(result, returns_value, calls=calls), result
