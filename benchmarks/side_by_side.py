"""Talweg beside its peers: python benchmarks/side_by_side.py [help] [grade] [exam] [--tenfold].

`--peers` is the bin folder of an environment with nbgrader, otter-grader, NumPy, SciPy and
Matplotlib. The peers and pdflatex are timed on a sample, and compared per item.
`--tenfold` also runs Talweg at ten times the size. The machine must be idle.
"""

import argparse
import compileall
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from talweg.grader.catalogue import model_solution
from talweg.templates.words import FOLDER

TALWEG = str(Path(sys.executable).with_name("talweg"))
SAMPLE, TEX_SAMPLE = 8, 20
# What a teacher would write for the peers: one call, and a comparison of the last point.
TESTS = {
    "gradient_fixed": "gradient_fixed(lambda x: A @ x - b, np.zeros(2), 0.2, 1e-8, 500)",
    "conjugate_gradient": "conjugate_gradient(A, b, np.zeros(2), 1e-8, 50)",
    "newton": "newton(lambda x: A @ x - b, lambda x: A, np.zeros(2), 1e-8, 50)",
}
SLIPS = (("x - step", "x + step"), ("+ beta", "- beta"), ("hess(x)", "hess(x0)"))
HEAD = "import numpy as np\nimport scipy.linalg\nimport matplotlib.pyplot as plt\n"
HEAD += "A, b = np.array([[3.0, 1], [1, 2]]), np.ones(2)"


@dataclass(frozen=True)
class Cost:
    wall: float
    cpu: float
    megabytes: float = 0

    def __truediv__(self, count: float) -> "Cost":
        return Cost(self.wall / count, self.cpu / count, self.megabytes)


def busy_seconds() -> float:
    """Of the whole machine: a fork server's children are nobody's waited-for descendants."""
    user, nice, system = map(int, Path("/proc/stat").read_text().split()[1:4])
    return (user + nice + system) / os.sysconf("SC_CLK_TCK")


def timed(*commands: list[object], folder: Path, at_once: int = 1) -> Cost:
    def run(command: list[object]) -> float:
        process = subprocess.Popen(list(map(str, command)), cwd=folder, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"{command} failed:\n{(folder / 'log').read_text(errors='replace')[-1500:]}")
        return usage.ru_maxrss / 1024

    start, busy = time.perf_counter(), busy_seconds()
    with (folder / "log").open("w") as log, ThreadPoolExecutor(at_once) as pool:
        peak = max(pool.map(run, commands))
    return Cost(time.perf_counter() - start, busy_seconds() - busy, peak)


def report(work: str, ours: Cost, theirs: Cost, target: float) -> None:
    print(
        f"{work}: {theirs.wall / ours.wall:.1f}x wall, {theirs.cpu / ours.cpu:.1f}x CPU"
        f" (target {target}x; {ours.wall:.3f} s against {theirs.wall:.3f} s;"
        f" {ours.megabytes:.0f} MB)",
        flush=True,
    )


def report_growth(work: str, small: Cost, large: Cost) -> None:
    print(
        f"{work}, ten times as many: {large.wall / small.wall:.1f}x wall,"
        f" {large.cpu / small.cpu:.1f}x CPU (at most 11x); {large.megabytes:.0f} MB (at most 600)",
        flush=True,
    )


def submission(number: int) -> nbformat.NotebookNode:
    """All different. One in four has a mistake, one in three calls SciPy and rounds its own way."""
    cells = [new_code_cell(HEAD)]
    for name, call in TESTS.items():
        code = re.sub(r"\biterates\b", f"path_{number}", model_solution(name))
        code = code.replace(*SLIPS[number % 3]) if number % 4 == 3 else code
        if number % 3 == 1:
            code = code.replace("np.linalg.solve", "scipy.linalg.solve")
            code = code.replace("step * ", f"step * (1 + {number % 499 + 1} * 2e-16) * ")
        common = {"schema_version": 3, "task": False}
        answer = common | {"grade_id": name, "solution": True, "grade": False, "locked": False}
        test = common | {"grade_id": f"test_{name}", "solution": False, "grade": True}
        cells.append(new_code_cell(code, metadata={"nbgrader": answer}))
        cells.append(
            new_code_cell(
                f"assert np.allclose({call}[-1], [0.2, 0.4])",
                metadata={"nbgrader": test | {"locked": True, "points": 1}},
            )
        )
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    return new_notebook(cells=cells, metadata={"kernelspec": kernel})


