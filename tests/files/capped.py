"""Read one large or monstrous file after another, with little memory to spare.

Run as a program in an empty folder. It prints what came of each, as JSON.
"""

import gzip
import io
import json
import resource
import sys
import tarfile
import zipfile
from pathlib import Path

import openpyxl

from talweg.exercises.marking.verdicts import judge
from talweg.exercises.record_file import read_record
from talweg.grader.intake import collect
from talweg.grader.lab import LabSettings
from talweg.grader.loading.program import Code
from talweg.grader.marks.changes import changes_since
from talweg.templates import InputError
from talweg.templates.roster import read_roster
from talweg.templates.settings import read_settings

MB = 1 << 20
RECORD = Path(__file__).parents[1] / "stored/format-1/sheets.json"
FUNCTION = json.dumps({"cell_type": "code", "source": "def f():\n    return '🙂'"}).encode()


def written(name, *pieces):
    with Path(name).open("wb") as file:
        for piece in pieces:
            file.write(piece)
    return Path(name)


def hollow(name, size):
    with Path(name).open("wb") as file:
        file.truncate(size)
    return Path(name)


def packed(name, entries):
    with zipfile.ZipFile(name, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for entry, pieces in entries.items():
            with archive.open(entry, "w") as file:
                for piece in pieces:
                    file.write(piece)
    return Path(name)


def submitted(path):
    """The functions found and whether all was read, or why the work was set aside."""
    work, other = collect([path, written("zz.py", b"x = 1")], Path())
    assert other.read() == {"zz.py": b"x = 1"}
    if work.trouble:
        return work.trouble.reason
    code = Code(work.read())
    is_whole = code.scripts and not any(script.document.unreadable for script in code.scripts)
    return f"{'found' if code.offering('f') else 'nothing'}, {'whole' if is_whole else 'cut'}"


def notebook(*pieces):
    return submitted(written("a.ipynb", b'{"cells": [', *pieces, b",", FUNCTION, b"]}"))


def plots(megabytes):
    plot = '{"source": "é", "outputs": [{"text": "🙂", "image/png": "%s"}]},' % ("A" * MB)
    return notebook(*[plot.encode()] * megabytes, b"{}")


def workbook(*rows, part="xl/worksheets/sheet1.xml"):
    buffer = io.BytesIO()
    openpyxl.Workbook().save(buffer)
    with zipfile.ZipFile(buffer) as archive:
        parts = {name: [archive.read(name)] for name in archive.namelist()}
    start = b'<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
    parts[part] = [start, b"<sheetData>", *rows, b"</sheetData></worksheet>"]
    return roster(packed("r.xlsx", parts))


def roster(path):
    return f"{len(read_roster(path))} students"


def students(count):
    rows = (f"{k};Élodie {k};e{k}@example.org\n".encode() for k in range(count))
    return written("r.csv", b"id;name;email\n", *rows, b";;\n" * 100_000)


def toml(*pieces):
    return read_settings(written("lab.toml", *pieces), LabSettings).title


def tar_of(size):
    entry = tarfile.TarInfo("tp.py")
    entry.size = size
    return submitted(written("a.tar.gz", gzip.compress(entry.tobuf() + bytes(MB))))


def answer(text):
    return judge(read_record(RECORD).sheets[0].exercises[0].answers[-1], text, "fr", False).status


# Each case, and a part of what must come of it.
QUICK = {
    "50 MB of plots": (lambda: plots(50), "found, whole"),
    "many small outputs": (
        lambda: notebook(b'{"outputs": [', b"[1]," * MB, b"[]]}"),
        "found, whole",
    ),
    "a pasted picture": (
        lambda: notebook(b'{"cell_type": "markdown", "source": ";base64,', b"A" * 20 * MB, b'"}'),
        "found, whole",
    ),
    "data pasted in a cell": (lambda: notebook(b'{"source": "', b"1," * 600_000, b'"}'), "found"),
    "millions of lists": (lambda: notebook(*[b"[]," * MB] * 8, b"0"), "nothing, cut"),
    "a deep notebook": (lambda: notebook(b'{"outputs":[' * 200_000), "nothing, cut"),
    "a huge notebook": (lambda: submitted(hollow("a.ipynb", 3000 * MB)), "nothing, cut"),
    "binary code": (lambda: submitted(written("a.py", *[b"\xe9" * MB] * 15)), "nothing, cut"),
    "dense code": (lambda: submitted(written("a.py", b"x," * 500_000)), "nothing, cut"),
    "deep code": (
        lambda: submitted(written("a.py", b"(" * 9000, b"\nx=", b"-" * 9000, b"1\ndef f(): 1")),
        "found",
    ),
    "broken code": (lambda: submitted(written("a.py", b"f(\n" * 100_000)), "nothing, cut"),
    "a tar that expands": (lambda: tar_of(8000 * MB), "too_big"),
    "2,000 students": (lambda: roster(students(2000)), "2000 students"),
    "too many students": (lambda: roster(students(5001)), "more than 5000 rows"),
    "too many rows": (lambda: roster(written("r.csv", b"a;b\n" * MB)), "more than 50000 rows"),
    "too many cells": (lambda: roster(written("r.csv", b"ab;" * 6 * MB)), "3000000 cells"),
    "too many columns": (lambda: roster(written("r.csv", b"a;" * 2001)), "2000 columns"),
    "a huge table": (lambda: roster(hollow("r.csv", 3000 * MB)), "limit of 20 MB"),
    "one endless row": (lambda: workbook(b"<row>", b"<c/>" * 4 * MB, b"</row>"), "holds too much"),
    "endless styles": (lambda: workbook(b"<xf/>" * MB, part="xl/styles.xml"), "holds too much"),
    "an ods": (
        lambda: roster(written("r.ods", b"PK\3\4mimetypeapplication/vnd.oasis.opendocument")),
        "Save it as .xlsx",
    ),
    "a huge TOML": (lambda: toml(b"#" * 5 * MB), "limit of 4 MB"),
    "deep TOML": (lambda: toml(b"a = ", b"[" * 5000), "too deeply"),
    "a long dotted key": (lambda: toml(b"a." * MB, b"a = 1"), "too deeply"),
    "a long list": (lambda: toml(b"allow = [", b"1," * MB, b"]"), "20000 values"),
    "a huge record": (lambda: read_record(hollow("s.json", 3000 * MB)), "limit of 1000 MB"),
    "a deep record": (lambda: read_record(written("s.json", b"[" * MB)), "not a record"),
    "deep results": (lambda: changes_since(written("r.json", b"[" * MB), []), "()"),
    "a tower of powers": (lambda: answer("9^9^9"), "set_aside"),
    "a deep answer": (lambda: answer("(" * 190 + "1" + ")" * 190), "set_aside"),
    "a long answer": (lambda: answer("1+" * 50_000), "set_aside"),
}
SLOW = {
    "190 MB of plots": (lambda: plots(190), "found, whole"),
    "a zip that expands": (
        lambda: submitted(packed("a.zip", {"tp.py": [bytes(MB)] * 501})),
        "too_big",
    ),
    "a zip of many entries": (
        lambda: submitted(packed("a.zip", {f"{k}": [] for k in range(50_001)})),
        "too_many",
    ),
    "many files of dense code": (
        lambda: submitted(packed("a.zip", {f"{k}.py": [b"x," * 70_000] for k in range(200)})),
        "nothing, cut",
    ),
    "a workbook that expands": (lambda: workbook(*[b" " * MB] * 201), "limit of 200 MB"),
    "rows past the limit, after a gap": (
        lambda: workbook(b"<row/>" * 9, b"<row><c><v>1</v></c></row>" * 50_001),
        "more than 50000 rows",
    ),
}
CASES = {"quick": (QUICK, 150 * MB), "slow": (SLOW, 300 * MB)}


def outcome(case):
    try:
        return str(case())
    except InputError as error:
        return str(error)
    except Exception as error:
        return f"a traceback: {type(error).__name__}"
    finally:
        for path in Path().iterdir():
            path.unlink()


if __name__ == "__main__":
    cases, spare = CASES[sys.argv[1]]
    cap = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize() + spare
    resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
    print(json.dumps({name: [outcome(case), wanted] for name, (case, wanted) in cases.items()}))
