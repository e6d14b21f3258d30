"""The manual is true: its commands run, its links lead somewhere, its copies are current."""

import contextlib
import os
import re
import runpy
import shlex
import signal
import socket
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from talweg.grader.catalogue import model_solution

from .grader.grading import notebook

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def commands(page):
    lines = (line for block in blocks(page, "sh") for line in block.splitlines())
    return [shlex.split(line, comments=True)[1:] for line in lines if line.startswith("talweg ")]


def run_all(talweg, page):
    for command in commands(page):
        status, _, errors = talweg(*command)
        assert status == 0, (command, errors)


@pytest.mark.parametrize("language", ["en", pytest.param("fr", marks=pytest.mark.slow)])
def test_the_starter_courses_readme_works_as_written(talweg, monkeypatch, language):
    assert talweg("init", "course", "--language", language)[0] == 0
    monkeypatch.chdir("course")
    assert len(commands(Path("README.md"))) == 9
    run_all(talweg, Path("README.md"))
    Path("exam.toml").write_text("mine")
    assert talweg("init", ".")[0] == 2
    assert Path("exam.toml").read_text() == "mine"


@pytest.mark.slow
@pytest.mark.parametrize("page", list(filter(commands, PAGES)), ids=lambda page: page.name)
def test_a_pages_commands_run_in_the_starter_course(talweg, page):
    assert talweg("init", ".")[0] == 0
    run_all(talweg, page)


def service_lines(*starts):
    """The commands of the page on CI, which need more than the starter course."""
    lines = "".join(blocks(ROOT / "docs/ci.md", "text")).splitlines()
    return [line for line in lines if line.startswith(starts)]


def installed(line):
    program, *arguments = shlex.split(line)
    return [Path(sys.executable).with_name(program), *arguments]


@pytest.mark.slow
def test_the_commands_for_services_and_pytest_run(talweg):
    assert talweg("init", ".")[0] == 0
    zipfile.ZipFile("talweg-0.1.0-py3-none-any.whl", "w").close()
    solutions = re.findall(r'^algorithm = "(\w+)"', Path("lab.toml").read_text(), re.M)
    Path("tp.ipynb").write_text(notebook(*map(model_solution, solutions)))
    lines = service_lines("talweg ci", "pytest")
    assert [subprocess.run(installed(line)).returncode for line in lines] == [0, 0, 0]


@pytest.mark.slow
def test_the_commands_for_a_cluster_run_on_this_machine(talweg):
    assert talweg("init", ".")[0] == 0
    distributed = pytest.importorskip("distributed")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    scheduler, worker, grading = (
        line.replace("10.0.0.5", "127.0.0.1").replace("8786", str(port)).replace("8787", "0")
        for line in service_lines("dask", "talweg grade")
    )
    with contextlib.ExitStack() as stack:
        for line in (f"{scheduler} --port {port}", f"{worker} --dashboard-address 127.0.0.1:0"):
            process = stack.enter_context(subprocess.Popen(installed(line), start_new_session=True))
            stack.callback(os.killpg, process.pid, signal.SIGKILL)
        with distributed.Client(f"127.0.0.1:{port}", timeout=120) as client:
            client.wait_for_workers(1, timeout=120)
        assert talweg(*shlex.split(grading)[1:])[0] == 0
    assert Path("marks/grades.csv").exists()


def test_the_references_example_runs(capsys):
    exec(blocks(ROOT / "docs/reference.md", "python")[0], {})
    assert capsys.readouterr().out.startswith("converged linear")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = re.sub(r"`[^`\n]*`", "", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_generated_and_copied_parts_are_current():
    generated = runpy.run_path(str(ROOT / "docs/make_algorithms.py"))["page"]()
    assert (ROOT / "docs/algorithms.md").read_text(encoding="utf-8") == generated
    example = (ROOT / "examples/own_task/heavy_ball.py").read_text()
    assert blocks(ROOT / "docs/own-tasks.md", "python") == [example]
    assert example.count("\n") < 30
