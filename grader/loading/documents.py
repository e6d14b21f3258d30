"""A script or a notebook as cells of statements, keeping all that parses."""

import ast
import itertools
import json
import re
import textwrap
import warnings
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any

from ...templates.reading import MEGABYTE, decode
from .notebooks import lightened

LONGEST_CODE, MOST_CELLS = MEGABYTE, 5_000
# A syntax tree takes up to a kilobyte for each word or sign.
MOST_TOKENS = 300_000
_TOKEN = re.compile(r"[\w.]+|[^\w\s]")
_TRANSPARENT_MAGICS = ("time", "timeit", "capture", "prun", "python", "python3")
_MAGIC = re.compile(
    r"^([ \t]*)(?:%time +(?=\S)|((?:\w+ *= *)?[%!](?!=| *\().*|[\w.]+\?+|\?.*)$)", re.M
)
_NEW_STATEMENT = re.compile(r"(?!(?:else|elif|except|finally)\b)[A-Za-z_@]")


@dataclass(frozen=True)
class Cell:
    """`number` counts a notebook's cells from 1. A script is one cell without a number."""

    file: str
    number: int | None
    text: str


@dataclass(frozen=True)
class Broken:
    """Lines that do not parse."""

    cell: Cell
    line: int
    message: str
    text: str


@dataclass
class Document:
    file: str
    statements: list[tuple[Cell, ast.stmt]] = field(default_factory=list)
    broken: list[Broken] = field(default_factory=list)
    prose: list[Cell] = field(default_factory=list)
    cells: list[Cell] = field(default_factory=list)
    written: dict[str, str] = field(default_factory=dict)  # by %%writefile
    metadata: dict[str, Any] = field(default_factory=dict)
    unreadable: bool = False  # in whole or in part


@dataclass
class Allowance:
    """What one submission may still cost to read: its code, and the repairs of what is broken."""

    tokens: int = MOST_TOKENS
    repairs: int = 2 * LONGEST_CODE  # in characters parsed again
    cells: int = MOST_CELLS

    def admits(self, code: str) -> bool:
        if len(code) > LONGEST_CODE:
            return False
        # Ordinary code is not worth counting: its length is a bound.
        cost = len(code)
        if cost > min(self.tokens, 5_000):
            cost = sum(1 for _ in itertools.islice(_TOKEN.finditer(code), self.tokens + 1))
        if cost > self.tokens:
            return False
        self.tokens -= cost
        return True


def read_documents(files: Mapping[str, bytes]) -> list[Document]:
    """In the order of their names. Those nearest the top have the first claim on the allowance."""
    allowance = Allowance()
    order = sorted(files, key=lambda name: (name.count("/"), len(files[name]), name))
    documents = {name: read_document(name, files[name], allowance) for name in order}
    return [documents[name] for name in sorted(files)]


def read_document(file: str, data: bytes, allowance: Allowance | None = None) -> Document:
    allowance = allowance or Allowance()
    if (light := lightened(data)) is None:
        return Document(file, unreadable=True)
    document, text = Document(file), decode(light)
    if PurePosixPath(file).suffix.lower() == ".ipynb" or re.match(r'\s*\{\s*"', text):
        try:
            _read_notebook(document, text, allowance)
            return document
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            # A script saved under a notebook's name is still a script.
            document = Document(file, unreadable=text.lstrip().startswith("{"))
    if len(data) > LONGEST_CODE:
        document.unreadable = True
    if not document.unreadable:
        _add_code(document, Cell(file, None, text), allowance)
    return document


def _read_notebook(document: Document, text: str, allowance: Allowance) -> None:
    notebook = json.loads(text, strict=False)
    cells = notebook["cells"] if "cells" in notebook else notebook["worksheets"][0]["cells"]
    if isinstance(notebook.get("metadata"), dict):
        document.metadata = notebook["metadata"]
    for number, raw in enumerate(cells, 1):
        if not isinstance(raw, dict):
            continue
        if not allowance.cells:
            document.unreadable = True
            break
        allowance.cells -= 1
        source = "".join(raw.get("source") or raw.get("input") or "")
        cell = Cell(document.file, number, decode(source.encode(errors="replace"), "utf-8"))
        if str(raw.get("cell_type", "code")).strip().lower() == "code":
            _add_code(document, cell, allowance)
        elif len(source) <= LONGEST_CODE:
            document.prose.append(cell)


def _add_code(document: Document, cell: Cell, allowance: Allowance) -> None:
    if not allowance.admits(cell.text):
        document.unreadable = True
        return
    document.cells.append(cell)
    text = cell.text
    if magic := re.match(r"\s*%%(\w+) *(.*)", text):
        text = "\n" * magic[0].count("\n") + text[magic.end() :]
        if magic[1] in ("writefile", "file"):
            document.written[magic[2].strip()] = text
        if magic[1] not in _TRANSPARENT_MAGICS:
            return
    try:
        document.statements += [(cell, statement) for statement in _parse(text)]
        return
    except SyntaxError:
        pass
    lines = text.split("\n")
    starts = [
        number
        for number, line in enumerate(lines)
        if number == 0 or (_NEW_STATEMENT.match(line) and not lines[number - 1].startswith("@"))
    ]
    ends, index = [*starts[1:], len(lines)], 0
    while index < len(starts):
        if allowance.repairs < 0:
            document.unreadable = True
            break
        stops = ends[index : index + 40]
        index += _add_piece(document, cell, lines, starts[index], stops, allowance)


def _add_piece(
    document: Document,
    cell: Cell,
    lines: list[str],
    start: int,
    ends: list[int],
    allowance: Allowance,
) -> int:
    """Add the statement at `start`. Returns how many pieces it took: a string may span several."""
    first: SyntaxError | None = None
    for taken, end in enumerate(ends, 1):
        piece = "\n".join(lines[start:end])
        allowance.repairs -= len(piece) + 100
        try:
            statements = _parse(piece)
        except SyntaxError as error:
            first = first or error
            if allowance.repairs < 0 or not re.search("never closed|triple-quoted|EOF", error.msg):
                break
            continue
        document.statements += [(cell, ast.increment_lineno(s, start)) for s in statements]
        return taken
    assert first is not None
    line = min(start + (first.lineno or 1), ends[0])
    message = re.sub(r"(?<=line )\d+", lambda found: str(int(found[0]) + start), first.msg)
    document.broken.append(Broken(cell, line, message, "\n".join(lines[start : ends[0]])))
    return 1


def _parse(text: str) -> list[ast.stmt]:
    """The text as it is or, failing that, without what IPython or a word processor left in it."""
    try:
        return _parse_strictly(text)
    except SyntaxError:
        plain = re.sub("[\u00a0\u202f]", " ", re.sub("[\u200b\ufeff]", "", text))
        plain = _MAGIC.sub(lambda found: found[1] + "pass" * bool(found[2]), plain)
    for width in (4, 8):
        try:
            return _parse_strictly(textwrap.dedent(plain.expandtabs(width)))
        except IndentationError:
            if width == 8:
                raise
    raise AssertionError


def _parse_strictly(text: str) -> list[ast.stmt]:
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(text).body
    except (ValueError, RecursionError, MemoryError) as error:
        raise SyntaxError(str(error) or "too deeply nested") from None
