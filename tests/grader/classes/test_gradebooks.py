import csv
import io
import json
import zipfile
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from talweg.grader.gradebooks.cells import CsvText
from talweg.grader.gradebooks.filling import filled
from talweg.grader.gradebooks.gradebook import read_gradebook
from talweg.grader.results import Results, StudentResult
from talweg.templates.errors import InputError

from ..grading import DESCENT
from .downloads import NOTHING, RULES, moodle_zip, worksheet, write_files, write_lab, zipped

CANVAS = """Student,ID,SIS User ID,SIS Login ID,Section,Quiz (7),TP 1 (8),Current Score
,,,,,,Manual Posting,
    Points Possible,,,,,5.00,40.00,(read only)
"Dupont, Élodie",11,12,edupont,A,4.00,{},80
"Martin, Jean",12,2002,jmartin,A,,{},
"Martin, Jean",13,2003,jmartin2,A,N/A,{},
"Lefèvre, Zoé",14,2004,zlefevre,A,,{},
"Absent, Noël",15,2005,nabsent,A,3.00,,
"Excusé, Luc",16,2006,lexcuse,A,,EX,
"""


def rows_of(text, separator=","):
    return list(csv.reader(io.StringIO(text, newline=""), delimiter=separator))


def test_from_a_moodle_zip_to_a_worksheet_ready_to_upload(talweg):
    write_lab(".", RULES)
    write_files(".", {"tp.zip": moodle_zip(), "Notes.csv": worksheet()})
    status, output, _ = talweg("grade", "lab.toml", "tp.zip", "-o", "o", "--roster", "Notes.csv")
    assert status == 0
    assert "Nothing from: Noël Absent." in output
    text = Path("o/upload/Notes.csv").read_bytes().decode()
    before, after = rows_of(worksheet()), rows_of(text)
    # Zoé is 24 h 11 late: two days at 10%.
    assert [row[4] for row in after[1:]] == ["100,00", "0,00", "100,00", "80,00", ""]
    assert [row[:4] + row[5:9] for row in after] == [row[:4] + row[5:9] for row in before]
    assert "16 / 20" in after[4][9]
    assert "Jours de retard" in after[4][9]
    for untouched in (0, 5, 6):
        assert text.split("\r\n")[untouched] == worksheet().split("\r\n")[untouched]

    with zipfile.ZipFile("o/upload/feedback.zip") as archive:
        pages = {name: archive.read(name).decode() for name in archive.namelist()}
    assert len(pages) == 4
    assert ">0 / 20<" in pages["Jean Martin_102_assignsubmission_file/feedback.html"]
    assert ">20 / 20<" in pages["Jean Martin_103_assignsubmission_file/feedback.html"]
    students = json.loads(Path("o/results.json").read_bytes())["students"]
    assert [(s["id"], s["status"], s["score"], s["mark"]) for s in students[3:]] == [
        ("zoe.lefevre", "graded", 10, 16),
        ("noel.absent", "missing", None, None),
    ]


def test_from_a_canvas_zip_to_an_export_ready_to_upload(talweg):
    write_lab(".", RULES)
    download = {
        "dupontélodie_11_501_tp.py": DESCENT,
        "martinjean_12_502_tp.py": NOTHING,
        "martinjean_13_503_tp-1.py": DESCENT,
        "lefèvrezoé_LATE_14_504_tp.py": DESCENT,
        "excuséluc_16_505_tp.py": DESCENT,
    }
    write_files(".", {"s.zip": zipped(download), "book.csv": CANVAS.format("", "", "", "31")})
    status, output, _ = talweg("grade", "lab.toml", "s.zip", "-o", "o", "--roster", "book.csv")
    assert status == 0
    expected = CANVAS.format("40.00", "0.00", "40.00", "36.00")
    assert Path("o/upload/book.csv").read_bytes() == expected.encode()
    assert "as the class page explains: Lefèvre, Zoé." in output
    assert "(31 → 36.00)" in output
    assert not Path("o/upload/feedback.zip").exists()


