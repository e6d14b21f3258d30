"""The pipe between judge and child. The judge reads only length-checked numbers and JSON."""

import functools
import json
import math
import struct
from collections.abc import Sequence
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]

LONGEST = 64 << 20
MOST_AXES = 4
# From the child: an oracle call, or a report. From the judge: an order, a value, or a refusal.
ASK, REPORT, ORDER, VALUE, REFUSAL = b"a", b"r", b"o", b"v", b"x"

_HEAD = struct.Struct("<cI")


class Garbled(Exception):
    """The other end wrote something that is not a message."""


def send(pipe: BinaryIO, kind: bytes, body: bytes) -> None:
    pipe.write(_HEAD.pack(kind, len(body)) + body)
    pipe.flush()


def receive(pipe: BinaryIO) -> tuple[bytes, bytes]:
    head = pipe.read(_HEAD.size)
    if len(head) < _HEAD.size:
        raise EOFError
    kind, length = _HEAD.unpack(head)
    if length > LONGEST or kind not in (ASK, REPORT, ORDER, VALUE, REFUSAL):
        raise Garbled
    body = pipe.read(length)
    if len(body) < length:
        raise EOFError
    return kind, body


def pack_arrays(arrays: Sequence[Array]) -> bytes:
    return b"".join([_heading(array.shape) + array.tobytes() for array in arrays])


@functools.lru_cache(maxsize=64)
def _heading(shape: tuple[int, ...]) -> bytes:
    return struct.pack(f"<B{len(shape)}I", len(shape), *shape)


def unpack_arrays(body: bytes, offset: int = 0, most: int = 8) -> list[Array]:
    arrays: list[Array] = []
    try:
        while offset < len(body):
            axes = body[offset]
            if axes > MOST_AXES or len(arrays) == most:
                raise Garbled
            start = offset + 1 + 4 * axes
            shape, length = _extent(body[offset:start])
            arrays.append(np.ndarray(shape, float, body, start).copy())
            offset = start + length
    except (ValueError, TypeError, OverflowError, struct.error):
        raise Garbled from None
    return arrays


@functools.lru_cache(maxsize=64)
def _extent(heading: bytes) -> tuple[tuple[int, ...], int]:
    """An array's shape, and its length in bytes."""
    shape = struct.unpack(f"<{heading[0]}I", heading[1:])
    if max(shape, default=0) > LONGEST or 8 * math.prod(shape) > LONGEST:
        raise Garbled
    return shape, 8 * math.prod(shape)


def pack_report(facts: dict[str, Any], arrays: Sequence[Array] = ()) -> bytes:
    text = json.dumps(facts).encode()
    return struct.pack("<I", len(text)) + text + pack_arrays(arrays)


def unpack_report(body: bytes) -> tuple[dict[str, Any], list[Array]]:
    try:
        (length,) = struct.unpack_from("<I", body)
        facts = json.loads(body[4 : 4 + min(length, 1 << 18)])
    except (ValueError, RecursionError, struct.error):
        raise Garbled from None
    if not isinstance(facts, dict):
        raise Garbled
    return facts, unpack_arrays(body, 4 + length, most=400)
