"""A problem's oracles as the judge serves them: tolerant of shapes, and keeping a log."""

from typing import Any

import numpy as np

from ..reference.arguments import Vector
from .cases import Case
from .runs import Call
from .task import Problem

LONGEST_LOG = 60_000
LARGEST_ARGUMENT = 100_000


class Oracles:
    """`case` shows which shapes each oracle takes; `problem` may be an altered copy of its own."""

    def __init__(self, case: Case, problem: Problem | None = None) -> None:
        self._problem = problem or case.problem
        self._shapes = {
            name: [np.shape(argument) for argument in calls[0].arguments]
            for name, calls in case.reference.calls.items()
            if calls
        }
        self.log: dict[str, list[Call]] = {}

    def answer(self, name: str, arguments: list[Vector], columns: bool) -> list[Vector]:
        """Raises ValueError, with a message for the student, when the call makes no sense."""
        shapes = self._shapes.get(name) or [np.squeeze(argument).shape for argument in arguments]
        if len(arguments) != len(shapes) or not arguments:
            raise ValueError(f"{name} takes {len(shapes) or 1} argument(s), not {len(arguments)}")
        first = arguments[0]
        fitted = [
            first if first.ndim and first.shape == shapes[0] else _fitted(name, first, shapes[0])
        ]
        if len(arguments) > 1:
            fitted += [_fitted(name, a, s) for a, s in zip(arguments[1:], shapes[1:], strict=True)]
        try:
            result = self._problem.names[name](*fitted)
            if isinstance(result, tuple):
                values = [np.asarray(part, float) for part in result]
            else:
                values = [np.asarray(result, float)]
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            raise ValueError(f"{name} cannot be evaluated here: {error}") from None
        log = self.log.setdefault(name, [])
        if len(log) < LONGEST_LOG and fitted[0].shape == shapes[0]:
            log.append(Call(tuple(fitted), values[0]))
        if columns or (first.ndim == 2 and first.shape[1] == 1 and len(shapes[0]) == 1):
            return [value[:, None] if value.ndim == 1 else value for value in values]
        return values


def _fitted(name: str, argument: Vector, shape: tuple[int, ...]) -> Any:
    if argument.shape == shape:
        return argument[()]
    if np.squeeze(argument).shape == tuple(length for length in shape if length != 1):
        return argument.reshape(shape)[()]
    if shape == () and argument.size <= LARGEST_ARGUMENT:
        return argument  # a function of one variable, on a grid
    raise ValueError(f"{name} takes an array of shape {shape}, not {argument.shape}")
