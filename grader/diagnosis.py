"""Name a mistake: find the known one whose iterates the student's follow."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from .cases import Case
from .runs import Run, lengths
from .scoring import Verdict, score
from .task import Mistake

if TYPE_CHECKING:
    from .bench import Bench

ALIKE = 1e-6
BEYOND = 3  # steps to follow a mistake after it leaves the right path; later, chaos may part twins


def diagnose(bench: "Bench", verdict: Verdict) -> Mistake | None:
    if verdict.is_full or not verdict.attempts:
        return None
    with np.errstate(all="ignore"):
        ranked = [(_likeness(bench, mistake, verdict), mistake) for mistake in bench.task.mistakes]
        likeness, best = max(ranked, key=lambda pair: pair[0], default=(0.0, None))
        if likeness:
            return best
        return next((m for m in bench.task.mistakes if _is_recognised(m, verdict)), None)


def _is_recognised(mistake: Mistake, verdict: Verdict) -> bool:
    try:
        return bool(mistake.recognise and mistake.recognise(verdict.attempts))
    except (ArithmeticError, LookupError, ValueError):
        return False


def _likeness(bench: "Bench", mistake: Mistake, verdict: Verdict) -> float:
    """0 when the student's runs are not this mistake's; otherwise, how far they go together."""
    likeness = _following(bench, bench.runs_of(mistake), verdict)
    if likeness or mistake.fit is None:
        return likeness
    try:
        pairs = zip(bench.cases, verdict.runs, strict=True)
        fitted = [mistake.fit(case.problem, run) if run else {} for case, run in pairs]
    except (ArithmeticError, LookupError, ValueError):
        return 0.0
    # An exact match with another mistake is the better explanation.
    return _following(bench, bench.runs_of(mistake, fitted), verdict) / 2


def _following(bench: "Bench", mistaken: Sequence[Run | None], verdict: Verdict) -> float:
    if all(np.isnan(run.iterates).all() for _, run in verdict.attempts):
        return 0.0
    together, shows = 0.0, False
    triples = [
        (case, theirs, own)
        for case, theirs, own in zip(bench.cases, mistaken, verdict.runs, strict=True)
        if own is not None and not case.capped
    ]
    for case, theirs, own in triples:
        if theirs is None or theirs.iterates.shape[1:] != own.iterates.shape[1:]:
            return 0.0
        common = min(len(theirs.iterates), len(own.iterates))
        shared = _shared(case, own.iterates, theirs.iterates)
        right = _shared(case, theirs.iterates, case.path) if case.shape == own.x.shape else 0
        departs = right < min(len(theirs.iterates), len(case.path))
        if shared < min(common, right + BEYOND):
            return 0.0
        shows |= departs and shared > right
        together += shared / common + (len(theirs.iterates) == len(own.iterates)) / 100
    if shows:
        return together
    # The steps are right, so the mistake lies in the ending: where it stops, or its multipliers.
    if any(not _end_alike(theirs, own) for _, theirs, own in triples if theirs):
        return 0.0
    faults = _fault_keys(score(bench.checks, bench.cases, mistaken))
    return together if faults and faults == _fault_keys(verdict) else 0.0


def _shared(case: Case, one: np.ndarray, other: np.ndarray) -> int:
    count = min(len(one), len(other))
    size = case.scale + lengths(other[:count])
    near = lengths(one[:count] - other[:count]) <= ALIKE * size
    close = np.where(np.isinf(size), np.isinf(lengths(one[:count])), near)
    return count if close.all() else int(close.argmin())


def _end_alike(theirs: Run, own: Run) -> bool:
    if abs(len(theirs.iterates) - len(own.iterates)) > 1 + len(theirs.iterates) // 10:
        return False
    if theirs.multipliers is None or own.multipliers is None:
        return True
    return np.allclose(own.multipliers[-1], theirs.multipliers[-1], rtol=1e-2, atol=1e-4)


def _fault_keys(verdict: Verdict) -> set[tuple[str, str]]:
    return {(f.check.name, f.fault.key) for f in verdict.findings if f.fault and f.check.weight}
