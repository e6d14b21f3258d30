"""Share a class among the cores. Each worker judges one submission at a time."""

import contextlib
import ctypes
import gc
import multiprocessing
import multiprocessing.util
import os
import queue
import signal
import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import TypeAlias

from .intake import Submission
from .lab import Lab
from .launcher import Launcher
from .marker import grade_submission
from .results import StudentResult

Cores: TypeAlias = "multiprocessing.SimpleQueue[int | None]"

_worker: tuple[Lab, Launcher]


def graded(
    lab: Lab, submissions: Sequence[Submission], jobs: int, launcher: Launcher
) -> Iterator[StudentResult]:
    """Results in the order of the submissions. `launcher` serves if one job is enough."""
    jobs = min(jobs, len(submissions))
    if jobs <= 1:
        yield from (grade_submission(lab, launcher, submission) for submission in submissions)
    elif sys.platform == "linux" and not multiprocessing.current_process().daemon:
        # Forked workers inherit the problems, whose oracles could not be pickled.
        context, mine = multiprocessing.get_context("fork"), os.sched_getaffinity(0)
        cores: Cores = context.SimpleQueue()
        for core in mine if jobs == len(mine) else [None] * jobs:
            cores.put(core)
        gc.freeze()  # or each worker's first collection would copy every page
        pool = ProcessPoolExecutor(jobs, context, _start_worker, (lab, launcher.hidden, cores))
        done = 0
        try:
            for result in pool.map(_grade, submissions):
                done += 1
                yield result
        except BrokenProcessPool:
            pass  # a worker was killed, as when memory runs short: go on with one job
        finally:
            pool.shutdown(cancel_futures=True)
            gc.unfreeze()
        yield from graded(lab, submissions[done:], 1, launcher)
    else:
        yield from _in_threads(lab, submissions, jobs, launcher.hidden)


def _start_worker(lab: Lab, hidden: Sequence[Path], cores: Cores) -> None:
    global _worker
    if (core := cores.get()) is not None:
        # A judge and its child take turns, and hand over fastest on one core.
        with contextlib.suppress(OSError):
            os.sched_setaffinity(0, {core})
    set_death_signal = 1
    ctypes.CDLL(None).prctl(set_death_signal, ctypes.c_ulong(signal.SIGKILL))
    _worker = lab, Launcher(hidden)
    multiprocessing.util.Finalize(None, _worker[1].close, exitpriority=0)


def _grade(submission: Submission) -> StudentResult:
    return grade_submission(*_worker, submission)


def _in_threads(
    lab: Lab, submissions: Sequence[Submission], jobs: int, hidden: Sequence[Path]
) -> Iterator[StudentResult]:
    idle: queue.SimpleQueue[Launcher] = queue.SimpleQueue()

    def grade(submission: Submission) -> StudentResult:
        launcher = idle.get()
        try:
            return grade_submission(lab, launcher, submission)
        finally:
            idle.put(launcher)

    with contextlib.ExitStack() as stack:
        for _ in range(jobs):
            idle.put(stack.enter_context(contextlib.closing(Launcher(hidden))))
        yield from stack.enter_context(ThreadPoolExecutor(jobs)).map(grade, submissions)
