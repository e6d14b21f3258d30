"""Grade one task of one submission: its best trial, diagnosed and put into words."""

import dataclasses
import math
from collections.abc import Iterator

import numpy as np

from .assignment import Assignment
from .checks import measured_order, reached
from .diagnosis import diagnose
from .honesty import took_no_step
from .loading.documents import Cell
from .loading.program import Code
from .oracles import Oracles
from .planning import Absence, Plan, plan
from .results import CheckResult, Excerpt, TaskResult
from .scoring import Finding, Verdict
from .session import Failure
from .slips import find_slip
from .task import Fault
from .trials import Opener, Trial, best_trial
from .wording import Wording

LONGEST_PLOT = 600


def grade_task(
    code: Code, assignment: Assignment, wanted: list[str], open_caller: Opener, wording: Wording
) -> TaskResult:
    return grade_plans(plan(code, assignment, wanted), assignment, open_caller, wording)


def grade_plans(
    plans: list[Plan] | Absence, assignment: Assignment, open_caller: Opener, wording: Wording
) -> TaskResult:
    blank = TaskResult(
        assignment.entry.id,
        0.0,
        assignment.points,
        title=wording.say_or("title", assignment.entry.id),
    )
    if isinstance(plans, Absence):
        summary = wording.fault(plans.fault)
        return dataclasses.replace(
            blank,
            status=plans.status,
            summary=summary,
            checks=(CheckResult("runs", False, summary, wording.say("check_runs")),),
            excerpt=_excerpt(plans.cell, plans.line),
            needs_look=plans.fault.key in ("misnamed", "in_markdown", "unreadable_file"),
        )
    best = best_trial(plans, assignment, open_caller)
    return _Report(best, assignment, open_caller, wording).written_on(blank)


