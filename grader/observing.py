"""Call a function on every problem, and find the reading of its steps that does it justice."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from .bench import Bench
from .cases import Case
from .checks import NEAR, reached
from .diagnosis import diagnose
from .endings import with_answer_apart, with_last_step, with_stale_answer
from .histories import abridges, answers_in, histories_of, starts_right
from .oracles import Oracles
from .readings import Reading, completed, in_every_form, multipliers_in
from .runs import Run, run_of
from .scoring import Finding, Verdict, score
from .session import Caller, Failure, Outcome
from .task import Fault
from .tracks import Tracks

BEST_READINGS = 3


@dataclass(frozen=True)
class Sighting:
    """`source` is result, oracles, variables or reruns. `flaw` is aliased_history or no_return."""

    verdict: Verdict
    source: str = "result"
    flaw: str = ""


@dataclass
class Observation:
    outcomes: list[Outcome] = field(default_factory=list)
    sighting: Sighting | None = None
    readings: list[Verdict] = field(default_factory=list)  # the best by marks may not explain most
    glimpse: Verdict | None = None  # the steps of calls that failed: they explain, but earn nothing

    @property
    def failure(self) -> Failure | None:
        return next((outcome.failure for outcome in self.outcomes if outcome.failure), None)

    @property
    def fatal(self) -> Failure | None:
        """What ended the child, and with it the task."""
        last = self.outcomes[-1].failure
        return last if last and last.is_fatal else None


def observe(caller: Caller, bench: Bench, told: frozenset[str]) -> Observation:
    observation = Observation()
    for case in bench.cases:
        outcome = caller.call(case.problem, Oracles(case))
        if case.capped and outcome.failure and outcome.failure.kind in ("exception", "exit"):
            outcome = Outcome()
        observation.outcomes.append(outcome)
        if outcome.failure and outcome.failure.is_fatal:
            break
    with np.errstate(all="ignore"):
        observer = _Observer(caller, bench, told, observation.outcomes)
        if observation.failure:
            observation.glimpse = observer.glimpse()
        if observation.fatal is None:
            observation.sighting = observer.best()
            observation.readings = [v for v in observer.others if not v.variant][:6]
    return observation


class _Observer:
    def __init__(
        self, caller: Caller, bench: Bench, told: frozenset[str], outcomes: Sequence[Outcome]
    ) -> None:
        self._bench, self._told, self._outcomes = bench, told, outcomes
        self._results = {
            index: in_every_form(outcome.returned, bench.cases[index])
            for index, outcome in enumerate(outcomes)
            if not outcome.failure and (outcome.returned or not bench.cases[index].capped)
        }
        self._multipliers = multipliers_in(self._results, bench.cases)
        self.others: list[Verdict] = []
        self._tracks = Tracks(caller, bench, outcomes, self._results, "max_iter" in told)
        self._read: dict[Case, tuple[list[Reading], list[Reading]]] = {}

    def best(self) -> Sighting | None:
        best: Sighting | None = None
        yardsticks, model = self._bench.yardsticks, self._bench.cases
        if any(starts_right(model, reading) for reading in self._histories(model)[0]):
            # Half of a wrong bracket must not pass for a variant that reports one point.
            yardsticks = {
                n: cases for n, cases in yardsticks.items() if cases[0].shape == model[0].shape
            }
        for source in ("result", "oracles", "variables", "reruns"):
            for name, cases in yardsticks.items():
                for sighting in self._sightings(source, name, cases):
                    if sighting.verdict.is_full:
                        return sighting
                    self.others.append(sighting.verdict)
                    if best is None or _merit(sighting) > _merit(best):
                        best = sighting
            if best and self._bench.task.returns_value:
                break
            if best and self._shows_history():
                return next(self._unabridged(), best)
            if best and source != "result" and diagnose(self._bench, best.verdict):
                break
        return best

    def glimpse(self) -> Verdict | None:
        cases = self._bench.cases
        if self._bench.task.returns_value:
            # No value came back, but a search's trials may still tell its mistake.
            runs: list[Run | None] = [
                Run(np.full((1, *case.shape), np.nan), np.zeros(1), 0, calls=outcome.calls)
                for case, outcome in zip(cases, self._outcomes, strict=False)
            ]
            runs += [None] * (len(cases) - len(runs))
            lost = Finding(self._bench.checks[0], 0.0, Fault("value_not_finite"))
            return Verdict(cases, runs, [lost])
        logs = self._tracks.in_oracles(cases, range(len(self._outcomes)))
        return next(self._verdicts("", cases, logs, [{}]), None)

    def _unabridged(self) -> Iterator[Sighting]:
        """Right steps behind a history that only sums them up."""
        cases = self._bench.cases
        answers = list(answers_in(self._results, cases).values())
        for history in self._histories(cases)[0][:BEST_READINGS]:
            shown = {i: rows for i, rows in history.items() if not cases[i].capped}
            if not (answers or all(reached(cases[i], run_of(rows)) for i, rows in shown.items())):
                continue
            sources = {"oracles": self._tracks.in_oracles(cases, self._results)}
            tracks = [*sources["oracles"], {index: cases[index].path for index in shown}]
            if not any(all(abridges(rows, t[i]) for i, rows in shown.items()) for t in tracks):
                continue
            sources["variables"] = self._tracks.in_variables(cases)
            for source, readings in sources.items():
                for verdict in self._verdicts("", cases, readings, answers):
                    runs = ((rows, verdict.runs[index]) for index, rows in shown.items())
                    if verdict.is_full and all(
                        r and abridges(rows, r.iterates) for rows, r in runs
                    ):
                        yield Sighting(verdict, source)

    def _shows_history(self) -> bool:
        return any(self._histories(cases)[0] for cases in self._bench.yardsticks.values())

    def _histories(self, cases: Sequence[Case]) -> tuple[list[Reading], list[Reading]]:
        if cases[0] not in self._read:
            self._read[cases[0]] = histories_of(self._results, cases)
        return self._read[cases[0]]

    def _sightings(self, source: str, name: str, cases: Sequence[Case]) -> Iterator[Sighting]:
        answers = list(answers_in(self._results, cases).values())
        if self._bench.task.returns_value:
            values = [{index: value[None] for index, value in answer.items()} for answer in answers]
            yield from map(Sighting, self._verdicts(name, cases, values, [{}]))
            return
        checks, (claimed, aliased) = self._bench.checks, self._histories(cases)
        flaw = "aliased_history" if aliased else "" if any(self._results.values()) else "no_return"
        answers += [{index: rows[-1] for index, rows in reading.items()} for reading in aliased]
        if source == "result":
            # Failing all else, the answer alone is a run of one step.
            readings = claimed or [{i: x[None] for i, x in answer.items()} for answer in answers]
            for verdict in self._verdicts(
                name, cases, readings, [*answers[:5], {}] if claimed else [{}]
            ):
                if claimed:
                    verdict = with_last_step(verdict, checks, self._tracks)
                    verdict = with_stale_answer(verdict, checks, self._results)
                yield Sighting(verdict)
        elif (answers or flaw) and not claimed:
            if source == "oracles":
                readings = self._tracks.in_oracles(cases, self._results)
            elif source == "variables":
                readings = self._tracks.in_variables(cases)
            else:
                readings = self._tracks.in_reruns(cases)
            for verdict in self._verdicts(name, cases, readings, answers):
                moved = any(len(run.iterates) > 2 for _, run in verdict.attempts)
                if moved or flaw != "no_return":
                    yield Sighting(
                        with_answer_apart(verdict, checks), source, flaw if moved else ""
                    )

    def _verdicts(
        self,
        name: str,
        cases: Sequence[Case],
        readings: Sequence[Reading],
        answers: Sequence[Reading],
    ) -> Iterator[Verdict]:
        options = [
            [self._run(index, case, reading, answer) for index, case in enumerate(cases)]
            for reading in readings[:40]
            for answer in answers[:6] or [{}]
        ]
        if len(options) > 1:
            options.sort(key=lambda runs: _promise(cases, runs), reverse=True)
        for runs in options[:BEST_READINGS]:
            yield score(self._bench.checks, cases, runs, name)

    def _run(self, index: int, case: Case, reading: Reading, answer: Reading) -> Run | None:
        if index not in reading:
            return None
        calls = self._outcomes[index].calls
        if case.returns_value:
            return Run(reading[index], np.zeros(1), 0, calls=calls, told=self._told)
        told = self._told if self._tracks.takes_cap else self._told - {"max_iter"}
        facts = {"calls": calls, "told": told, "multipliers": self._multipliers.get(index)}
        return completed(case, reading[index], answer.get(index), **facts)


def _merit(sighting: Sighting) -> tuple[float, int]:
    verdict = sighting.verdict
    return round(verdict.share, 9), sum(min(len(run.iterates), 5) for _, run in verdict.attempts)


def _promise(cases: Sequence[Case], runs: Sequence[Run | None]) -> tuple[float, float]:
    """A cheap guess at a reading's worth: how long it follows the model, and how near it ends."""
    pairs = [(case, run) for case, run in zip(cases, runs, strict=True) if run and not case.capped]
    followed = sum(case.agreement(run.iterates, 1e-4)[0] for case, run in pairs)
    errors = [case.errors(run.iterates[-2:]) / case.scale for case, run in pairs]
    return followed, -sum(float(np.clip(error, NEAR, 1e9).sum()) for error in errors)
