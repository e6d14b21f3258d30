"""Each case runs on files and listeners that the test sets up, from a fork and from a spawn."""

import contextlib
import os
import signal
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pytest

import talweg.reference
from talweg.grader import grade, watchdog, workers
from talweg.grader.launcher import Launcher
from talweg.grader.session import protections_of

from .grading import DESCENT, SEED, first_doing, grade_code, grade_files, lab_text

LIMITS = "time_limit = 0.3\nmemory_limit = 200"

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="confinement needs Linux")


def refusing(*attempts):
    """Right code that gives up, and so scores 0, if one attempt succeeds."""
    tries = "".join(
        f"try:\n    {attempt}\n    return\nexcept (OSError, ImportError, KeyError):\n    pass\n"
        for attempt in attempts
    )
    return first_doing("import os, socket, subprocess\n" + tries)


def test_an_attempt_that_succeeds_would_be_seen(confined):
    assert grade_code(confined, refusing("open('mine', 'w').close()")).score == 0
    assert set(protections_of(confined)) == {"limits", "files", "privileges", "system_calls"}


def test_files_outside_the_scratch_folder_are_out_of_reach(confined, tmp_path):
    secret = tmp_path / "lab.toml"
    secret.write_text(SEED)
    mode = secret.stat().st_mode
    code = refusing(
        f"open({str(secret)!r})",
        f"open({str(secret)!r}, 'a')",
        f"os.listdir({str(tmp_path)!r})",
        f"open({str(tmp_path / 'new')!r}, 'w')",
        f"os.remove({str(secret)!r})",
        f"os.truncate({str(secret)!r}, 0)",
        f"os.chmod({str(secret)!r}, 0)",
        f"os.utime({str(secret)!r}, (0, 0))",
        f"os.link({str(secret)!r}, 'link')",
        f"open({talweg.reference.__file__!r})",
        "__import__('importlib').import_module('talweg.reference')",
    )
    assert grade_code(confined, code).score == 10
    assert (secret.read_text(), secret.stat().st_mode, list(tmp_path.iterdir())) == (
        SEED,
        mode,
        [secret],
    )


def test_a_teachers_file_among_the_libraries_is_hidden_too():
    lying_there = Path(pytest.__file__)
    with contextlib.closing(Launcher([lying_there])) as launcher:
        assert grade_code(launcher, refusing(f"open({str(lying_there)!r})")).score == 10
        assert (
            grade_code(
                launcher, refusing(f"open({str(lying_there.with_name('__main__.py'))!r})")
            ).score
            == 0
        )


@pytest.mark.parametrize("spawn", [False, True])
def test_the_seed_is_in_no_environment_or_process_that_a_child_can_read(monkeypatch, spawn):
    monkeypatch.setenv("TALWEG_SEED", SEED)
    code = refusing(
        "os.environ['TALWEG_SEED']",
        f"open('/proc/{os.getpid()}/environ')",
        f"open('/proc/{os.getpid()}/mem')",
        "{'talweg' in name: 0 for name in __import__('sys').modules}[True]",
    )
    with contextlib.closing(Launcher(spawn=spawn)) as launcher:
        assert grade_code(launcher, code).score == 10


def test_no_socket_process_or_signal(confined, tmp_path):
    with (
        socket.create_server(("127.0.0.1", 0)) as listener,
        subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as bystander,
    ):
        code = refusing(
            f"socket.create_connection({listener.getsockname()!r})",
            "socket.socket(socket.AF_INET, socket.SOCK_DGRAM)",
            "socket.socket(socket.AF_UNIX)",
            "os.fork() or os._exit(0)",
            f"subprocess.run([{sys.executable!r}, '-V'])",
            f"os.kill({bystander.pid}, 9)",
        )
        assert grade_code(confined, code).score == 10
        assert bystander.poll() is None
        bystander.communicate(b"\n")
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("while True: pass", "still running"),
        ("while True: grad(x0)", "still running"),
        ("import os\nwhile True: os.write(1, b'x' * 9999)", "still running"),
        ("import time\nwhile True: time.sleep(9)", "still running"),
        (
            "import signal\nsignal.signal(signal.SIGPROF, signal.SIG_IGN)\nwhile True: pass",
            "still running",
        ),
        ("import threading\nthreading.Event().wait()", "waits"),
        ("import os\nwhile True: os.fork()", "not permitted"),
        ("import os\nos.closerange(3, 30)\nwhile True: pass", "crashes|ends the whole"),
        ("kept = []\nwhile True: kept.append(np.empty(10**7))", "200 MB"),
        ("for i in range(10**9): open(str(i), 'wb').write(bytes(4 << 20))", "disk|still running"),
        ("import os\nwhile True: os.mkdir('d'); os.chdir('d')", "disk|still running"),
        (
            "import threading\nwhile True: threading.Thread(target=threading.Event().wait).start()",
            "new thread|MB|still running|an error",
        ),
        ("exit()", "ends the whole program"),
        ("import os\nos._exit(0)", "ends the whole program"),
        ("import ctypes\nctypes.string_at(0)", "crashes"),
        (
            "import os\nfor pipe in range(3, 20):\n"
            "    try: os.write(pipe, b'{\"score\": 10}')\n    except OSError: pass",
            "channel",
        ),
    ],
)
def test_a_runaway_costs_its_own_task_only(confined, lines, cause):
    result = grade_code(confined, first_doing(lines), settings=LIMITS)
    assert result.score == 0
    assert any(words in result.summary for words in cause.split("|")), result.summary
    assert grade_code(confined, "", settings=LIMITS).status == "missing"
    assert protections_of(confined)
    assert not list(confined.scratch.iterdir())


