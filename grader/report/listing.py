"""A submission's code, as the teacher's page shows it."""

from dataclasses import dataclass, field

from ..intake import Submission
from ..loading.documents import Allowance, Cell, read_document
from ..loading.program import is_code

MOST_LINES, LONGEST_LINE = 5_000, 500


@dataclass
class Listing:
    cells: list[tuple[Cell, list[str]]] = field(default_factory=list)
    other_files: list[str] = field(default_factory=list)
    is_cut: bool = False


def listing(submission: Submission) -> Listing:
    try:
        contents = submission.read()
    except OSError:
        contents = {}
    shown, lines_left, allowance = Listing(), MOST_LINES, Allowance()
    for name in submission.files:
        is_shown = is_code(name) and name in contents and lines_left > 0
        cells = _cells(name, contents[name], allowance) if is_shown else []
        shown.other_files += [] if cells else [name]
        for cell in cells:
            lines = cell.text.rstrip().split("\n")
            shown.is_cut |= len(lines) > lines_left
            if lines := lines[:lines_left]:
                shown.cells.append((cell, [_shortened(line) for line in lines]))
                lines_left -= len(lines)
    return shown


def _cells(name: str, data: bytes, allowance: Allowance) -> list[Cell]:
    try:
        return [cell for cell in read_document(name, data, allowance).cells if cell.text.strip()]
    except Exception:  # the judge has reported it; one file must not cost the class its pages
        return []


def _shortened(line: str) -> str:
    return line if len(line) <= LONGEST_LINE else line[:LONGEST_LINE] + "…"
