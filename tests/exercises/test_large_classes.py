"""What makes a large class quick and small must change nothing that it is given."""

import io
import json
import operator
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pypdf
import pytest

from talweg.exercises import dealing
from talweg.exercises.record_file import read_record, record_bytes
from talweg.exercises.workers import spread
from talweg.exercises.writers import printed
from talweg.exercises.writers.duplex import DuplexFile
from talweg.exercises.writers.pdf import compile_pdf
from talweg.templates.errors import InputError

from .test_sheets import EXAMPLES, FOUR, ONE, contents


@pytest.fixture
def with_workers(talweg, monkeypatch):
    def run(workers, *options):
        for module in (dealing, printed):
            monkeypatch.setattr(module, "workers_for", lambda *_: workers)
        status, _, errors = talweg("sheet", "sheet.toml", "-o", f"out{workers}", *options)
        return status, errors, contents(f"out{workers}")

    return run


def edit(name, old, new):
    source = Path(name).read_text()
    assert old in source
    Path(name).write_text(source.replace(old, new))


def test_workers_give_the_same_files(with_workers):
    Path("sheet.toml").write_text(FOUR)
    alone = with_workers(0, "--variants", 3)
    assert alone[0] == 0
    assert with_workers(2, "--variants", 3) == alone


def test_workers_deal_the_same_when_a_family_runs_out(with_workers):
    shutil.copytree(EXAMPLES / "own_family", ".", dirs_exist_ok=True)
    edit("parabola.py", "integer(1, 4), random.nonzero(9)", "integer(1, 1), random.integer(1, 1)")
    alone = with_workers(0, "--variants", 20, "--format", "json")
    assert "8 sheets share" in alone[1]
    assert with_workers(1, "--variants", 20, "--format", "json") == alone


def test_a_wrong_variant_in_a_worker_stops_the_run(with_workers):
    shutil.copytree(EXAMPLES / "own_family", ".", dirs_exist_ok=True)
    edit("parabola.py", "f.diff(x)", "f.diff(x) + 1")
    status, errors, files = with_workers(1)
    assert (status, "Unverified" in errors, files) == (2, True, {})


def test_work_is_done_elsewhere_in_order_and_its_errors_are_raised_here():
    assert os.getpid() not in set(spread(operator.call, [os.getpid] * 4, 2))
    assert list(spread(str, range(50), 2)) == list(map(str, range(50)))
    assert list(spread(print, ["noise"], 1)) == [None]
    with pytest.raises(ValueError, match="'x'"):
        list(spread(int, ["1", "x"], 1))


def test_the_work_of_a_dead_worker_is_not_lost():
    code = f"__import__('os').getpid() == {os.getpid()} or __import__('os')._exit(1)"
    assert list(spread(eval, ["1", code, "3"], 1)) == [1, True, 3]


@pytest.mark.skipif(sys.platform == "win32", reason="an open pipe is the sign of life")
def test_a_worker_ends_with_its_parent():
    script = (
        "import operator, os\nfrom talweg.exercises.workers import spread\n"
        "results = spread(operator.call, [os.getpid], 1)\n"
        "print(next(results) != os.getpid(), flush=True)\nos._exit(0)"
    )
    # The worker shares the parent's stderr, so this returns only once it is gone.
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (run.stdout, run.stderr) == (b"True\n", b"")


def test_the_file_to_print_holds_each_page_as_it_was():
    address = "https://example.org/(a)2 0 R"
    sources = [
        f'#set page("us-letter")\nOne $x^2$ #link("{address}")[here]',
        "Two #pagebreak() *Three*",
        "Four #pagebreak() Five #pagebreak() $alpha$",
    ]
    whole, expected = DuplexFile(), []
    for pdf in map(compile_pdf, sources):
        whole.add(pdf)
        pages = pypdf.PdfReader(io.BytesIO(pdf)).pages
        expected += [(page.extract_text(), page.mediabox) for page in pages]
        expected += [("", pages[-1].mediabox)] * (len(pages) % 2)
    joined = pypdf.PdfReader(io.BytesIO(whole.finished()), strict=True).pages
    assert len(expected) == 8
    assert [(page.extract_text(), page.mediabox) for page in joined] == expected
    assert joined[0]["/Annots"][0].get_object()["/A"]["/URI"] == address


def test_a_record_reads_the_same_in_any_layout(with_workers):
    Path("sheet.toml").write_text(ONE)
    data = with_workers(0, "--variants", 3, "--format", "json")[2][Path("sheets.json")]
    path = Path("saved.json")
    indented = json.dumps(json.loads(data), indent=1).encode()
    for saved in (data, indented, data.replace(b', "name"', b',\n"name"')):
        path.write_bytes(saved)
        assert record_bytes(read_record(path)) == data
    path.write_bytes(data.replace(b'"level": 2', b'"level": "high"'))
    with pytest.raises(InputError, match=r"sheets\.0\.exercises\.0\.level"):
        read_record(path)
