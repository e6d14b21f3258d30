"""Student-style code for each task, from tests/grader/samples, and a way to grade it."""

import functools
import time
import tomllib
from dataclasses import dataclass, replace
from pathlib import Path

from talweg.grader import catalogue
from talweg.grader.assignment import Assignment
from talweg.grader.judge import grade_task
from talweg.grader.loading.program import Code
from talweg.grader.session import Session
from talweg.grader.wording import Wording

from .in_process import DirectSession

ORACLES_TOO = 3  # in the judge's process, the oracles' time counts against the code
FOLDER = Path(__file__).parents[1] / "grader" / "samples"


@dataclass(frozen=True)
class Sample:
    name: str
    code: str
    call: str | None = None
    constants: tuple = ()


@functools.cache
def read(task):
    return tomllib.loads((FOLDER / f"{task}.toml").read_text(encoding="utf-8"))


def right(task):
    """The model solution that teachers get, then the rewritings."""
    rewritings = [
        Sample(f"right {n}", r["code"], r.get("call"), tuple(r.get("constants", {}).items()))
        for n, r in enumerate(read(task)["right"], 1)
    ]
    return [Sample("model solution", catalogue.model_solution(task)), *rewritings]


def mistaken(task):
    """Each mistake, typed into the model solution as a student would make it."""
    for name, edits in read(task)["mistakes"].items():
        code = catalogue.model_solution(task)
        for old, new in edits:
            assert old in code, f"{task}, {name}: {old!r} is not in the model solution"
            code = code.replace(old, new)
        yield Sample(name, code)


@functools.lru_cache(maxsize=8)
def assignment(task, seed, constants=()):
    return Assignment(catalogue.load(task), 100, str(seed), constants=dict(constants))


def assigned(task, seed, sample, seconds=None):
    shared = assignment(task, seed, sample.constants)
    own = replace(shared, call=sample.call, seconds=seconds)
    vars(own)["bench"] = shared.bench
    return own


def patience_for(task, sample):
    """Seconds after which a mutant of this sample is taken to loop: several times its own cost."""
    graded(None, task, 0, sample)
    start = time.process_time()
    graded(None, task, 0, sample)
    return 0.03 + 4 * (time.process_time() - start)


def graded(launcher, task, seed, sample, seconds=None, language="en"):
    if not (launcher or seconds):
        seconds = ORACLES_TOO * assignment(task, seed, sample.constants).entry.task.seconds
    own = assigned(task, seed, sample, seconds)
    code = Code({"tp.py": sample.code.encode()})
    opener = functools.partial(Session, launcher) if launcher else DirectSession
    return grade_task(code, own, [], opener, Wording(language, own.entry))
