"""Find a student by what a file or a teacher calls them. A tie is never broken."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

from ...templates.roster import Student
from ...templates.tables import heading_key, plain_id


def words_of(text: str) -> list[str]:
    return [key for word in re.split(r"[\W_]+", _composed(text)) if (key := heading_key(word))]


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", text)


def identifiers_of(student: Student) -> set[str]:
    every = (student.id, student.email, student.email.partition("@")[0], *student.aliases)
    return {_identifier(text) for text in every if text}


def _identifier(text: str) -> str:
    return plain_id("".join(_composed(text).casefold().split()))


def _spellings(name: str) -> set[str]:
    """Given name first or last, with or without accents and spaces."""
    words = words_of(name)
    return {"".join(words[k:] + words[:k]) for k in range(len(words))}


class Directory:
    def __init__(self, students: Iterable[Student]) -> None:
        self._by_identifier: dict[str, list[Student]] = {}
        self._by_name: dict[str, list[Student]] = {}
        for student in students:
            for key in identifiers_of(student):
                self._by_identifier.setdefault(key, []).append(student)
            for key in _spellings(student.name):
                self._by_name.setdefault(key, []).append(student)

    def identified(self, text: str) -> list[Student]:
        return self._by_identifier.get(_identifier(text), [])

    def named(self, text: str) -> list[Student]:
        return self._by_name.get(heading_key(text), [])

    def called(self, text: str) -> list[Student]:
        """jean.martin may be one student's login and two students' name: that makes two."""
        by_name = [] if "@" in text else self.named(text)
        return list(dict.fromkeys([*self.identified(text), *by_name]))

    def nearest(self, text: str) -> list[Student]:
        known = self._by_identifier | self._by_name
        close = difflib.get_close_matches(heading_key(text), known, n=1, cutoff=0.5)
        return known[close[0]] if close else []


def described(students: Iterable[Student]) -> str:
    return ", ".join(f"{s.name} ({s.id})" if s.name not in ("", s.id) else s.id for s in students)
