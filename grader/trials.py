"""Try each way to call a student's function, and keep the one that serves the student best."""

import dataclasses
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass

import numpy as np

from .assignment import Assignment
from .bench import Bench
from .observing import Observation, observe
from .planning import Plan
from .probes import fragilities
from .session import Caller, Job
from .task import Fault

Opener = Callable[[Job], AbstractContextManager[Caller]]

# The share of the points kept when the steps were seen, but the result is of no use.
KEPT_DESPITE = {"aliased_history": 0.9, "no_return": 0.5}


@dataclass(frozen=True)
class Trial:
    plan: Plan
    bench: Bench
    observation: Observation
    fragile: tuple[Fault, ...]

    @property
    def share(self) -> float:
        sighting = self.observation.sighting
        return sighting.verdict.share * KEPT_DESPITE.get(sighting.flaw, 1) if sighting else 0.0


def best_trial(plans: list[Plan], assignment: Assignment, open_caller: Opener) -> Trial:
    trials: list[Trial] = []
    for trial in _trials(plans, assignment, open_caller):
        trials.append(trial)
        if trial.share == 1:
            break
    return max(trials, key=lambda trial: trial.share)


def _trials(plans: list[Plan], assignment: Assignment, open_caller: Opener) -> Iterator[Trial]:
    for option in plans:
        bench = assignment.bench.restricted_to(option.job.told)
        for columns in (False, True):
            job = dataclasses.replace(option.job, columns=columns)
            with open_caller(job) as caller:
                observation = observe(caller, bench, job.told)
                is_full = observation.sighting and observation.sighting.verdict.is_full
                fragile = tuple(fragilities(caller, bench, job.told)) if is_full else ()
            yield Trial(dataclasses.replace(option, job=job), bench, observation, fragile)
            if observation.fatal:
                return
            # Code written for column vectors fails on flat ones, or returns matrices.
            has_vectors = any(np.ndim(bench.problems[0].get(name)) == 1 for name in job.told)
            if not has_vectors or (observation.sighting and not observation.failure):
                break