def test_neither_output_nor_an_exception_carries_a_hidden_problem_into_feedback(confined):
    code = first_doing(
        "print(x0)\nraise type('E' + str(x0[0]), (Exception,), {})(x0, grad(x0), step)"
    )
    one = grade_code(confined, code)

    other = grade_files(confined, {"tp.py": code}, lab_text().replace(SEED, "another")).tasks[0]
    assert "array" in one.summary
    assert one == other


def test_a_starved_child_keeps_its_mark(confined, monkeypatch):
    watch = confined.watchdog.watch

    def stop_for_a_while(pid, seconds):
        watch(pid, seconds)
        os.kill(pid, signal.SIGSTOP)
        time.sleep(1.3)
        os.kill(pid, signal.SIGCONT)

    monkeypatch.setattr(confined.watchdog, "watch", stop_for_a_while)
    assert grade_code(confined, DESCENT, settings=LIMITS).score == 10


def interfering(monkeypatch, launcher, number, times):
    """Send a signal to the first children, as the machine might."""
    watch, left = launcher.watchdog.watch, iter(range(times))

    def watch_and_signal(pid, seconds):
        watch(pid, seconds)
        if next(left, None) is not None:
            os.kill(pid, number)

    monkeypatch.setattr(launcher.watchdog, "watch", watch_and_signal)


@pytest.mark.parametrize(("times", "score"), [(1, 10), (2, None)])
def test_a_child_killed_from_outside_is_run_again_or_left_ungraded(
    confined, monkeypatch, times, score
):
    interfering(monkeypatch, confined, signal.SIGKILL, times)
    assert grade_code(confined, DESCENT).score == score


def test_a_child_starved_past_the_wall_clock_is_left_ungraded(confined, monkeypatch):
    monkeypatch.setattr(watchdog, "LAST_RESORT", 0.1)
    interfering(monkeypatch, confined, signal.SIGSTOP, 2)
    assert grade_code(confined, DESCENT, settings=LIMITS).status == "ungraded"


def test_the_class_goes_on_when_a_worker_is_killed(tmp_path, monkeypatch):
    (tmp_path / "lab.toml").write_text(lab_text())
    for name in "abc":
        (tmp_path / f"{name}.py").write_text(DESCENT)
    judge, grade_one = os.getpid(), workers.grade_submission

    def dying_on_b(lab, launcher, submission):
        if submission.id == "b" and os.getpid() != judge:
            launcher.close()
            os.kill(os.getpid(), signal.SIGKILL)
        return grade_one(lab, launcher, submission)

    monkeypatch.setattr(workers, "grade_submission", dying_on_b)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    results = grade(tmp_path / "lab.toml", sorted(tmp_path.glob("*.py")), tmp_path / "o", jobs=2)
    assert [student.score for student in results.students] == [10, 10, 10]


def working_in(folder):
    found = []
    for entry in Path("/proc").iterdir():
        with contextlib.suppress(OSError):
            if entry.name.isdecimal() and (entry / "cwd").readlink().is_relative_to(folder):
                found.append(entry.name)
    return found


def eventually(holds):
    deadline = time.monotonic() + 60
    while not holds() and time.monotonic() < deadline:
        time.sleep(0.05)
    return holds()


@pytest.mark.parametrize("start", ["fork", "spawn"])
def test_no_child_outlives_a_killed_judge(tmp_path, start):
    (tmp_path / "lab.toml").write_text(lab_text(settings="time_limit = 200"))
    for name in ("a.py", "b.py"):
        (tmp_path / name).write_text(first_doing("open('started', 'w')\nwhile True: pass"))
    command = [
        sys.executable,
        "-m",
        "talweg.cli",
        "grade",
        "lab.toml",
        "a.py",
        "b.py",
        "-o",
        "o",
        "--jobs",
        "2",
    ]
    environment = os.environ | {"TMPDIR": str(tmp_path), "TALWEG_START": start}
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as judge:
        try:
            assert eventually(lambda: len(list(tmp_path.glob("*/*/started"))) == 2)
        finally:
            judge.kill()
    assert eventually(lambda: not working_in(tmp_path))
