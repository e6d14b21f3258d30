"""A notebook's JSON, without the plots and printed output that make nearly all of its size."""

import codecs
import re

from ...templates.code_pages import marked_encoding
from ...templates.reading import MEGABYTE

LARGEST_TEXT = 16 * MEGABYTE
MOST_VALUES = 1_000_000
DEEPEST = 40

_BULK = rb'"(?:outputs|attachments|widgets)"\s*+:\s*+(?=[\[{])'
_FLAT = rb'[^"\[\]{}]++|"(?:[^"\\]++|\\.)*+"'
_PASTED_PICTURE = rb";base64,[A-Za-z0-9+/=]{10000,}+"


def lightened(data: bytes) -> bytes | None:
    """None if what is left is still too much to parse. The bulk is skipped, and never decoded."""
    if len(data) <= MEGABYTE:
        return data
    data = _in_utf8(data)
    pieces, position, view = [], 0, memoryview(data)
    key, value = re.compile(_BULK), re.compile(_nested(DEEPEST), re.DOTALL)
    while (found := key.search(data, position)) and (bulk := value.match(data, found.end())):
        pieces += [view[position : found.end()], memoryview(b"0")]
        position = bulk.end()
        if len(pieces) > MOST_VALUES // 10:
            return None
    if pieces:
        data = b"".join([*pieces, view[position:]])
    data = re.sub(_PASTED_PICTURE, b";base64,", data)
    is_heavy = len(data) > LARGEST_TEXT or sum(map(data.count, b",[{")) > MOST_VALUES
    return None if is_heavy else data


def _nested(depth: int) -> bytes:
    """A JSON list or object. Nothing is given back, so the time is linear and the memory flat."""
    inner = b"|" + _nested(depth - 1) if depth > 1 else b""
    return rb"[\[{](?:" + _FLAT + inner + rb")*+[\]}]"


def _in_utf8(data: bytes) -> bytes:
    encoding = marked_encoding(data)
    if encoding in (None, "utf-8"):
        return data
    chunks = (data[start : start + MEGABYTE] for start in range(0, len(data), MEGABYTE))
    return b"".join(text.encode() for text in codecs.iterdecode(chunks, encoding, "replace"))
