"""Measure the grader: python -m tests.sweep [TASK ...] [--seeds N] [--mutants] [--verbose]."""

import argparse
import collections
import contextlib
import os
import re
import resource
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

from talweg.grader import catalogue
from talweg.grader.launcher import Launcher

from . import measures
from .mutation import mutation


def sweep(task, options):
    counts, notes, start = collections.Counter(), [], time.process_time()
    failures = list(measures.completeness(task))
    with contextlib.closing(Launcher()) as launcher:
        for seed in range(options.first_seed, options.first_seed + options.seeds):
            confined = launcher if seed < options.first_seed + options.confined_seeds else None
            failures += measures.fairness_and_detection(confined, task, seed, counts)
        if options.seeds and options.confined_seeds:
            failures += measures.repeatability(launcher, task, counts)
    if options.mutants:
        # A mutant may ask for any amount of memory.
        resource.setrlimit(resource.RLIMIT_AS, (4 << 30, resource.RLIM_INFINITY))
        failures += mutation(task, counts, notes.append, options.only)
    counts["known mistakes"] = len(catalogue.load(task).task.mistakes)
    print(f"{task}: {len(failures)} failures, {time.process_time() - start:.1f} s in the judge")
    for line in failures + notes * options.verbose:
        print(f"    {line}")
    sys.stdout.flush()
    return counts + collections.Counter(failures=len(failures), tasks=1)


def changes_in(log):
    return set(re.findall(r"full marks: [\w ]+: (.*)", Path(log).read_text(encoding="utf-8")))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tasks", nargs="*", default=catalogue.every_name())
    parser.add_argument("--seeds", type=int, default=50)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--confined-seeds", type=int, default=2, help="the others run in-process")
    parser.add_argument("--mutants", action="store_true")
    parser.add_argument("--only", type=changes_in, metavar="LOG", help="the mutants that it lists")
    parser.add_argument("--verbose", action="store_true", help="list the harmless mutants too")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    options = parser.parse_args()
    with ProcessPoolExecutor(min(options.jobs, len(options.tasks))) as pool:
        each = pool.map(sweep, options.tasks, [options] * len(options.tasks))
        totals = sum(each, collections.Counter())
    print(", ".join(f"{name}: {count}" for name, count in totals.items()))
    return int(totals["failures"] > 0)


if __name__ == "__main__":
    sys.exit(main())