def test_a_canvas_column_is_never_guessed(tmp_path):
    path = write_files(tmp_path, {"book.csv": CANVAS.format(*[""] * 4)}) / "book.csv"
    with pytest.raises(InputError, match=r"Quiz \(7\), TP 1 \(8\)"):
        read_gradebook(path, ["TP 10"])
    assert read_gradebook(path, ["7"]).heading == "Quiz (7)"
    path.write_text("ID,Student,Quiz (7)\n,Points Possible,5.00\n11,Ana,\n")
    assert read_gradebook(path, ["TP 1"]).rows["11"].maximum == 5
    path.write_text("ID,Student,Quiz (7)\n,Points Possible,5.00\n11,Ana,4.00\n")
    with pytest.raises(InputError, match="which assignment"):
        read_gradebook(path, ["TP 1"])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    ("separator", "quoting", "end", "point"),
    [(";", csv.QUOTE_MINIMAL, "\r\n", ","), ("\t", csv.QUOTE_ALL, "\n", "."), (",", 0, "\r", ",")],
)
def test_a_worksheet_keeps_its_form(tmp_path, encoding, separator, quoting, end, point):
    def saved(rows):
        buffer = io.StringIO()
        csv.writer(buffer, delimiter=separator, quoting=quoting, lineterminator=end).writerows(rows)
        return buffer.getvalue().encode(encoding)

    rows = [row[:9] for row in rows_of(worksheet().lstrip("\ufeff"))]
    for row in rows[1:]:
        row[3], row[5] = f'Remis{end}"deux fois"', f"40{point}00"
    book = read_gradebook(write_files(tmp_path, {"w.csv": saved(rows)}) / "w.csv", [])
    students = [
        StudentResult(row.student.id, None, 10, (), mark=mark, out_of=20)
        for row, mark in zip(book.rows.values(), [None, 12.25, None, None, None], strict=True)
    ]
    rows[2][4] = f"24{point}50"
    assert filled(book, Results("", "fr", (), tuple(students)), "fr") == saved(rows)


CELL = st.text('ab é",;\n', max_size=5)


@settings(derandomize=True, database=None, max_examples=60, deadline=None)
@given(st.lists(st.lists(CELL, min_size=3, max_size=3), min_size=1, max_size=4), CELL)
def test_one_cell_changes_as_the_csv_module_sees_it(rows, value):
    buffer = io.StringIO()
    csv.writer(buffer).writerows(rows)
    text = CsvText(buffer.getvalue(), "utf-8", ",")
    assert text.replaced({}) == text.text.encode()
    rows[-1][1] = value
    assert rows_of(text.replaced({text.text.count("\n"): {1: value}}).decode()) == rows


def test_the_tables_open_in_french_and_english_excel(talweg):
    write_lab(".", "out_of = 2.5")
    write_files(
        ".", {"in/007.py": DESCENT, "r.csv": "id;nom\n007;Élodie\n008;=1+1\n009;<r>&</r>\n"}
    )
    assert talweg("grade", "lab.toml", "in", "-o", "o", "--roster", "r.csv")[0] == 0
    english, french = (Path(f"o/grades{s}.csv").read_bytes().decode() for s in ("", "-fr"))
    assert english.startswith("\ufeffstudent,")
    assert french.startswith("\ufeffstudent;")
    assert "\n007,10,10,10,0,2.5,2.5,graded,Élodie\r\n008,,,10,0,,2.5,missing,'=1+1" in english
    assert "\n007;10;10;10;0;2,5;2,5;graded;Élodie\r\n008;;;10;0;;2,5;missing;'=1+1" in french
    sheet = openpyxl.load_workbook("o/grades.xlsx").active
    assert [sheet[cell].value for cell in ("A2", "F2", "F3")] == ["007", 2.5, None]
    assert (sheet["I3"].value, sheet["I3"].data_type) == ("=1+1", "s")
    assert sheet["I4"].value.strip() == "<r>&</r>"
