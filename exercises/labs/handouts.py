"""`talweg handout`: each student's notebook, and the teacher's solved one."""

import json
from collections.abc import Iterable
from os import PathLike
from pathlib import Path
from typing import Literal

from ...grader.lab import Lab, read_lab
from ...reference.arguments import Matrix
from ...templates.errors import refuse
from ...templates.progress import progress
from ...templates.roster import Student, read_roster
from ...templates.settings import place_of
from ...templates.words import terminal_language
from ...templates.writing import OutputFolder, file_stems
from . import shelf
from .cells import Cell, cells_for
from .data_table import read_numbers
from .recording import kit_source

FORMAT = 1


def handout(
    lab_file: str | PathLike[str],
    output: str | PathLike[str],
    *,
    roster: str | PathLike[str] | None = None,
    format: Literal["ipynb", "py"] = "ipynb",
) -> list[Path]:
    """Write student/<id> and teacher/<id> in `output`. Returns the students' files."""
    lab, folder = read_lab(Path(lab_file)), OutputFolder(Path(output))
    table = _table(lab)
    owners: dict[str, Student | None] = {lab.settings.lab or lab.path.stem: None}
    if roster is not None:
        owners = {student.id: student for student in read_roster(Path(roster))}
    stems, written = file_stems(owners), []
    with folder.together():
        for name, owner in progress(owners.items(), len(owners), "drawing"):
            for side in ("teacher", "student"):
                cells = cells_for(lab, owner, side == "teacher", table)
                text = _notebook(cells, lab) if format == "ipynb" else _script(cells)
                path = folder.write(f"{side}/{stems[name]}.{format}", text)
            written.append(path)
        folder.write("student/talweg_kit.py", kit := kit_source(lab))
        folder.write("teacher/talweg_kit.py", kit)
    return written


def _table(lab: Lab) -> Matrix | None:
    name = lab.settings.lab
    if lab.settings.data is None:
        return None
    ready = shelf.load(name) if name else None
    if not (name and ready and ready.columns):
        takers = ", ".join(each for each in shelf.lab_names() if shelf.load(each).columns)
        raise refuse(lab.path, "takes_no_data", place_of(["data"]), labs=takers)
    path, words = lab.path.parent / lab.settings.data, shelf.words_of(name)
    table = read_numbers(path)
    fits = ready.columns[0] <= table.shape[1] <= ready.columns[1]
    if fault := ready.check_table(table) if fits else "data":
        wanted = words[fault][terminal_language()]
        raise refuse(path, "data_unfit", rows=len(table), columns=table.shape[1], wanted=wanted)
    return table


def _notebook(cells: Iterable[Cell], lab: Lab) -> str:
    blank: dict[str, object] = {"cell_type": "code", "execution_count": None, "outputs": []}
    document = {
        "cells": [
            (blank if cell.is_code else {"cell_type": "markdown"})
            | {
                "id": f"cell-{number}",
                "metadata": {},
                "source": cell.text.splitlines(keepends=True),
            }
            for number, cell in enumerate(cells, 1)
        ],
        "metadata": {
            "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
            "language_info": {"name": "python"},
            "talweg": {"format": FORMAT, "lab": lab.settings.lab},
        },
        "nbformat": 4,
        "nbformat_minor": 5,
    }
    return json.dumps(document, ensure_ascii=False, indent=1) + "\n"


def _script(cells: Iterable[Cell]) -> str:
    """The percent format, which editors show as cells and Python runs as it is."""

    def block(cell: Cell) -> str:
        if cell.is_code:
            return f"# %%\n{cell.text}\n"
        return "# %% [markdown]\n" + "".join(
            f"# {line}".rstrip() + "\n" for line in cell.text.splitlines()
        )

    return "\n".join(map(block, cells))
