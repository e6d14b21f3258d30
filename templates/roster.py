"""A list of students, from whatever columns the office chose."""

import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

from .code_pages import encoding_of, marked_encoding
from .errors import refuse
from .progress import warn
from .reading import named_code_page, read_bytes
from .tables import LARGEST, Row, heading_key, is_workbook, plain_id, read_table
from .words import tell

MOST_STUDENTS = 5_000
PARTICIPANT = re.compile(r"participant\s*(\d+)", re.IGNORECASE)

# A letter that was lost, or UTF-8 that was read as Windows-1252 and saved again.
_DAMAGED = "[?\ufffd]|[ÃÄÅÐÑ][\x80-\xbf‰‡ˆ€‚™›]"

_WHO = "(de?l?)?(etudiante?s?|etu|eleve|student|candidate?)"
# For each role, the names of columns that may hold it, the surest first.
_COLUMNS = {
    "number": (
        f"(n|no|num|numero|code|id|identifiant|matricule){_WHO}|{_WHO}(id|no|num|number|code)"
        "|matricule|idnumber|numerodidentification|sisuserid|(code|n|no|numero)?(nip|apogee)|etudid",
        "numero|number|(code|n|numero)?ine|matriculation(number)?|registration(number)?|sciper",
        "id|identifiant|identifier|sisloginid|login|username|nomdutilisateur|userid",
        "n|no|num|code",
    ),
    "last": ("last(name)?|surname|familyname|nomdefamille|nomdusage|nomusuel|nompatronymique",),
    "first": ("first(name)?s?|forenames?|givennames?|prenoms?(usuel)?",),
    "name": (
        f"fullname|nomcomplet|nom(et)?prenoms?|prenom(et)?nom|(names?|noms?)({_WHO})?|{_WHO}(name)?",
    ),
    "email": ("(adresse(de)?)?(e?mail|courriel|mel|electronique)(address)?",),
}


@dataclass(frozen=True)
class Student:
    """`id` is the student number where there is one, or else made from the e-mail or the name."""

    id: str
    name: str
    email: str = ""
    aliases: tuple[str, ...] = ()  # the other identifiers on the row


def read_roster(path: Path) -> list[Student]:
    rows = read_table(path)
    header = max(rows[:30], key=lambda row: len(_roles(row)), default=None)
    if header is None or not _roles(header):
        raise refuse(path, "roster_header")
    roles = _roles(header)
    body = [row for row in rows if row.number > header.number and row.cells != header.cells]
    body = [row for row in body if _is_student(row, roles)]
    if not body:
        raise refuse(path, "roster_empty")
    if len(body) > MOST_STUDENTS:
        raise refuse(path, "too_many_rows", limit=MOST_STUDENTS)
    numbers = [column for column in roles.get("number", ()) if any(row[column] for row in body)]
    if (
        numbers
        and heading_key(header[numbers[0]]) in ("n", "no", "num")
        and _counts_rows(body, numbers[0])
    ):
        numbers = numbers[1:]
    students: dict[str, tuple[Row, Student]] = {}
    namesakes: Counter[str] = Counter()
    for row in body:
        student = _student(path, row, roles, numbers, namesakes)
        earlier, same = students.setdefault(student.id.casefold(), (row, student))
        if same != student:
            place = tell("errors.line", number=row.number)
            raise refuse(path, "roster_twice", place, id=student.id, line=earlier.number)
    _tell_doubtful_names(path, [student.name or student.id for _, student in students.values()])
    return _lasting_ids([student for _, student in students.values()])


def _tell_doubtful_names(path: Path, names: list[str]) -> None:
    """The same bytes are Kovač in Prague and Kovaè in Paris: only the teacher can tell."""
    damaged = [name for name in names if re.search(_DAMAGED, name)]
    letters = Counter(letter for name in names for letter in name if not letter.isascii())
    is_guess = letters and _is_guessed(read_bytes(path, LARGEST))
    # One name for each accent, the rarest first.
    rarest = sorted(letters, key=letters.__getitem__) if is_guess else []
    guessed = [next(name for name in names if letter in name) for letter in rarest]
    for key, doubtful in (("names_guessed", guessed), ("names_damaged", damaged)):
        if doubtful:
            warn(tell(f"errors.{key}", path=path, names=", ".join([*dict.fromkeys(doubtful)][:8])))


def _is_guessed(data: bytes) -> bool:
    if is_workbook(data) or marked_encoding(data) not in (None, "utf-8"):
        return False
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        return encoding_of(data) == "utf-8" or not named_code_page()
    return False


def _lasting_ids(students: list[Student]) -> list[Student]:
    """Moodle's number changes with each assignment, so it is an id only for want of any other."""
    better = [
        (student.email.lower().partition("@")[0] or student.name)
        if PARTICIPANT.fullmatch(student.id)
        else student.id
        for student in students
    ]
    counts = Counter(better)
    return [
        replace(student, id=new, aliases=(student.id, *student.aliases))
        if new and counts[new] == 1
        else student
        for student, new in zip(students, better, strict=True)
    ]


def _roles(row: Row) -> dict[str, list[int]]:
    keys = [heading_key(cell) for cell in row.cells]
    found = {
        role: [
            j for pattern in patterns for j, key in enumerate(keys) if re.fullmatch(pattern, key)
        ]
        for role, patterns in _COLUMNS.items()
    }
    return {role: columns for role, columns in found.items() if columns}


def _cell(row: Row, roles: dict[str, list[int]], role: str) -> str:
    return next(filter(None, (row[column] for column in roles.get(role, ()))), "")


def _is_student(row: Row, roles: dict[str, list[int]]) -> bool:
    """Not a footer, a comment, nor one of the rows that Canvas puts before the students."""
    cells = [row[column] for columns in roles.values() for column in columns if row[column]]
    first = next(filter(None, row.cells))
    note = (
        r"#\s|(total|effectif|points possibles?|nombre d.|moyenne|count)\b|\d+ (students|étudiant)"
    )
    has_words = any(letter.isalnum() for cell in cells for letter in cell)
    return has_words and not re.match(note, first, re.IGNORECASE)


def _counts_rows(body: list[Row], column: int) -> bool:
    """1, 2, 3…: ranks, which a late student would shift."""
    return all(row[column] == str(rank) for rank, row in enumerate(body, 1))


def _student(
    path: Path, row: Row, roles: dict[str, list[int]], numbers: list[int], namesakes: Counter[str]
) -> Student:
    first, last, whole, email = (
        _cell(row, roles, role) for role in ("first", "last", "name", "email")
    )
    # Beside a column of first names, "Nom" is the family name.
    name = (
        whole
        if whole and (last or not first or first in whole.split())
        else f"{first} {last or whole}".strip()
    )
    number = plain_id(row[numbers[0]]) if numbers else ""
    if re.fullmatch(r"\d([.,]\d+)?E\+\d+", number, re.IGNORECASE) or (
        numbers and numbers[0] in row.dates
    ):
        raise refuse(path, "roster_mangled", tell("errors.line", number=row.number), value=number)
    identifier = number or email.lower().partition("@")[0]
    if not identifier:
        identifier = _slug(name) or "student"
        namesakes[identifier] += 1
        identifier += f"-{namesakes[identifier]}" * (namesakes[identifier] > 1)
    aliases = (plain_id(row[column]) for column in numbers[1:])
    return Student(identifier, name, email, tuple(filter(None, aliases)))


def _slug(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold())
    bare = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))
    return "-".join(re.findall(r"[^\W_]+", bare))
