"""Grade every mutant of every right solution, and sort the survivors."""

import dataclasses

import numpy as np

from talweg.grader import catalogue
from talweg.grader.bench import Bench, draw_problems
from talweg.grader.loading.program import Code
from talweg.grader.planning import Absence, plan
from talweg.grader.trials import best_trial

from . import samples
from .in_process import DirectSession
from .mutants import mutants

OTHER_DRAWS = 3
PATIENCE = 5  # other draws may take longer than the one that was timed
ALIKE = 1e-5
ADMITTED = "Wrong, but"  # how the explanation of a survivor that is not right begins


def mutation(task, counts, show=lambda line: None, only=None):
    """A mutant must lose marks, or have the iterates of a right solution, or be explained."""
    groups = samples.read(task).get("survivors", ())
    explained = {change: group["why"] for group in groups for change in group["changes"]}
    right, survivors = samples.right(task), set()
    comparison = _Comparison(task, right)
    for sample in right:
        seconds = samples.patience_for(task, sample)
        for change, code in mutants(sample.code):
            if only is not None and change not in only:
                continue
            counts["mutants"] += 1
            mutant = dataclasses.replace(sample, code=code)
            trial = _trial(samples.assigned(task, 0, mutant, seconds), mutant)
            if trial is None or trial.share < 1:
                counts["mutants that lose marks"] += 1
            elif comparison.has_right_iterates(mutant, trial, PATIENCE * seconds):
                counts["mutants with the same iterates"] += 1
                show(f"same iterates: {sample.name}: {change}")
            elif change in explained:
                is_wrong = explained[change].startswith(ADMITTED)
                counts["wrong mutants with full marks" if is_wrong else "mutants shown right"] += 1
                survivors.add(change)
            else:
                yield f"other iterates and full marks: {sample.name}: {change}"
    for change in sorted(explained.keys() - survivors) if only is None else ():
        show(f"explained, but does not survive: {change}")


def _trial(assignment, sample):
    plans = plan(Code({"tp.py": sample.code.encode()}), assignment, [])
    return None if isinstance(plans, Absence) else best_trial(plans, assignment, DirectSession)


class _Comparison:
    """Plain comparison of paths, on other problems too, without the grader's tolerances."""

    def __init__(self, task, right):
        self._task, self._right = task, right
        self._benches, self._known = {}, {}

    def has_right_iterates(self, mutant, trial, seconds):
        own = next(sample for sample in self._right if sample.name == mutant.name)
        twins = [own, *(s for s in self._right if s is not own and s.constants == own.constants)]
        for draw in range(OTHER_DRAWS + 1):
            paths = self._paths(mutant, draw, seconds) if draw else _paths_in(trial)
            twins = [twin for twin in twins if _overlap(paths, self._right_paths(twin, draw))]
            if not twins:
                return False
        return True

    def _right_paths(self, sample, draw):
        if (sample.name, draw) not in self._known:
            self._known[sample.name, draw] = self._paths(sample, draw, 60)
        return self._known[sample.name, draw]

    def _paths(self, sample, draw, seconds):
        assignment = samples.assigned(self._task, 0, sample, seconds)
        if draw:
            if (sample.constants, draw) not in self._benches:
                task = catalogue.load(self._task).task
                problems = draw_problems(task, [draw], dict(sample.constants))
                bench = Bench(task, assignment.bench.checks, problems, None)
                self._benches[sample.constants, draw] = bench
            vars(assignment)["bench"] = self._benches[sample.constants, draw]
        try:
            return _paths_in(_trial(assignment, sample))
        except ValueError:
            return []  # a draw that calibration would refuse


def _paths_in(trial):
    sighting = trial.observation.sighting
    return [run.iterates for _, run in sighting.verdict.attempts] if sighting else []


def _overlap(paths, others):
    def alike(one, other):
        count = min(len(one), len(other))
        return one.shape[1:] == other.shape[1:] and np.allclose(
            one[:count], other[:count], rtol=ALIKE, atol=ALIKE, equal_nan=True
        )

    return len(paths) == len(others) and all(map(alike, paths, others))
