"""A full disk or a kill, at each change to the output folder in turn."""

import errno
import io
import itertools
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import pytest

from talweg.exercises.labs import handouts
from talweg.grader import grading
from talweg.templates.scratch import scratch_folder
from talweg.templates.writing import LEDGER

from ..exercises.test_marking import recorded
from ..grader.classes.downloads import NOTHING, write_files
from ..grader.grading import DESCENT, lab, lab_text

OUTPUT = Path("o")


class Disk:
    """Calls `event` before each change under OUTPUT, and again halfway through each write."""

    def __init__(self, patch, event):
        self._event = event
        usual = io.open

        def opening(path, mode="r", *arguments, **options):
            if "r" in mode or not self._is_watched(path):
                return usual(path, mode, *arguments, **options)
            assert "b" in mode
            return Halting(path, mode, event)

        patch.setattr(io, "open", opening)
        for name in ("replace", "rename", "unlink"):
            patch.setattr(os, name, self._watched(getattr(os, name)))

    def _is_watched(self, path):
        return isinstance(path, Path) and OUTPUT in path.parents

    def _watched(self, change):
        def watched(path, *arguments, **options):
            if self._is_watched(path):
                self._event(takes_room=False)
            return change(path, *arguments, **options)

        return watched


class Halting(io.FileIO):
    def __init__(self, path, mode, event):
        super().__init__(path, mode)
        self._event = event

    def write(self, data):
        # The ledger is cut within a name, and so within the é of one.
        cut = bytes(data).find("é".encode()) + 1 or len(data) // 2
        super().write(data[:cut])
        self._event(takes_room=True)
        return cut + super().write(data[cut:])


def state(folder=OUTPUT):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


def outputs(files):
    shown = (path for path in files if not path.parts[0].startswith(".talweg"))
    return {p: undated(files[p]) if p.suffix == ".xlsx" else files[p] for p in shown}


def undated(workbook):
    with zipfile.ZipFile(io.BytesIO(workbook)) as archive:
        return [archive.read(name) for name in archive.namelist() if name.startswith("xl/")]


def restore(files):
    shutil.rmtree(OUTPUT)
    write_files(OUTPUT, files)


def sheet(_):
    for ids in (("a", "gone"), ("a", "é")):
        recorded(*ids)
        yield "sheet", "sheets.json", "--format", "html", "--replace"


def mark(_):
    recorded("é", "gone")
    for rows in ("é;1\ngone;2", "é;9/8"):
        write_files(".", {"typed.csv": f"id;ex1.1\n{rows}\n"})
        yield "mark", "sheets.json", "typed.csv"


def handout(patch):
    patch.setattr(handouts, "read_lab", lambda _: lab(lab_text()))
    for name in ("Before", "After"):
        write_files(".", {"roster.csv": f"id;name\né;{name}\n"})
        yield "handout", "lab.toml", "--roster", "roster.csv"


def grade(patch):
    """With one lab and one launcher for all its runs, which would otherwise take minutes."""
    course, launcher = lab(lab_text()), grading.Launcher()
    write_files(course.path.parent, {"lab.toml": lab_text()})
    close = launcher.close
    patch.setattr(launcher, "close", lambda: None)
    patch.setattr(grading, "read_lab", lambda *_, **__: course)
    patch.setattr(grading, "Launcher", lambda *_, **__: launcher)
    try:
        for files in ({"é.py": DESCENT, "gone.py": NOTHING}, {"é.py": NOTHING}):
            shutil.rmtree("in", ignore_errors=True)
            write_files("in", files)
            yield "grade", "lab.toml", "in", "--jobs", "1"
    finally:
        close()
        shutil.rmtree(course.path.parent)


@pytest.fixture(params=[sheet, mark, handout, pytest.param(grade, marks=pytest.mark.slow)])
def second_run(request, talweg, monkeypatch):
    """A command, what an earlier run of it left, and what it writes when nothing stops it."""
    runs = request.param(monkeypatch)
    assert talweg(*next(runs), "-o", OUTPUT)[0] == 0
    earlier, command = state(), (*next(runs), "-o", OUTPUT)
    assert talweg(*command)[0] == 0
    later = outputs(state())
    assert later != outputs(earlier)
    restore(earlier)
    yield lambda: talweg(*command), earlier, later
    runs.close()


def assert_recovers(run, later):
    """No file is left over: neither a partial one, nor one of ours kept as the user's."""
    assert run()[0] == 0
    assert not list(OUTPUT.rglob("*.partial"))
    now = outputs(state())
    assert now.keys() == later.keys()
    # The class page lists the changes since the last results.json, which may be the new one.
    assert [path for path in later if now[path] != later[path]] in ([], [Path("index.html")])


def test_a_full_disk_leaves_every_earlier_output_as_it_was(second_run):
    run, earlier, later = second_run
    for room in itertools.count():
        writes = itertools.count()

        def event(takes_room, writes=writes, room=room):
            if takes_room and next(writes) >= room:
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

        with pytest.MonkeyPatch.context() as patch:
            Disk(patch, event)
            status, _, errors = run()
        if status == 0:
            break
        assert status == 2
        assert "No space left" in errors and "free some space" in errors.lower()
        assert outputs(state()) == outputs(earlier)
        assert_recovers(run, later)
        restore(earlier)
    assert room > len(later) / 2


def test_a_kill_leaves_each_output_whole(second_run):
    """What the folder holds at a moment is what a kill at that moment would leave."""
    run, earlier, later = second_run
    moments, earlier = [], outputs(earlier)
    with pytest.MonkeyPatch.context() as patch:
        Disk(patch, lambda takes_room: moments.append((takes_room, state())))
        run()
    assert len(moments) > len(later)
    for is_writing, left in moments:
        shown = {path: data for path, data in outputs(left).items() if path.suffix != ".partial"}
        assert all(data in (earlier.get(path), later.get(path)) for path, data in shown.items())
        assert shown.keys() >= earlier.keys() & later.keys()
        assert shown == earlier or not is_writing
        assert Path(LEDGER) in left
        restore(left)
        assert_recovers(run, later)


@pytest.mark.parametrize(
    "error",
    [
        OSError(errno.ENOSPC, os.strerror(errno.ENOSPC)),
        FileNotFoundError(errno.ENOENT, "No usable temporary directory found in ['/tmp']"),
    ],
)
def test_a_full_temporary_folder_is_told(talweg, monkeypatch, error):
    def failing(*_, **__):
        raise error

    monkeypatch.setattr(tempfile, "mkdtemp", failing)
    write_files(".", {"lab.toml": lab_text(), "a.py": NOTHING})
    status, _, errors = talweg("grade", "lab.toml", "a.py", "-o", OUTPUT)
    assert (status, "the disk is full" in errors) == (2, True)


KILLED = """import os, signal
from talweg.templates.scratch import scratch_folder
with scratch_folder() as folder:
    (folder / "tp.py").write_text("a student's work")
    os.kill(os.getpid(), signal.SIGKILL)
"""


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_the_next_run_removes_a_killed_runs_temporary_folder_and_no_other(tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with scratch_folder() as alive:
        killed = subprocess.run([sys.executable, "-c", KILLED], timeout=60)
        assert killed.returncode == -signal.SIGKILL
        assert len(list(tmp_path.glob("*/tp.py"))) == 1
        with scratch_folder() as new:
            assert set(tmp_path.iterdir()) == {alive, new}
    assert not list(tmp_path.iterdir())
