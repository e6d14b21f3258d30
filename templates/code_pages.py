"""Which encoding a text is in. Old code pages are guessed among three Western ones."""

import codecs
import re

WESTERN = ("cp1252", "mac_roman", "cp850")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_SAMPLE = 1 << 16
_CODE_PAGE = r"cp(?!037|273|424|500|875|1026|1140)\d+|iso8859-\d+|(mac-|gb|euc_|big5|koi8|shift_).*"

_SMALL, _CAPITAL = "ß-öø-ÿœšž", "À-ÖØ-ÞŒŠŽŸ"
_ACCENTED = f"[{_SMALL}{_CAPITAL}]"
_LETTER = f"[A-Za-z{_SMALL}{_CAPITAL}]"
_SIGNS = "\u00a0-¿×÷€‘’“”„•–—…™‰√∞≤≥≠≈π"
# What a Western text does not hold, and so shows that it was read in the wrong code page.
_ODD = "|".join(
    (
        f"[^\0-\x7f{_SMALL}{_CAPITAL}{_SIGNS}]",
        "[¤¦¨¬¯¸¶]",
        "[^\0-\x7f\u00a0«»“”…–—]{4}",
        f"(?<!{_LETTER})(?![çÇ][àÀ]){_ACCENTED}{{2,3}}(?!{_LETTER})",
        f"(?<=[a-z{_SMALL}])[{_CAPITAL}]",
        f"(?<={_LETTER})[{_CAPITAL}](?=[a-z]{{2}})",
        f"(?<={_LETTER})[¡¿£¥¢©§‰‘“„•¼½¾](?={_LETTER})",
        f"(?<={_LETTER}{{2}})[³¹”™](?={_LETTER}{{2}})",
        f"[£¥¢ª](?={_LETTER}{{2}})",
        "Ž(?=[cglmnpqst])",
    )
)


def encoding_of(data: bytes) -> str:
    """A name that starts with utf- is sure. Any other is declared, or else a guess."""
    if marked := marked_encoding(data):
        return marked
    sample = _sample(data)
    as_utf8 = sample.decode("utf-8", errors="surrogateescape")
    stray = len(re.findall("[\udc80-\udcff]", as_utf8))
    if 2 * stray <= len(re.findall("[^\x00-\x7f]", as_utf8)):
        return "utf-8"
    # Statistical detectors guess wildly on a few accents; the course is in a Western language.
    return declared_encoding(data) or min(
        WESTERN, key=lambda page: len(re.findall(_ODD, sample.decode(page, errors="replace")))
    )


def marked_encoding(data: bytes) -> str | None:
    """By a byte-order mark, or by the zeros of UTF-16."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None


def declared_encoding(data: bytes) -> str | None:
    """By Python's comment on one of the first two lines, such as `# coding: cp1250`."""
    found = re.match(rb"(?:.*\n)??[ \t]*#.*?coding[:=][ \t]*([-\w.]+)", data[:400])
    return code_page(found[1].decode()) if found else None


def code_page(name: str) -> str | None:
    """Python's name for it, if it is one: other codecs do not keep ASCII as it is."""
    try:
        known = codecs.lookup(name).name
    except (LookupError, ValueError):
        return None
    return known if re.fullmatch(_CODE_PAGE, known) else None


def first_oddity(text: str) -> int | None:
    found = re.search(_ODD, text)
    return found.start() if found else None


def _sample(data: bytes) -> bytes:
    """The stretches that are not ASCII, up to a size that is quick to weigh."""
    pieces: list[bytes] = []
    for start in range(0, 0 if data.isascii() else len(data), _SAMPLE):
        if len(pieces) < 4 and not (piece := data[start : start + _SAMPLE]).isascii():
            pieces.append(piece)
    return b"".join(pieces)
