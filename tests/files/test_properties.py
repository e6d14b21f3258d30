"""Our own parsers: no traceback on any input, and a round trip where there is one."""

import ast
import contextlib
import csv
import io
import json
import unicodedata
from datetime import UTC, datetime, timedelta, timezone
from zoneinfo import ZoneInfo

import numpy as np
import openpyxl
import pytest
from hypothesis import HealthCheck, example, given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from talweg.exercises import markdown
from talweg.grader.gradebooks.gradebook import read_gradebook
from talweg.grader.intake import collect
from talweg.grader.intake.layouts import owners
from talweg.grader.intake.names import stem_of, text_of
from talweg.grader.lab import LabSettings
from talweg.grader.loading import notebooks
from talweg.grader.loading.documents import read_document
from talweg.grader.marks.dates import moment
from talweg.grader.sandbox import wire
from talweg.templates import InputError
from talweg.templates.reading import decode, read_text
from talweg.templates.settings import read_settings
from talweg.templates.tables import read_table

from ..grader.classes.downloads import worksheet, zipped
from ..grader.classes.test_intake import tarred

seeded = settings(
    max_examples=60,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
PARIS = ZoneInfo("Europe/Paris")


@pytest.fixture
def file(tmp_path):
    def written(content, name="file"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return written


def soup(*pieces, most=14):
    """Texts made of a format's own pieces, which go further into a parser than noise does."""
    return st.lists(st.sampled_from(pieces), max_size=most).map("".join)


def damaged(data):
    def changed(edits):
        copy = bytearray(data)
        for position, byte in edits:
            copy[position] = byte
        return bytes(copy)

    edit = st.tuples(st.integers(0, len(data) - 1), st.integers(0, 255))
    return st.lists(edit, min_size=1, max_size=4).map(changed)


@seeded
@given(
    st.text(st.characters(exclude_categories=["Cs", "Cc"], exclude_characters="\ufeff")),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_unicode_comes_back(text, encoding, end):
    assert decode(f"{text}{end}".encode(encoding)) == unicodedata.normalize("NFC", f"{text}\n")


@seeded
@given(st.sampled_from([b"", b"\xff\xfe", b"\xef\xbb\xbf", b"# coding: "]), st.binary(max_size=40))
@example(b"# coding: ", b"idna\n\xe9")
def test_any_bytes_are_decoded_or_refused(file, start, data):
    assert "\r" not in decode(start + data).encode().decode()
    with contextlib.suppress(InputError):
        assert read_text(file(start + data)) == decode(start + data)


CELL = soup(*'aé1;,|"', " b", "\tc", most=5).map(lambda text: f"x{text}")


@seeded
@given(
    st.lists(st.lists(CELL, min_size=3, max_size=3), max_size=5),
    st.sampled_from(";,\t|"),
    st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
)
def test_a_table_comes_back(file, rows, separator, quoting):
    rows, buffer = [["id", "name", "note"], *rows], io.StringIO()
    csv.writer(buffer, delimiter=separator, quoting=quoting).writerows(rows)
    expected = [tuple(cell.replace("\t", " ") for cell in row) for row in rows]
    assert [row.cells for row in read_table(file(buffer.getvalue()))] == expected


def workbook():
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["id", 1.5, datetime(2026, 1, 2), "=1/3"])
    book.save(buffer)
    return buffer.getvalue()


@seeded
@given(soup(*';,\t"\n\r\0=é', "sep=", "a") | damaged(workbook()) | damaged(worksheet().encode()))
def test_any_table_is_read_or_refused(file, content):
    with contextlib.suppress(InputError):
        assert all(any(row.cells) for row in read_table(file(content)))
        if book := read_gradebook(file(content), []):
            assert book.text.replaced({}) == content


@seeded
@given(soup("[[task]]\n", "[task]\n", "[[manual]]\n", *'=[]{},.\n"', "seed", "points", "1", "a"))
@example("task = [1]")
@example("[[task]]\nalgorithm = 'a'\nconstants = {a = {b = 1}}")
@example("seed = " + "9" * 5000)
@example("title = 0x" + "f" * 5000)
def test_any_toml_is_read_or_refused(file, text):
    with contextlib.suppress(InputError):
        assert isinstance(read_settings(file(text), LabSettings), LabSettings)


CODE = soup(
    *"()[]:\n\t '\"\\%!?#@\0\u00a0\f", "def f", "x = ", "%%time", "%%writefile ", "'''", "if"
)
JSON = st.recursive(
    st.none() | st.integers(0, 9) | soup(*'a"\\[]{}é', '"outputs": [', most=4),
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["cells", "source", "cell_type", "metadata"]), inner)
    ),
    max_leaves=6,
)


@seeded
@given(CODE | JSON.map(json.dumps) | JSON.map(lambda cell: json.dumps({"cells": [cell]})))
def test_any_submission_gives_a_document(text):
    for name in ("tp.py", "tp.ipynb"):
        document = read_document(name, text.encode())
        assert all(isinstance(statement, ast.stmt) for _, statement in document.statements)
        assert all(piece.line >= 1 for piece in document.broken)


@seeded
@given(CODE, CODE)
def test_a_function_survives_whatever_the_other_cells_hold(before, after):
    cells = [{"source": source} for source in (before, "def g():\n    return 1", after)]
    document = read_document("tp.ipynb", json.dumps({"cells": cells}).encode())
    found = [ast.unparse(statement) for cell, statement in document.statements if cell.number == 2]
    assert found == ["def g():\n    return 1"]


