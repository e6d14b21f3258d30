"""Change some cells of a CSV file, and no other byte of it."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from ...templates.reading import decode, sure_encoding
from ...templates.tables import is_workbook, separator_of

_LINE_END = re.compile(r"\r\n|\r|\n")


@dataclass(frozen=True)
class CsvText:
    """`text` still has its byte-order mark and its own line ends."""

    text: str
    encoding: str
    separator: str

    @classmethod
    def of(cls, path: Path, data: bytes) -> "CsvText | None":
        """In the encoding that the file was read with. None for a workbook or a damaged file."""
        if is_workbook(data):
            return None
        encoding = sure_encoding(path, data)
        try:
            text = data.decode(encoding, _errors(encoding))
        except UnicodeDecodeError:
            return None
        return cls(text, encoding, separator_of(decode(data, encoding)))

    def replaced(self, changes: Mapping[int, Mapping[int, str]]) -> bytes:
        """`changes` are by the line on which a row ends, then by column."""
        pieces = ["\ufeff"] if self.text.startswith("\ufeff") else []
        for number, cells, end in self._rows(len(pieces)):
            all_quoted = all(cell.startswith('"') for cell in cells if cell) and any(cells)
            for column, value in changes.get(number, {}).items():
                cells += [""] * (column + 1 - len(cells))
                cells[column] = self._quoted(value, all_quoted or cells[column].startswith('"'))
            pieces += [self.separator.join(cells), end]
        return "".join(pieces).encode(self.encoding, _errors(self.encoding))

    def encodable(self, html: str) -> str:
        return html.encode(self.encoding, "xmlcharrefreplace").decode(self.encoding)

    def _quoted(self, value: str, always: bool) -> str:
        needs_quotes = always or self.separator in value or re.search(r'["\s]', value)
        return '"' + value.replace('"', '""') + '"' if needs_quotes else value

    def _rows(self, position: int) -> Iterator[tuple[int, list[str], str]]:
        separator = re.escape(self.separator)
        pattern = rf'((?: *"(?:[^"]|"")*+")?[^{separator}\r\n]*)({separator}|\r\n|\r|\n|\Z)'
        number, cells = 1, []
        for found in re.compile(pattern).finditer(self.text, position):
            cells.append(found[1])
            number += len(_LINE_END.findall(found[1]))
            if found[2] != self.separator:
                yield number, cells, found[2]
                number, cells = number + 1, []


def _errors(encoding: str) -> str:
    """A stray byte in UTF-8 goes back as it came."""
    return "surrogateescape" if encoding == "utf-8" else "strict"
