"""Each kind of file gives the clean file's result however it was saved, or says why not."""

import ast
import io
import re
import zipfile
from pathlib import Path

import openpyxl
import pytest

from talweg.exercises.labs.data_table import read_numbers
from talweg.exercises.marking.answer_file import read_answers
from talweg.exercises.marking.decisions import read_decisions
from talweg.exercises.marking.references import Register
from talweg.exercises.record_file import read_record
from talweg.exercises.sheet_file import read_sheet_file
from talweg.grader.gradebooks.cells import CsvText
from talweg.grader.gradebooks.gradebook import read_gradebook
from talweg.grader.lab import LabSettings
from talweg.grader.loading.documents import read_document
from talweg.grader.marks.adjustments import read_adjustments
from talweg.grader.marks.changes import changes_since
from talweg.templates import InputError
from talweg.templates.extensions import declared_in
from talweg.templates.reading import read_text
from talweg.templates.roster import Student, read_roster
from talweg.templates.settings import read_settings
from talweg.templates.tables import read_table
from talweg.templates.writing import OutputFolder

from ..grader.classes.downloads import zipped
from ..grader.grading import lab, lab_text

RECORD = Path(__file__).parents[1] / "stored/format-1/sheets.json"
WORD = "Éloïse – Œuvre"


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("TALWEG_ENCODING", raising=False)


def saved(name, text, encoding="utf-8"):
    Path(name).write_bytes(text.encode(encoding))
    return Path(name)


def constant(path):
    ((_, statement),) = read_document(path.name, path.read_bytes()).statements
    return ast.literal_eval(statement.value)


def reason(path):
    course = lab(lab_text())
    moved = type(course)(Path("lab.toml"), course.settings, course.assignments)
    return read_adjustments(moved, [Student("7", "")], [], True).decisions["7"].adjustments[0][1]


def comment(path):
    decisions = read_decisions(None, OutputFolder(Path()), Register(read_record(RECORD).sheets))
    return decisions["001", "ex1.1a"].comment


TEXTS = {
    "tp.py": (f'x = "{WORD}"\n', constant),
    "tp.ipynb": (f'{{"cells": [\n{{"source": ["x = \'{WORD}\'"]}}]}}', constant),
    "own.py": (f'task = "{WORD}"\n', lambda path: declared_in(path, "task", str)),
    "lab.toml": (f' Title = " {WORD}" \n', lambda path: read_settings(path, LabSettings).title),
    "sheet.toml": (
        f'TITLE = "{WORD} "\nseed = "s"\n[[Exercise]]\nFamily = " Gradient_Optimal"\n',
        lambda path: read_sheet_file(path).heading.title,
    ),
    "sheets.json": (
        f'{{"format": 1,\n"heading": {{"title": "{WORD}", "kind": "td", "language": "fr"}},\n'
        '"sheets": []}',
        lambda path: read_record(path).heading.title,
    ),
    "results.json": (
        f'{{"students": [\n{{"id": "7", "name": "{WORD}", "score": 1}}]}}',
        lambda path: changes_since(path, [])[0].name,
    ),
}
TABLES = {
    "roster.csv": (f"id;name\n7;{WORD}\n", lambda path: read_roster(path)[0].name),
    "worksheet.csv": (
        f"identifier;full name;grade;maximum grade\nParticipant 7;{WORD};;20.00\n",
        lambda path: read_gradebook(path, []).rows["7"].student.name,
    ),
    "export.csv": (
        f"student;id;tp (8)\nPoints Possible;;20.00\n{WORD};7.0;\n",
        lambda path: read_gradebook(path, ["TP"]).rows["7"].student.name,
    ),
    "Lab.Adjustments.CSV": (f"student;adjustment;reason\n7.0;1;{WORD}\n", reason),
    "answers.csv": (
        f"id;question;answer\n1;EX1.1a;{WORD}\n",
        lambda path: read_answers(path, read_record(RECORD)).cell("001", "ex1.1a").text,
    ),
    "De\u0301cisions.CSV": (f"id;question;decision;comment\n1;1.1a;Right;{WORD}\n", comment),
    "data.csv": (
        f"{WORD};y\n" + "1.5;-2\n" * 10,
        lambda path: read_numbers(path).tolist() == [[1.5, -2]] * 10 and WORD,
    ),
}
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")


@pytest.mark.parametrize("name", TEXTS | TABLES)
def test_encodings_and_line_ends_change_nothing(name):
    text, read = (TEXTS | TABLES)[name]
    for encoding, end in zip(ENCODINGS, ("\r", "\r\n", "\r\n", "\n", "\r\n"), strict=True):
        assert read(saved(name, text.replace("\n", end), encoding)) == WORD, encoding


@pytest.mark.parametrize("name", TABLES)
def test_separators_case_and_spaces_change_nothing(name):
    text, read = TABLES[name]
    header, body = text.split("\n", 1)
    for separator in (",", "\t", "|", " ; ", "\u00a0;"):
        changed = f"{header.upper()} \n\n{body}{separator}\n".replace(";", separator)
        assert read(saved(name, changed)) == WORD, separator