@seeded
@given(JSON, JSON, st.sampled_from(["utf-8", "utf-16"]))
def test_only_the_outputs_are_skipped(monkeypatch, source, output, encoding):
    monkeypatch.setattr(notebooks, "MEGABYTE", 7)
    text = json.dumps([{"outputs": [output], "source": source}], ensure_ascii=False)
    light = notebooks.lightened(text.encode(encoding))
    assert json.loads(light) == [{"outputs": 0, "source": source}]


FRENCH_DAYS = "lundi mardi mercredi jeudi vendredi samedi dimanche"
FRENCH_MONTHS = (
    "janvier février mars avril mai juin juillet août septembre octobre novembre décembre"
)


@seeded
@given(st.datetimes(datetime(2000, 1, 1), datetime(2099, 1, 1)), st.integers(-48, 48))
def test_a_date_comes_back(date, quarters):
    expected = date.replace(second=0, microsecond=0, tzinfo=UTC)
    day, month = FRENCH_DAYS.split()[date.weekday()], FRENCH_MONTHS.split()[date.month - 1]
    elsewhere = expected.astimezone(timezone(timedelta(minutes=15 * quarters)))
    for text, zone in (
        (elsewhere.isoformat(), PARIS),
        (f"{date:%Y-%m-%d %H:%M:%S.%f} UTC", PARIS),
        (f"{date:%A, %d %B %Y, %I:%M %p}", UTC),
        (f"{day} {date.day} {month} {date:%Y, %H:%M}", UTC),
    ):
        assert moment(text, zone) == expected, text


@seeded
@given(soup(*"-/:+ h", "2026", "0001", "9999", "12", "31", "99", "mars", "pm", "utc", "٣"))
@example("0001-01-01 00:00+23")
def test_any_text_is_a_date_or_none(text):
    assert (found := moment(text, PARIS)) is None or found.tzinfo is UTC


NAME = soup(*"aÉ李 '-.", most=6).map(lambda text: f"x{text}z")
FILE = soup(*"a_1 é.", "_2_", "late", most=6).map(lambda text: f"t{text}.py")


@seeded
@given(NAME, st.integers(1, 10**7), FILE, st.booleans())
def test_a_platforms_name_comes_back(name, number, file, is_late):
    for system, entry in (
        ("moodle", f"{name}_{number}_assignsubmission_file_{file}"),
        ("canvas", f"{name}{'_LATE' * is_late}_{number}_55_{file}"),
    ):
        origin, own = owners([entry], [])[entry]
        assert (origin.system, origin.name, origin.number, own) == (system, name, str(number), file)
    assert origin.is_late == is_late


@seeded
@given(st.binary(max_size=20) | soup(*"_1a/\n.", "_assignsubmission_file", "anon").map(str.encode))
def test_any_name_is_attributed_or_not(raw):
    name = text_of(raw)
    assert set(owners([name], [])) <= {name}
    assert stem_of(name) in name


@seeded
@given(damaged(zipped({"a/tp.py": "x = 1" * 9})) | damaged(tarred(("tp.py", b"0", b"x = 1"))))
def test_a_damaged_archive_costs_only_its_owner(file, tmp_path_factory, data):
    paths = [file(data, "a.zip"), file("b", "b.py")]
    first, second = collect(paths, tmp_path_factory.mktemp("scratch"))
    assert (first.id, second.read()) == ("a", {"b.py": b"b"})


FORMULA = soup(*"x|*_-<&", r"\$", r"\\", r"\{", " + y", most=6).map(lambda text: f"a{text}")


def formulas_in(nodes):
    for node in nodes:
        yield from [node.text] if node.kind in ("maths", "display") else formulas_in(node.children)


@seeded
@given(
    st.lists(st.tuples(soup("mot ", "*", "\n\n", "\n- ", r"\$ ", "`$` "), FORMULA, st.booleans()))
)
def test_every_formula_is_lifted_whole(parts):
    text = "".join(f"{prose} $${f}$$ " if shown else f"{prose} ${f}$ " for prose, f, shown in parts)
    assert list(formulas_in(markdown.parse(text))) == [formula for _, formula, _ in parts]


@seeded
@given(soup(*"$\\`\n|*[]()!>-a\ue000\ue001", "$$", "```", "0", "&#xe000;", "&#xe001;"))
@example("&#xe000;7&#xe001;")
def test_any_markdown_is_parsed(text):
    assert markdown.on_prose(text, str) == text
    for parse in (markdown.parse, markdown.parse_line):
        assert len(list(formulas_in(parse(text)))) <= text.count("$") // 2


ARRAYS = arrays.arrays(float, arrays.array_shapes(min_dims=0, max_dims=4, min_side=0, max_side=2))


@seeded
@given(JSON, st.lists(ARRAYS, max_size=3))
def test_a_report_comes_back_through_the_pipe(facts, sent):
    pipe = io.BytesIO()
    wire.send(pipe, wire.REPORT, wire.pack_report({"facts": facts}, sent))
    kind, body = wire.receive(io.BytesIO(pipe.getvalue()))
    told, received = wire.unpack_report(body)
    assert (kind, told) == (wire.REPORT, {"facts": facts})
    assert [(a.shape, a.tobytes()) for a in received] == [(a.shape, a.tobytes()) for a in sent]


@seeded
@given(st.binary(max_size=30) | damaged(wire.pack_report({"a": 1}, [np.ones((1, 2)), np.ones(0)])))
def test_anything_on_the_pipe_is_read_or_garbled(body):
    with contextlib.suppress(wire.Garbled):
        assert sum(array.nbytes for array in wire.unpack_report(body)[1]) <= len(body)
    with contextlib.suppress(wire.Garbled, EOFError):
        assert wire.receive(io.BytesIO(body))[1] in body
