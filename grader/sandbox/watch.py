"""See the iterates of a function that shows none: note its variables each time a loop turns."""

from collections.abc import Callable
from types import FrameType
from typing import Any

import numpy as np

from .flatten import as_numbers
from .policy import STUDENT_FILE
from .wire import Array

MOST_SERIES, LONGEST_SERIES = 150, 5_000


class Watcher:
    """`sizes` are the numbers of entries that an iterate may have."""

    def __init__(self, sizes: list[int], file: str = STUDENT_FILE) -> None:
        self._sizes, self._file = sizes, file
        self._series: dict[str, list[Array]] = {}

    def trace(self, frame: FrameType, event: str, _: Any) -> Callable[..., Any] | None:
        if not frame.f_code.co_filename.startswith(self._file):
            return None
        self._note(frame, "call")
        last_line = 0

        def on_line(frame: FrameType, event: str, _: Any) -> Callable[..., Any]:
            nonlocal last_line
            if event == "line":
                if frame.f_lineno <= last_line:
                    self._note(frame, str(frame.f_lineno))
                last_line = frame.f_lineno
            elif event == "return":
                self._note(frame, "return")
            return on_line

        return on_line

    def series(self) -> dict[str, Array]:
        return {name: np.array(values) for name, values in self._series.items()}

    def _note(self, frame: FrameType, place: str) -> None:
        variables = dict(frame.f_locals)
        for name, value in list(variables.items()):
            if type(value).__module__ == frame.f_globals.get("__name__"):
                own = getattr(value, "__dict__", {})
                variables |= {f"{name}.{field}": part for field, part in own.items()}
        for name, value in variables.items():
            if isinstance(value, list) and value and len(value) not in self._sizes:
                value = value[-1]
            point = None if isinstance(value, int) else as_numbers(value)
            key = f"{frame.f_code.co_name}:{place}:{name}"[:80]
            if point is None or point.size not in self._sizes:
                continue
            if key in self._series or len(self._series) < MOST_SERIES:
                values = self._series.setdefault(key, [])
                if len(values) < LONGEST_SERIES and (not values or values[0].size == point.size):
                    values.append(point.ravel())
