"""Amend a verdict where the end of a run and the answer given for it do not tell the same."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .cases import Case
from .checks import reached
from .histories import FIRST_ITEM, Results, answers_in, has_stale_answer
from .runs import Run, run_of
from .scoring import Verdict, score
from .task import Check, Fault
from .tracks import Tracks

END_CHECKS = ("solution", "kkt")


def with_stale_answer(verdict: Verdict, checks: Sequence[Check], results: Results) -> Verdict:
    """A right history does not excuse `return x0, history`."""
    if not verdict.is_full or not any(FIRST_ITEM in paths for paths in results.values()):
        return verdict
    answers, runs = answers_in(results, verdict.cases), list(verdict.runs)
    for index, (case, run) in enumerate(zip(verdict.cases, verdict.runs, strict=True)):
        if run and not case.capped:
            if not has_stale_answer(answers, case, index, run.iterates):
                return verdict
            rows = np.concatenate([run.iterates, [answers[FIRST_ITEM][index]]])
            runs[index] = replace(run, iterates=rows, turns=np.append(run.turns, run.steps))
    return with_answer_apart(score(checks, verdict.cases, runs, verdict.variant), checks)


def with_answer_apart(verdict: Verdict, checks: Sequence[Check]) -> Verdict:
    """A wrong answer after steps that reach the solution is not a wrong step as well."""
    ends = verdict.failed.intersection(END_CHECKS)
    if not ends or ends == verdict.failed:
        return verdict
    runs = [
        replace(run, iterates=run.iterates[:-1], turns=run.turns[:-1], steps=run.steps - 1)
        if run and len(run.iterates) > 2
        else run
        for run in verdict.runs
    ]
    pairs = zip(verdict.cases, runs, strict=True)
    if not all(run and reached(case, run) for case, run in pairs if not case.capped):
        return verdict
    steps = score(checks, verdict.cases, runs, verdict.variant)
    if steps.failed - {"stopping"}:
        return verdict
    findings = [
        replace(whole, fault=Fault("ends_elsewhere")) if whole.check.name in ends else apart
        for whole, apart in zip(verdict.findings, steps.findings, strict=True)
    ]
    return replace(verdict, findings=findings)


def with_last_step(verdict: Verdict, checks: Sequence[Check], tracks: Tracks) -> Verdict:
    """A history filled at the top of the loop lacks its last point, on every problem."""
    if verdict.is_full or not all(_follows(*pair) for pair in verdict.attempts):
        return verdict

    def extended(case: Case, run: Run) -> Run:
        if run.steps >= len(case.path) - 1:
            return run
        following = case.path[len(run.iterates) :][:1]
        rows = np.concatenate([run.iterates, following])
        return run_of(rows, calls=run.calls, told=run.told, multipliers=run.multipliers)

    runs = [
        run if run is None or case.capped else extended(case, run)
        for case, run in zip(verdict.cases, verdict.runs, strict=True)
    ]
    longer = score(checks, verdict.cases, runs, verdict.variant)
    if not longer.is_full or all(len(run.iterates) == 1 for _, run in verdict.attempts):
        return verdict
    # A method that terminates may also be one step short: then it never computed that point.
    for index, (case, seen, run) in enumerate(zip(verdict.cases, verdict.runs, runs, strict=True)):
        is_leap = seen and run and not reached(case, seen) and run is not seen
        if is_leap and run and not tracks.show(index, case, run.x):
            return verdict
    return longer


def _follows(case: Case, run: Run) -> bool:
    agreed, compared = case.agreement(run.iterates)
    return agreed == compared
