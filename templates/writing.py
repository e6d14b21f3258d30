"""Outputs, written whole or not at all, and never over a file that Talweg did not write."""

import contextlib
import csv
import hashlib
import io
import itertools
import json
import os
import re
import sys
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from .errors import refuse
from .progress import warn
from .reading import MEGABYTE, read_bytes
from .words import tell

LEDGER = ".talweg-files"
_PARTIAL = re.compile(r"\.\d+-[0-9a-f]{20}\.partial")
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def _encoded(content: str | bytes) -> bytes:
    return content.encode("utf-8", errors="replace") if isinstance(content, str) else content


@contextlib.contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise refuse(path, "unwritable", reason=error.strerror) from None


def _partial(path: Path) -> Path:
    return path.with_name(f".{os.getpid()}-{_digest(os.fsencode(path.name))}.partial")


def _discard(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()


def write_atomically(path: Path, content: str | bytes) -> None:
    partial = _partial(path)
    with _writing(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            partial.write_bytes(_encoded(content))
            partial.replace(path)
        except BaseException:
            _discard(partial)
            raise


class OutputFolder:
    """A folder with a ledger of what we wrote there, which tells our files from a user's."""

    def __init__(self, path: Path) -> None:
        if path.exists() and not path.is_dir():
            raise refuse(path, "not_folder")
        self.path = path
        self._written: dict[str, set[str]] = {}
        self._staged: list[str] | None = None  # written, and waiting to be put in place
        self._outdated: list[str] = []
        ledger = path / LEDGER
        text = read_bytes(ledger, 1000 * MEGABYTE) if ledger.is_file() else b""
        # A kill or a full disk may have cut the last line, which must not run into the next.
        self._line_end = b"\n" if text and not text.endswith(b"\n") else b""
        for line in text.splitlines():
            digest, _, name = line.decode(errors="surrogateescape").partition(" ")
            self._written.setdefault(name, set()).add(digest)
        self._remove_partials()

    def is_ours(self, name: str) -> bool:
        path = self.path / name
        return path.is_file() and _digest(path.read_bytes()) in self._written.get(name, ())

    @contextlib.contextmanager
    def together(self) -> Iterator[None]:
        """Nothing written in this block replaces an earlier file until all of it is on the disk."""
        if self._staged is not None:
            yield
            return
        staged = self._staged = list[str]()
        try:
            yield
            for name in dict.fromkeys(staged):
                self._put_in_place(name)
            staged.clear()
            for name in filter(self.is_ours, self._outdated):
                with _writing(self.path / name):
                    (self.path / name).unlink()
        finally:
            self._staged, self._outdated = None, []
            for name in staged:
                _discard(_partial(self.path / name))

    def write(self, name: str, content: str | bytes) -> Path:
        """Write one file. What a user made or edited under that name is set aside, not lost."""
        data, path = _encoded(content), self.path / name
        with self.together(), _writing(path):
            assert self._staged is not None
            self._staged.append(name)
            path.parent.mkdir(parents=True, exist_ok=True)
            self._note(name, _digest(data))
            _partial(path).write_bytes(data)
        return path

    def remove_others(self, subfolder: str, keep: Iterable[str]) -> None:
        """Delete our own files of an earlier run that this one did not write again."""
        others = sorted(self._written.keys() - set(keep))
        with self.together():
            self._outdated += [n for n in others if n.startswith(f"{subfolder}/") and ".." not in n]

    def keep_copy(self, name: str) -> None:
        path = self.path / name
        data = path.read_bytes()
        if all(copy.read_bytes() != data for copy in self.path.glob(f"{path.stem}.old-*")):
            self.write(_free_name(path, "old").relative_to(self.path).as_posix(), data)

    def _note(self, name: str, digest: str) -> None:
        """Before the file is written, so that the ledger never lacks a file of ours."""
        if digest not in self._written.setdefault(name, set()):
            line = f"{digest} {name}\n".encode(errors="surrogateescape")
            with (self.path / LEDGER).open("ab") as ledger:
                ledger.write(self._line_end + line)
            self._line_end = b""
            self._written[name].add(digest)

    def _put_in_place(self, name: str) -> None:
        path = self.path / name
        with _writing(path):
            if path.exists() and not self.is_ours(name):
                kept = path.rename(_free_name(path, "yours"))
                warn(tell("errors.set_aside", path=path, kept=kept.name))
            _partial(path).replace(path)

    def _remove_partials(self) -> None:
        """Those of a run that was killed."""
        for folder in {name.rpartition("/")[0] for name in self._written}:
            if re.fullmatch(r"[\w-]*(/[\w-]+)*", folder) and not folder.startswith("/"):
                for path in (self.path / folder).glob(".*.partial"):
                    if _PARTIAL.fullmatch(path.name):
                        _discard(path)


def _free_name(path: Path, word: str) -> Path:
    names = (path.with_name(f"{path.stem}.{word}-{n}{path.suffix}") for n in itertools.count(1))
    return next(name for name in names if not name.exists())


def _digest(data: bytes) -> str:
    return hashlib.blake2b(data, digest_size=10).hexdigest()


def file_stems(identifiers: Iterable[str]) -> dict[str, str]:
    """A file name for each id: itself where every system allows it, and never shared."""
    stems: dict[str, str] = {}
    taken: set[str] = set()
    for identifier in identifiers:
        stem = "".join(
            "_" if letter in '<>:"/\\|?*' or unicodedata.category(letter)[0] == "C" else letter
            for letter in identifier
        ).strip(". ")
        system = sys.getfilesystemencoding()
        stem = stem.encode(system, errors="ignore")[:120].decode(system, errors="ignore")
        if stem != identifier or not stem or _DEVICE.fullmatch(stem) or stem.casefold() in taken:
            suffix = _digest(identifier.encode(errors="replace"))[:6]
            stem = f"{stem.replace('.', '_')}-{suffix}".lstrip("-")
        taken.add(stem.casefold())
        stems[identifier] = stem
    return stems


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """Comma-separated rows in which no text can be taken for a spreadsheet formula."""
    buffer = io.StringIO()
    csv.writer(buffer).writerows([_inert(cell) for cell in row] for row in rows)
    text = buffer.getvalue()
    # Without the mark, Excel reads accents in its own code page.
    return text if text.isascii() else "\ufeff" + text


def _inert(cell: object) -> object:
    if isinstance(cell, float):
        return f"{cell:.10g}"
    is_formula = isinstance(cell, str) and re.match(r"[-=+@\t\r](?!\d+([.,]\d+)?$)|[=@]", cell)
    return f"'{cell}" if is_formula else cell


def json_text(document: Mapping[str, object]) -> str:
    return json.dumps(document, ensure_ascii=False, indent=1, allow_nan=False) + "\n"
