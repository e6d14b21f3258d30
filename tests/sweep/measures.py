"""What the sweep measures for one task. Each function yields one line per failure."""

from talweg.grader import catalogue
from talweg.grader.scoring import score
from talweg.grader.wording import Wording
from talweg.templates.words import LANGUAGES

from . import samples

IMPATIENT = 0.1  # of a task's time, for code that is expected to be wrong


def completeness(task):
    entry = catalogue.load(task)
    own = [mistake.id for mistake in entry.task.mistakes]
    for key in ("title", "contract", *own, *entry.task.variants):
        if not Wording("en", entry).knows(key):
            yield f"no sentence for {key}"
    for key, sentence in entry.words.items():
        if set(sentence) != set(LANGUAGES):
            yield f"{key} is not in both languages"
    for name in set(own) - samples.read(task)["mistakes"].keys():
        yield f"no sample of the mistake {name}"
    if len(samples.right(task)) < (3 if task in catalogue.chapter_of() else 2):
        yield "too few rewritings: an algorithm needs two, a lab's model one"


def repeatability(launcher, task, counts):
    """Each typed mistake twice, in the same mark and words. Other workers vary the load."""
    seconds = IMPATIENT * catalogue.load(task).task.seconds
    for sample in (*samples.mistaken(task), *samples.right(task)[:1]):
        counts["graded twice"] += 1
        one, other = (samples.graded(launcher, task, 0, sample, seconds) for _ in range(2))
        if one != other:
            yield f"{sample.name} is graded in two ways: {one.summary} / {other.summary}"


def fairness_and_detection(launcher, task, seed, counts):
    """Calibration scores and names each known mistake. With a launcher it is also run as typed."""
    bench = samples.assignment(task, seed).bench
    yield from (f"seed {seed}: {flaw}" for flaw in bench.flaws)
    counts["right"] += 1
    counts["mistakes run"] += len(bench.task.mistakes)
    if not score(bench.checks, bench.cases, [case.reference for case in bench.cases]).is_full:
        yield f"seed {seed}: the reference loses marks"
    right = samples.right(task)
    # Each set of constants needs its own calibration, which costs more than all the rest.
    for sample in right if launcher else sorted(right, key=lambda s: bool(s.constants))[:3]:
        result = samples.graded(launcher, task, seed, sample)
        counts["right"] += 1
        if result.score != 100 or result.diagnosis:
            faults = [check.message for check in result.checks if not check.passed]
            yield f"seed {seed}: {sample.name} gets {result.score} ({result.diagnosis}) {faults}"
    seconds = IMPATIENT * bench.task.seconds
    for sample in samples.mistaken(task) if launcher else ():
        result = samples.graded(launcher, task, seed, sample, seconds)
        counts["mistaken"] += 1
        if result.score == 100 or result.diagnosis != sample.name:
            outcome = f"gets {result.score} as {result.diagnosis}"
            yield f"seed {seed}: {sample.name} {outcome}: {result.summary}"
        for text in (result.summary, *(check.message for check in result.checks)):
            if " " not in text:
                yield f"no sentence for {text}"