class _Report:
    def __init__(
        self, trial: Trial, assignment: Assignment, open_caller: Opener, wording: Wording
    ) -> None:
        self._trial, self._assignment = trial, assignment
        self._open_caller, self._wording = open_caller, wording
        self._observation = trial.observation

    def written_on(self, blank: TaskResult) -> TaskResult:
        say, sighting = self._wording.say, self._observation.sighting
        verdict = sighting.verdict if sighting else None
        share = self._trial.share
        diagnosis, hint, excerpt = self._diagnosis() if share < 1 else (None, "", None)
        if diagnosis in ("outsourced", "invented_path"):
            share = 0.0
        checks = (
            [self._check(f, verdict) for f in verdict.findings if f.check.weight] if verdict else []
        )
        if sighting and sighting.flaw:
            checks.append(CheckResult("result", False, say(sighting.flaw), say("check_result")))
        failure = self._observation.fatal or self._observation.failure
        if failure or not verdict:
            message, place = (
                self._explained(failure) if failure else (say("unreadable_result"), None)
            )
            checks.insert(0, CheckResult("runs", False, message, say("check_runs")))
            excerpt = excerpt or place
        first_fault = next(
            (check.message for check in checks if not check.passed), say("all_right")
        )
        shown = verdict or self._observation.glimpse
        errors, reference_errors = _curves(shown) if shown else ((), ())
        points = self._assignment.points
        return dataclasses.replace(
            blank,
            # Rounded down, so that a fault never rounds up to full marks.
            score=points if share == 1 else math.floor(round(100 * points * share, 6)) / 100,
            diagnosis=diagnosis,
            checks=tuple(checks),
            status="graded" if verdict else "failed",
            summary=f"{first_fault} {hint}".strip() if failure or not hint else hint,
            excerpt=excerpt,
            remarks=tuple(map(self._wording.fault, self._remarks())),
            errors=errors,
            reference_errors=reference_errors,
            needs_look=diagnosis in ("outsourced", "invented_path")
            or (failure.kind in ("forbidden", "garbled") if failure else not verdict),
        )

    def _diagnosis(self) -> tuple[str | None, str, Excerpt | None]:
        observation, say = self._observation, self._wording.say
        sighting, glimpse, fatal = observation.sighting, observation.glimpse, observation.fatal
        verdicts = [sighting.verdict] if sighting else []
        # Right steps that merely stop badly are not to be explained by some other variable's.
        if sighting and (_departs(sighting.verdict) or "stopping" not in sighting.verdict.failed):
            verdicts += observation.readings
        # With right steps, a run cut short by an error would pass for one that stops too early.
        verdicts += [glimpse] if glimpse and _departs(glimpse) else []
        for verdict in verdicts:
            if mistake := diagnose(self._trial.bench, verdict):
                return mistake.id, self._wording.hint(mistake), None
        if sighting and sighting.flaw:
            return sighting.flaw, say(sighting.flaw), None
        used = sorted(set().union(*(outcome.used for outcome in observation.outcomes)))
        if sighting and (shortcut := took_no_step(sighting.verdict, used)):
            return shortcut, say(shortcut, names=", ".join(used)), None
        if fatal:
            runs = glimpse.attempts if glimpse and not _departs(glimpse) else []
            endless = fatal.kind == "time" and any(reached(*pair) for pair in runs)
            return ("never_stops", say("never_stops"), None) if endless else (None, "", None)
        is_wrong = not sighting or _departs(sighting.verdict) or observation.failure
        if is_wrong and (slip := find_slip(self._trial.plan.job.program, *self._matrix_names())):
            return slip[0], say(slip[0]), _excerpt(*slip[1:])
        return None, "", None

    def _matrix_names(self) -> tuple[set[str], set[str]]:
        case, own = self._trial.bench.cases[0], self._trial.plan.own_names
        calls = case.reference.calls
        return (
            {own[name] for name in own if np.ndim(case.problem.get(name)) == 2},
            {own[name] for name in own if calls.get(name) and np.ndim(calls[name][0].value) == 2},
        )

    def _check(self, finding: Finding, verdict: Verdict) -> CheckResult:
        name, say = finding.check.name, self._wording.say
        if finding.fault:
            message = self._wording.fault(finding.fault)
        elif (
            name == "order" and (speed := measured_order(*verdict.attempts[0])).kind != "undecided"
        ):
            message = say("passed_order_measured", measured=speed)
        else:
            message = self._wording.say_or(f"passed_{name}", say("passed"))
        title = self._wording.say_or(f"check_{name}", name)
        return CheckResult(name, finding.fault is None, message, title)

    def _explained(self, failure: Failure) -> tuple[str, Excerpt | None]:
        job, say = self._trial.plan.job, self._wording.say
        if failure.kind == "forbidden":
            name = failure.message if failure.message in job.forbidden else "…"
            key = "imports_reference" if name == "talweg" else "failure_forbidden"
            return say(key, name=name), _excerpt(failure.cell, failure.line)
        if failure.is_fatal:
            # Where a timer falls is chance: the function is named, not the line.
            place = None if failure.kind == "time" else _excerpt(failure.cell, failure.line)
            return say(
                f"failure_{failure.kind}", seconds=float(job.seconds), megabytes=job.megabytes
            ), place
        public = self._public_failure()
        if public is None:
            return say("failure_hidden"), _excerpt(failure.cell, failure.line)
        key = (
            "failure_call"
            if public.cell is None and public.type == "TypeError"
            else "failure_exception"
        )
        message = say(key, type=public.type, message=public.message, call=job.call)
        return message, _excerpt(public.cell, public.line)

    def _public_failure(self) -> Failure | None:
        """The same error, met in a child that has seen no hidden problem and so can leak none."""
        job = self._trial.plan.job
        with self._open_caller(job) as caller:
            for case in self._assignment.public_cases:
                if case.problem.offered >= job.told:
                    try:
                        oracles = Oracles(case)
                    except ValueError:
                        continue
                    if failure := caller.call(case.problem, oracles).failure:
                        return None if failure.is_fatal else failure
        return None

    def _remarks(self) -> Iterator[Fault]:
        yield from self._trial.plan.remarks
        sighting = self._observation.sighting
        if sighting is None:
            return
        if self._trial.plan.job.columns:
            yield Fault("column_vectors")
        if sighting.source != "result" and not sighting.flaw:
            yield Fault(f"seen_in_{sighting.source}")
        if sighting.verdict.variant and sighting.verdict.is_full:
            yield Fault(sighting.verdict.variant)
        if sighting.verdict.is_full:
            yield from (f.fault for f in sighting.verdict.findings if f.fault)
        yield from self._trial.fragile


def _departs(verdict: Verdict) -> bool:
    faults = (f.fault for f in verdict.findings if f.check.name in ("iterates", "value"))
    return any(
        fault and fault.key not in ("no_run", "too_few_steps", "no_step") for fault in faults
    )


def _excerpt(cell: Cell | None, line: int | None) -> Excerpt | None:
    if cell is None or line is None:
        return None
    return Excerpt(cell.file, cell.number, line, cell.text.split("\n")[line - 1].strip()[:200])


def _curves(verdict: Verdict) -> tuple[tuple[float, ...], tuple[float, ...]]:
    """The errors on the first problem that shows a fault, coarsely: a plot needs no more."""
    telling = [f.case for f in verdict.findings if f.fault and verdict.runs[f.case]]
    index = next(iter(telling), next((i for i, run in enumerate(verdict.runs) if run), 0))
    case, run = verdict.cases[index], verdict.runs[index]
    if run is None or len(run.iterates) < 2:
        return (), ()
    with np.errstate(all="ignore"):
        own, reference = (
            np.log10(np.clip(case.errors(r.iterates[:LONGEST_PLOT]) / case.scale, 1e-16, 1e16))
            for r in (run, case.reference)
        )
    return tuple((own.round(2) + 0.0).tolist()), tuple((reference.round(2) + 0.0).tolist())
