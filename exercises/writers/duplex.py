"""Typst's PDFs end to end, each starting on a fresh leaf.

Their objects are copied as they are, under new numbers. A PDF library would parse each one and
hold the whole class in memory.
"""

import io
import re
from collections.abc import Callable

_CATALOGUE, _PAGES = 1, 2
_REFERENCE_OR_BRACKET = re.compile(rb"\b(\d+) 0 R\b|\\.|[()]", re.DOTALL)


class DuplexFile:
    def __init__(self) -> None:
        self._file = io.BytesIO()
        self._file.write(b"%PDF-1.7\n%\x80\x80\x80\x80\n")
        self._offsets = {_CATALOGUE: 0, _PAGES: 0}
        self._branches: list[int] = []
        self._count = 0

    def add(self, pdf: bytes) -> None:
        objects = _objects(pdf)
        catalogue = objects[_number(rb"/Root (\d+)", pdf[pdf.rindex(b"trailer") :])]
        tree = _number(rb"/Pages (\d+) 0 R", catalogue)
        objects[tree] = objects[tree].replace(b"<<", b"<</Parent 0 0 R", 1)
        numbers, pending = {0: _PAGES}, []

        def renumbered(old: int) -> int:
            if old not in numbers:
                numbers[old] = self._reserve()
                pending.append(old)
            return numbers[old]

        self._branches.append(renumbered(tree))
        for old in pending:  # it grows, until all that the pages refer to is copied
            head, keyword, stream = objects[old].partition(b"\nstream\n")
            self._write(numbers[old], _with_numbers(head, renumbered) + keyword + stream)
        self._count += _number(rb"/Count (\d+)", objects[tree])
        if self._count % 2:
            last = objects[_number(rb"(\d+) 0 R\]", objects[tree])]
            self._add_blank_page(_found(rb"(/MediaBox\[.*?\])", last))

    def finished(self) -> bytes:
        kids = b" ".join(b"%d 0 R" % number for number in self._branches)
        self._write(_PAGES, b"<</Type/Pages/Count %d/Kids[%s]>>" % (self._count, kids))
        self._write(_CATALOGUE, b"<</Type/Catalog/Pages %d 0 R>>" % _PAGES)
        start, size = self._file.tell(), len(self._offsets) + 1
        self._file.write(b"xref\n0 %d\n0000000000 65535 f\r\n" % size)
        self._file.writelines(b"%010d 00000 n\r\n" % offset for offset in self._offsets.values())
        self._file.write(b"trailer\n<</Size %d/Root %d 0 R>>\n" % (size, _CATALOGUE))
        self._file.write(b"startxref\n%d\n%%%%EOF\n" % start)
        return self._file.getvalue()

    def _add_blank_page(self, size: bytes) -> None:
        page = self._reserve()
        self._write(page, b"<</Type/Page/Parent %d 0 R/Resources<<>>%s>>" % (_PAGES, size))
        self._branches.append(page)
        self._count += 1

    def _reserve(self) -> int:
        self._offsets[len(self._offsets) + 1] = 0
        return len(self._offsets)

    def _write(self, number: int, body: bytes) -> None:
        self._offsets[number] = self._file.tell()
        self._file.write(b"%d 0 obj\n%s\nendobj\n" % (number, body))


def _objects(pdf: bytes) -> dict[int, bytes]:
    """Each object's body, found through the table at the end, as a stream may hold any bytes."""
    table = int(pdf[pdf.rindex(b"startxref") :].split()[1])
    starts = sorted(int(offset) for offset in re.findall(rb"(\d{10}) 00000 n", pdf[table:]))
    objects = {}
    for start, end in zip(starts, [*starts[1:], table], strict=True):
        number, _, body = pdf[start:end].partition(b" 0 obj\n")
        objects[int(number)] = body[: body.rindex(b"\nendobj")]
    return objects


def _with_numbers(body: bytes, renumbered: Callable[[int], int]) -> bytes:
    depth = 0  # of brackets: inside them is a string, where "1 0 R" is only text

    def replaced(found: re.Match[bytes]) -> bytes:
        nonlocal depth
        depth += (found[0] == b"(") - (found[0] == b")")
        return b"%d 0 R" % renumbered(int(found[1])) if found[1] and not depth else found[0]

    return _REFERENCE_OR_BRACKET.sub(replaced, body)


def _found(pattern: bytes, body: bytes) -> bytes:
    if not (found := re.search(pattern, body)):
        raise ValueError(f"Typst's PDF lacks {pattern!r}")
    return found[1]


def _number(pattern: bytes, body: bytes) -> int:
    return int(_found(pattern, body))
