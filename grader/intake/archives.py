"""Zip and tar archives, opened within limits.

No name from an archive ever reaches the disk: files are unpacked under numbers of ours.
"""

import contextlib
import functools
import gzip
import os
import shutil
import stat
import struct
import tarfile
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import IO, Any, cast

from ...templates.errors import NO_ROOM, refuse
from ...templates.reading import MEGABYTE
from ..loading.program import is_code
from .names import is_archive, is_closed_archive, is_clutter, text_of
from .submission import Trouble, largest

LARGEST_UNPACKED = 500 * MEGABYTE
MOST_ENTRIES = 50_000
MOST_NESTED = 3
MOST_ARCHIVES = 50
MOST_FILES = 200
_LARGEST_INDEX = 8 * MEGABYTE

_DAMAGE = (
    *(zipfile.BadZipFile, tarfile.TarError, zlib.error, struct.error),
    *(EOFError, OSError, OverflowError, RuntimeError, ValueError),
)


class Unopened(Exception):
    def __init__(self, reason: str, file: str, limit: int = 0) -> None:
        self.trouble = Trouble(reason, file, limit)


@dataclass(frozen=True)
class Packed:
    size: int
    open: Callable[[], IO[bytes]]


Item = tuple[str, Path | Packed]


class _Guarded:
    """The libraries read an archive's index, or a header, in one piece of the size it claims."""

    def __init__(self, file: Any, name: str) -> None:
        self._file, self._name = file, name

    def read(self, size: int = -1) -> bytes:
        if size > _LARGEST_INDEX:
            raise Unopened("too_many", self._name, MOST_ENTRIES)
        return cast(bytes, self._file.read(size))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._file, name)


@contextlib.contextmanager
def opened(path: Path, name: str) -> Iterator[list[Item]]:
    """An archive's plain files, without clutter. Its first bytes tell its format."""
    with contextlib.ExitStack() as stack:
        try:
            file: Any = stack.enter_context(path.open("rb"))
            start = file.peek(2)[:2]
            if start == b"\x1f\x8b":
                file = stack.enter_context(gzip.GzipFile(fileobj=file))
            listed = _zipped if start == b"PK" else _tarred
            entries = list(listed(_Guarded(file, name), name))
        except _DAMAGE:
            raise Unopened("damaged", name) from None
        yield [(plain, packed) for raw, packed in entries if (plain := _plain_name(raw))]


def _plain_name(raw: bytes) -> str:
    parts = [p for p in text_of(raw).replace("\\", "/").split("/") if p not in ("", ".", "..")]
    return "" if any(map(is_clutter, parts)) else "/".join(parts)


def _zipped(file: Any, name: str) -> Iterator[tuple[bytes, Packed]]:
    archive = zipfile.ZipFile(file)
    if len(archive.infolist()) > MOST_ENTRIES:
        raise Unopened("too_many", name, MOST_ENTRIES)

    def open_entry(entry: zipfile.ZipInfo) -> IO[bytes]:
        is_encrypted = entry.flag_bits & 1
        # zipfile cannot bound the memory that its other methods expand into.
        if is_encrypted or entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Unopened("closed", name)
        return archive.open(entry)

    for entry in archive.infolist():
        if not (entry.filename.endswith(("/", "\\")) or stat.S_ISLNK(entry.external_attr >> 16)):
            raw = entry.filename.encode("utf-8" if entry.flag_bits & 0x800 else "cp437")
            yield raw, Packed(entry.file_size, functools.partial(open_entry, entry))


def _tarred(file: Any, name: str) -> Iterator[tuple[bytes, Packed]]:
    archive = tarfile.TarFile(fileobj=file, encoding="utf-8")
    for count, entry in enumerate(archive, 1):
        if count > MOST_ENTRIES:
            raise Unopened("too_many", name, MOST_ENTRIES)
        if not 0 <= entry.size <= LARGEST_UNPACKED - entry.offset_data:
            raise Unopened("too_big", name, LARGEST_UNPACKED // MEGABYTE)
        if entry.isreg():
            opener = cast(Callable[[], IO[bytes]], functools.partial(archive.extractfile, entry))
            yield entry.name.encode(errors="surrogateescape"), Packed(entry.size, opener)


class Unpacker:
    """One student's allowance, shared by all their archives. `scratch` gives a private folder."""

    def __init__(self, scratch: Callable[[], Path]) -> None:
        self._scratch = scratch
        self._bytes_left, self._archives_left = LARGEST_UNPACKED, MOST_ARCHIVES

    def files(self, items: Iterable[Item]) -> dict[str, Path]:
        files = self._unpacked(items, 0)
        if not any(map(is_code, files)):
            for name in filter(is_closed_archive, files):
                raise Unopened("closed", name)
        return {name: files[name] for name in sorted(files, key=_interest)[:MOST_FILES]}

    def _unpacked(self, items: Iterable[Item], depth: int) -> dict[str, Path]:
        listed, files = dict(items), dict[str, Path]()
        kept = set(sorted(listed, key=_interest)[:MOST_FILES])
        # In the archive's own order, since a compressed tar is slow to rewind.
        for name, source in listed.items():
            if name in kept:
                path = source if isinstance(source, Path) else self._written(name, source)
                inside = self._inside(name, path, depth) if is_archive(name) else {}
                # An archive without code may be data that the code opens.
                files |= inside if any(map(is_code, inside)) else inside | {name: path}
        return files

    def _inside(self, name: str, path: Path, depth: int) -> dict[str, Path]:
        self._archives_left -= 1
        if depth >= MOST_NESTED:
            raise Unopened("too_nested", name, MOST_NESTED)
        if self._archives_left < 0:
            raise Unopened("too_many_archives", name, MOST_ARCHIVES)
        with opened(path, name) as items:
            if total_size(items) > self._bytes_left:
                raise Unopened("too_big", name, LARGEST_UNPACKED // MEGABYTE)
            return self._unpacked(((f"{name}/{n}", packed) for n, packed in items), depth + 1)

    def _written(self, name: str, packed: Packed) -> Path:
        is_wanted = is_archive(name) or packed.size <= largest(name)
        self._bytes_left -= packed.size * is_wanted
        if self._bytes_left < 0:
            raise Unopened("too_big", name, LARGEST_UNPACKED // MEGABYTE)
        try:
            handle, path = tempfile.mkstemp(dir=self._scratch())
        except OSError as error:
            raise refuse(tempfile.gettempdir(), "unwritable", reason=error.strerror) from None
        try:
            with os.fdopen(handle, "wb") as file:
                if is_wanted:
                    with packed.open() as source:
                        shutil.copyfileobj(source, file)
                else:
                    file.truncate(largest(name) + 1)  # only its name and its excess matter
        except _DAMAGE as error:
            if getattr(error, "errno", None) in NO_ROOM:
                raise refuse(self._scratch(), "unwritable", reason=error) from None
            raise Unopened("damaged", name) from None
        return Path(path)


def total_size(items: Iterable[Item]) -> int:
    return sum(source.size for _, source in items if isinstance(source, Packed))


def _interest(name: str) -> tuple[bool, int]:
    """Code first, then what lies nearest the top, when there are too many files."""
    return not (is_code(name) or is_archive(name)), name.count("/")
