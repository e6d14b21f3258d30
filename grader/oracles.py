"""A problem's oracles as the judge serves them: tolerant of shapes, and keeping a log."""

from typing import Any

import numpy as np

from ..reference.arguments import Vector
from .cases import Case
from .runs import Call
from .sandbox import wire
from .task import Problem

LONGEST_LOG = 60_000
LARGEST_ARGUMENT = 100_000
MOST_KEPT, LONGEST_KEPT = 4_000, 1_000  # replies for one problem, and the bytes of one


class Oracles:
    """`case` shows which shapes each oracle takes; `problem` may be an altered copy of its own."""

    def __init__(self, case: Case, problem: Problem | None = None) -> None:
        self._problem, self._shapes = problem or case.problem, case.argument_shapes
        self._replies = case.replies
        self.log: dict[str, list[Call]] = {}

    def answer(self, name: str, arguments: list[Vector], columns: bool) -> list[Vector]:
        """Raises ValueError, with a message for the student, when the call makes no sense."""
        values, call = self._evaluate(name, arguments, columns)
        self._note(name, call)
        return values

    def reply(self, name: str, request: bytes, columns: bool) -> bytes:
        """`answer`, as it goes through the pipe. A class asks the same things again and again."""
        key = self._problem.names[name], request, columns
        known = self._replies.get(key)
        if known is None:
            values, call = self._evaluate(name, wire.unpack_arrays(request), columns)
            known = wire.pack_arrays(values), call
            if len(request) + len(known[0]) <= LONGEST_KEPT:
                if len(self._replies) >= MOST_KEPT:
                    self._replies.clear()
                self._replies[key] = known
        self._note(name, known[1])
        return known[0]

    def _note(self, name: str, call: Call | None) -> None:
        log = self.log.setdefault(name, [])
        if call and len(log) < LONGEST_LOG:
            log.append(call)

    def _evaluate(
        self, name: str, arguments: list[Vector], columns: bool
    ) -> tuple[list[Vector], Call | None]:
        shapes = self._shapes.get(name) or [np.squeeze(argument).shape for argument in arguments]
        if len(arguments) != len(shapes) or not arguments:
            raise ValueError(f"{name} takes {len(shapes) or 1} argument(s), not {len(arguments)}")
        fitted = tuple([_fitted(name, a, s) for a, s in zip(arguments, shapes, strict=True)])
        try:
            result = self._problem.names[name](*fitted)
            if isinstance(result, tuple):
                values = [np.asarray(part, float) for part in result]
            else:
                values = [np.asarray(result, float)]
        except (ArithmeticError, LookupError, TypeError, ValueError) as error:
            raise ValueError(f"{name} cannot be evaluated here: {error}") from None
        call = Call(fitted, values[0]) if fitted[0].shape == shapes[0] else None
        if columns or (arguments[0].shape[1:] == (1,) and len(shapes[0]) == 1):
            values = [value[:, None] if value.ndim == 1 else value for value in values]
        return values, call


def _fitted(name: str, argument: Vector, shape: tuple[int, ...]) -> Any:
    if argument.shape == shape:
        return argument[()]
    if np.squeeze(argument).shape == tuple(length for length in shape if length != 1):
        return argument.reshape(shape)[()]
    if shape == () and argument.size <= LARGEST_ARGUMENT:
        return argument  # a function of one variable, on a grid
    raise ValueError(f"{name} takes an array of shape {shape}, not {argument.shape}")