def save(notebook: nbformat.NotebookNode, path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    nbformat.write(notebook, path)


def grading(folder: Path, size: int, peers: Path, tenfold: bool) -> None:
    tasks = "".join(f'[[task]]\nalgorithm = "{name}"\n' for name in TESTS)
    (folder / "lab.toml").write_text(f'seed = "benchmark"\n{tasks}')
    for number in range(size):
        save(submission(number), folder / f"class/s{number}.ipynb")
    grade = [TALWEG, "grade", "lab.toml"]
    whole = timed([*grade, "class", "-o", "all"], folder=folder)
    ours = whole / size
    # One that calls SciPy and two that do not, each into a new folder.
    alone = timed(*([*grade, f"class/s{n}.ipynb", "-o", n] for n in range(3)), folder=folder) / 3
    if tenfold:
        for number in range(size, 10 * size):
            save(submission(number), folder / f"class/s{number}.ipynb")
        report_growth("grade", whole, timed([*grade, "class", "-o", "many"], folder=folder))

    nbgrader = peers / "nbgrader"
    save(submission(0), folder / "source/lab/lab.ipynb")
    timed([nbgrader, "generate_assignment", "lab"], folder=folder)
    for number in range(SAMPLE):
        save(submission(number), folder / f"submitted/s{number}/lab/lab.ipynb")
    autograde = [nbgrader, "autograde", "lab", "--force"]
    timed([*autograde, "--student", "s0"], folder=folder)  # so that its files are in memory too
    first = timed(*([*autograde, "--student", f"s{n}"] for n in range(3)), folder=folder) / 3
    batch = timed(autograde, folder=folder)
    # Its start-up is paid once in a class of any size, so it is taken out.
    each = Cost(batch.wall - first.wall, batch.cpu - first.cpu) / (SAMPLE - 1)
    report(f"grade {size} notebooks, against nbgrader", ours, each, 40)
    report("grade one from a cold start, against nbgrader", alone, first, 5)

    (folder / "tests").mkdir()
    for name, call in TESTS.items():
        case = {"code": f">>> np.allclose({call}[-1], [0.2, 0.4])\nTrue"}
        test = {"name": name, "suites": [{"cases": [case]}]}
        (folder / f"tests/{name}.py").write_text(f"OK_FORMAT = True\ntest = {test!r}\n")
    timed([peers / "otter", "generate"], folder=folder)
    runs = ([peers / "otter", "run", f"class/s{number}.ipynb"] for number in range(2))
    report(f"grade {size} notebooks, against otter", ours, timed(*runs, folder=folder) / 2, 40)


def exam(folder: Path, size: int, tenfold: bool) -> None:
    shutil.copy(FOLDER / "demo/exam.fr.toml", folder / "exam.toml")
    sheet = [TALWEG, "sheet", "exam.toml", "--variants"]
    whole = timed([*sheet, size, "-o", "pdf"], folder=folder)
    timed([*sheet, TEX_SAMPLE, "--format", "tex", "-o", "tex"], folder=folder)
    runs = [
        ["pdflatex", "-interaction=batchmode", f"-output-directory={source.parent}", source]
        for source in (folder / "tex").rglob("*.tex")
    ]
    timed(runs[0], folder=folder)
    theirs = timed(*runs, folder=folder, at_once=os.cpu_count() or 1) / TEX_SAMPLE
    report(f"an exam for {size}, against one pass of pdflatex", whole / size, theirs, 4)
    if tenfold:
        report_growth("exam", whole, timed([*sheet, 10 * size, "-o", "large"], folder=folder))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("works", nargs="*", default=["help", "grade", "exam"])
    parser.add_argument("--size", type=int, default=200)
    parser.add_argument("--peers", type=Path, default=Path(sys.executable).parent)
    parser.add_argument("--tenfold", action="store_true")
    options = parser.parse_args()
    os.environ["PATH"] = f"{options.peers}{os.pathsep}{os.environ['PATH']}"
    # As pip has done for the peers, and does for Talweg unless it is installed in place.
    for package in ("cli", "exercises", "grader", "reference", "templates"):
        compileall.compile_dir(FOLDER.with_name(package), quiet=1)
    with tempfile.TemporaryDirectory() as scratch:
        here = Path(scratch)
        if "help" in options.works:
            commands = ([TALWEG, "--help"], [sys.executable, "-c", "import numpy"])
            own, numpy = (timed(*[command] * 10, folder=here) / 10 for command in commands)
            report("--help, against import numpy", own, numpy, 1)
        if "grade" in options.works:
            grading(here, options.size, options.peers, options.tenfold)
        if "exam" in options.works:
            exam(here, options.size, options.tenfold)