WESTERN = "Élodie Noël,Hélène Lefèvre,François Çelik,Jürgen Weiß,Íñigo Muñoz,João Gonçalves"
NAMES = [
    ("cp1250", "Antonín Dvořák,Michał Wałęsa,Ana Kovač,Pál Erdős,Mădălina Pop,Jiří Černý"),
    ("iso8859-2", "Miloš Novák,Łukasz Dąbrowski"),
    ("cp1251", "Иван Петров,Ли На,Olga Б"),
    ("koi8-r", "Иван Петров"),
    ("cp1253", "Νίκος Παππάς"),
    ("cp1254", "Ayşe Yılmaz,Çağla Öz"),
    ("cp1255", "דוד לוי"),
    ("cp1256", "محمد علي"),
    ("cp1257", "Jānis Bērziņš"),
    ("shift_jis", "山田 太郎,林 表,ソン"),
    ("gbk", "王伟,李 娜"),
    ("big5", "陳小明"),
    ("cp949", "김민준"),
    ("cp1252", f"{WESTERN},Šimon Žiga,Óscar Ruiz,Øystein Ås"),
    ("mac_roman", WESTERN),
    ("cp850", WESTERN),
]


def roster(names, page):
    return saved("r.csv", "id;name\n" + "".join(f"s{n};{x}\n" for n, x in enumerate(names)), page)


@pytest.mark.parametrize(("page", "listed"), NAMES, ids=[page for page, _ in NAMES])
def test_a_name_is_never_silently_wrong(page, listed, capsys, monkeypatch):
    everyone = listed.split(",")
    for names in [everyone, *([name] for name in everyone)]:
        try:
            read = [student.name for student in read_roster(roster(names, page))]
        except InputError as error:
            assert re.search(r"line \d.*CSV UTF-8.*TALWEG_ENCODING", str(error))
            continue
        assert read == names or "TALWEG_ENCODING" in capsys.readouterr().err, read
        capsys.readouterr()
    monkeypatch.setenv("TALWEG_ENCODING", page)
    assert [student.name for student in read_roster(roster(everyone, page))] == everyone
    assert not capsys.readouterr().err


@pytest.mark.parametrize(
    ("page", "text"),
    [
        *((page, WESTERN) for page in ("cp1252", "mac_roman", "cp850")),
        *(("cp1252", text) for text in ("Šimon", "Óscar", "Øystein", "LEFèVRE", "TP 1 – “Newton”")),
        ("cp1252", "« À l’été » : x² + y³ ± ½, 5 µm, N° 3, créée çà et là…"),
    ],
)
def test_western_text_is_read_rightly(page, text):
    assert read_text(saved("t.txt", text, page)) == text


def test_only_doubtful_names_are_told(capsys):
    read_roster(roster(["Jean Martin"], "cp1252"))
    read_roster(roster(["Ana Kovač", "Hélène Lefèvre"], "utf-8"))
    assert not capsys.readouterr().err
    read_roster(roster(["Élodie Noël", "Ana Kovač"], "cp1250"))
    assert "a guess: Élodie Noël, Ana Kovaè. If" in capsys.readouterr().err
    read_roster(roster(["Micha? Nowak", "JOÃO Silva", "ZoÃ© Roy"], "utf-8"))
    assert "damaged: Micha? Nowak, ZoÃ© Roy. Export" in capsys.readouterr().err


@pytest.mark.parametrize(("name", "cause"), [("base64", "not a code page"), ("gbk", "is not gbk")])
def test_a_wrong_code_page_is_refused(monkeypatch, name, cause):
    monkeypatch.setenv("TALWEG_ENCODING", name)
    with pytest.raises(InputError, match=cause):
        read_roster(roster(["Zoé"], "cp1252"))


def test_pythons_own_declaration_is_followed():
    path = saved("own.py", '# -*- coding: cp1251 -*-\ntask = "шаг"\n', "cp1251")
    assert constant(path) == declared_in(path, "task", str) == "шаг"


def test_a_gradebook_goes_back_in_the_bytes_it_came_in(monkeypatch):
    stray = "é;é;".encode() + b"\xe9;\n"
    assert CsvText.of(Path(), stray).replaced({1: {3: "5"}}) == stray[:-1] + b"5\n"
    monkeypatch.setenv("TALWEG_ENCODING", "shift_jis")
    text = CsvText.of(Path(), "山田;\n".encode("shift_jis"))
    assert text.replaced({1: {1: "5"}}) == "山田;5\n".encode("shift_jis")


@pytest.mark.parametrize("number", ["22 001", "22,001", "22.001", "22001.0", "２２００１"])
def test_a_student_number_loses_its_formatting(number):
    assert read_roster(saved("r.csv", f"id;name\n{number};A\n"))[0].id == "22001"


def test_an_open_quote_swallows_nobody():
    with pytest.raises(InputError, match=r"line 3.*opens a quote"):
        read_roster(saved("r.csv", 'id;name\n1;A\n2;"B\n3;C\n'))


@pytest.mark.parametrize("first", ["1,200.5", "NaN"])
def test_a_doubtful_first_row_of_data_is_not_taken_for_a_title(first):
    with pytest.raises(InputError, match=f"line 2.*{first}"):
        read_numbers(saved("d.csv", f"x;y\n0.5;{first}\n" + "1.5;2\n" * 10))


def test_a_formula_gives_its_value_except_as_a_typed_answer():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["a", "=1/4"])
    book.save(buffer)
    path = Path("t.xlsx")
    path.write_bytes(buffer.getvalue())
    assert read_table(path)[0].cells == ("a", "=1/4")  # not computed, so not an empty cell
    with zipfile.ZipFile(buffer) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    computed = {n: re.sub(b"</f>.*?</c>", b"</f><v>0.25</v></c>", x) for n, x in parts.items()}
    path.write_bytes(zipped(computed))
    assert read_table(path)[0].cells == ("a", "0.25")
    assert read_table(path, formulas=True)[0].cells == ("a", "=1/4")


def test_damaged_earlier_results_are_told(capsys):
    assert changes_since(saved("results.json", '{"students": ['), []) == ()
    assert "changes of marks are not listed" in capsys.readouterr().err
