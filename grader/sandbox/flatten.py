"""Whatever a function returned, as the arrays of numbers that it holds, each under a path."""

import collections
import itertools
import math
import numbers
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from .wire import MOST_AXES, Array

DEEPEST, MOST_FIELDS, MOST_ARRAYS, MOST_NUMBERS = 4, 12, 60, 1_000_000
_SEQUENCES = (list, tuple, collections.deque)


def flatten(value: Any, most_items: int) -> dict[str, Array]:
    """`most_items` stops a generator that would never end."""
    return dict(itertools.islice(_walk(value, "", most_items), MOST_ARRAYS))


def as_numbers(value: Any) -> Array | None:
    if not isinstance(value, (np.ndarray, numbers.Real, *_SEQUENCES)) or isinstance(value, bool):
        return None
    try:
        array = np.asarray(value)
        if array.dtype.kind == "c" and not array.imag.any():
            array = array.real
        if array.dtype.kind not in "fiuO" or not 0 < array.size <= MOST_NUMBERS:
            return None
        if array.dtype.kind == "O" and any(entry is None for entry in array.flat):
            return None
        return array.astype(float) if array.ndim <= MOST_AXES else None
    except (TypeError, ValueError, OverflowError):
        return None


def _walk(value: Any, path: str, most_items: int) -> Iterator[tuple[str, Array]]:
    if path.count("/") > DEEPEST:
        return
    if isinstance(value, Iterator):
        value = [_frozen(item) for item in itertools.islice(value, most_items)]
    if hasattr(value, "toarray") and math.prod(value.shape) <= MOST_NUMBERS:
        value = value.toarray()
    if hasattr(value, "to_numpy"):
        yield from _walk(value.to_numpy().tolist(), path, most_items)
        return
    if isinstance(value, np.ndarray) and (value.dtype.kind == "O" or value.dtype.names):
        value = value.tolist()
    if isinstance(value, Mapping) and value and all(isinstance(key, int) for key in value):
        value = list(value.values())
    whole = as_numbers(value)
    if whole is not None:
        yield path, whole
    if isinstance(value, _SEQUENCES):
        items = list(value)
        # (iterates, multipliers) is a record of histories, not a history of records.
        is_pair = len(items) <= 3 and all(_is_list_of_points(item) for item in items)
        history = [] if whole is not None or is_pair else list(_history(items, path, most_items))
        yield from history
        is_record = isinstance(value, tuple) or len(items) <= 3 or (whole is None and not history)
        if is_record and len(items) <= MOST_FIELDS:
            for index, item in enumerate(items):
                yield from _walk(item, f"{path}/{index}", most_items)
    elif whole is None:
        for name, item in itertools.islice(_fields(value).items(), 2 * MOST_FIELDS):
            yield from _walk(item, f"{path}/{name}"[:80], most_items)


def _is_list_of_points(value: Any) -> bool:
    return isinstance(value, list) and getattr(as_numbers(value), "ndim", 0) > 1


def _history(items: list[Any], path: str, most_items: int) -> Iterator[tuple[str, Array]]:
    """A list whose points differ in shape, or a list of records turned into a list per field."""
    points = [as_numbers(item) for item in items if item is not None]
    if points and all(point is not None for point in points):
        squeezed = as_numbers([np.squeeze(point) for point in points if point is not None])
        if squeezed is not None:
            yield path, squeezed
            return
    records = [_fields(item) for item in items]
    if records and all(records):
        for name in list(records[-1])[:MOST_FIELDS]:
            column = [record.get(name) for record in records]
            yield from _walk(column, f"{path}/*{name}"[:80], most_items)


def _fields(value: Any) -> Mapping[Any, Any]:
    if isinstance(value, _SEQUENCES):
        return dict(enumerate(value)) if len(value) <= MOST_FIELDS else {}
    if isinstance(value, Mapping):
        return value
    slots = [name for name in getattr(type(value), "__slots__", ()) if hasattr(value, name)]
    own = {} if isinstance(value, type) else getattr(value, "__dict__", {})
    return own or {name: getattr(value, name) for name in slots}


def _frozen(item: Any) -> Any:
    """A generator may go on to change what it has just yielded."""
    if isinstance(item, dict):
        return {name: _frozen(part) for name, part in item.items()}
    if isinstance(item, list | tuple):
        return [_frozen(part) for part in item]
    return item.copy() if isinstance(item, np.ndarray) else item
