"""Users' text files, read as people really save them."""

import codecs
import os
import re
import unicodedata
from pathlib import Path

from .code_pages import code_page, declared_encoding, encoding_of, first_oddity
from .errors import refuse, suggest
from .words import tell

MEGABYTE = 1 << 20

_STRAY = "talweg-stray-byte"


def _as_windows(error: UnicodeError) -> tuple[str, int]:
    """A line pasted into a UTF-8 file from an older one."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


codecs.register_error(_STRAY, _as_windows)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if path.is_dir():
            raise refuse(path, "is_folder")
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            # Reading reserves what it is asked for, so the limit is asked only of a pipe.
            data = b"" if size > limit else file.read(size or limit + 1)
    except FileNotFoundError:
        raise missing(path) from None
    except OSError as error:
        raise refuse(path, "unreadable", reason=error.strerror) from None
    if max(size, len(data)) > limit:
        raise refuse(path, "too_large", limit=limit // MEGABYTE)
    return data


def missing(path: Path) -> Exception:
    try:
        neighbours = [entry.name for entry in path.parent.iterdir() if entry.name[0] != "."]
    except OSError:
        neighbours = []
    return refuse(path, "missing", hint=suggest(path.name, neighbours) if neighbours else "")


def decode(data: bytes, encoding: str | None = None) -> str:
    """Text with Unix line ends and composed accents, whatever editor saved it."""
    encoding = encoding or encoding_of(data)
    text = data.decode(encoding, errors=_STRAY if encoding == "utf-8" else "replace")
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    return unicodedata.normalize("NFC", text.replace("\r\n", "\n").replace("\r", "\n"))


def sure_encoding(path: Path, data: bytes) -> str:
    """For a teacher's file, which is refused if it would plainly be misread."""
    encoding = encoding_of(data)
    if encoding.startswith("utf-") or declared_encoding(data):
        return encoding
    if named := named_code_page():
        try:
            data.decode(named)
        except UnicodeDecodeError:
            raise refuse(path, "other_code_page", name=named) from None
        return named
    text = data[: 4 * MEGABYTE].decode(encoding, errors="replace")
    if (position := first_oddity(text)) is not None:
        # The line itself is not quoted: it may hold the seed.
        number = len(re.findall(r"\r\n|\r|\n", text[:position])) + 1
        raise refuse(path, "code_page", tell("errors.line", number=number))
    return encoding


def named_code_page() -> str | None:
    name = os.environ.get("TALWEG_ENCODING", "").strip()
    if name and not code_page(name):
        raise refuse("TALWEG_ENCODING", "not_code_page", name=name)
    return name or None


def read_text(path: Path, limit: int = 4 * MEGABYTE) -> str:
    data = read_bytes(path, limit)
    return decode(data, sure_encoding(path, data))
