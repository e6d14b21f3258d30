"""Draw a family under many seeds, and report everything that would embarrass a teacher."""

import re
import statistics
import time
import traceback
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from ..templates.words import LANGUAGES, Language
from .authoring import Draw
from .authoring.family import LEVELS
from .catalogue import Entry
from .markdown import lift
from .proofread import faults
from .record import Exercise, Heading, Sheet
from .spoil import unguarded
from .variant import solve, write_up
from .writers.pdf import compile_pdf, typst_source
from .writers.typst_maths import typst_maths


@dataclass
class Findings:
    """`faults` maps each kind of fault to its first occurrence."""

    family: str
    distinct: dict[int, int] = field(default_factory=dict)
    milliseconds: dict[int, float] = field(default_factory=dict)  # median, to draw and verify
    faults: dict[str, str] = field(default_factory=dict)

    def add(self, fault: str, where: str) -> None:
        self.faults.setdefault(
            fault.partition("“")[0].partition(" in $")[0][:70], f"{where}: {fault}"
        )


def stress_family(
    entry: Entry, seeds: int, levels: Sequence[int] = LEVELS, spoiled: int = 3, printed: int = 2
) -> Findings:
    """The first few variants of each level are also spoiled, and the first few printed."""
    findings = Findings(entry.id)
    blind: dict[str, list[bool]] = {}
    samples: dict[Language, list[Exercise]] = {language: [] for language in entry.languages}
    for level in levels:
        durations, exercises = [], []
        for seed in range(seeds):
            where = f"level {level}, seed {seed}"
            try:
                start = time.process_time()
                solved = solve(entry, Draw(("stress", seed), level))
                entry.family.verify(solved)
                durations.append(time.process_time() - start)
                texts = {lang: write_up(entry, solved, level, lang) for lang in entry.languages}
                for fault in _text_faults(texts, level in entry.family.calculator):
                    findings.add(fault, where)
            except Exception as error:
                findings.add(_located(error), where)
                continue
            exercises.append(texts[entry.languages[0]])
            for language in texts if seed < printed else ():
                samples[language].append(texts[language])
            for path, missed in (
                unguarded(solved, entry.family.verify).items() if seed < spoiled else ()
            ):
                blind.setdefault(re.sub(r"\.\d+", ".#", path), []).append(missed)
        findings.distinct[level] = len({exercise.statement for exercise in exercises})
        findings.milliseconds[level] = 1000 * statistics.median(durations or [0])
        for fault in _given_away(exercises):
            findings.add(fault, f"level {level}")
    for path, misses in blind.items():
        # Now and then a spoiled value is as right as the first: a looser bound, an idle datum.
        if sum(misses) > len(misses) / 2:
            findings.add(f"verify accepts a wrong value of {path}", "all levels")
    for language, sample in samples.items():
        # One at a time, as Typst keeps its last ten documents in memory.
        for exercise in sample:
            try:
                sheet = Sheet(entry.id, (exercise,))
                compile_pdf(typst_source(Heading("", "td", language), sheet, True, strict=True))
            except Exception as error:
                findings.add(f"{type(error).__name__}: {error}", f"PDF in {language}")
    return findings


def _text_faults(texts: dict[Language, Exercise], calculator: bool) -> Iterator[str]:
    for language, exercise in texts.items():
        yield from (f"[{language}] {fault}" for fault in faults(exercise, language, calculator))
        for formula in lift(f"{exercise.statement}\n{exercise.solution}")[1]:
            typst_maths(formula.text, formula.kind == "display")
    if len(texts) == len(LANGUAGES):
        for side in ("statement", "solution"):
            french, english = (_numbers(getattr(texts[language], side)) for language in LANGUAGES)
            if french != english:
                yield f"the two {side}s do not show the same numbers: {sorted(french ^ english)}"


def _numbers(text: str) -> set[str]:
    maths = " ".join(formula.text for formula in lift(text)[1]).replace("{,}", ".")
    return set(re.findall(r"\d+(?:\.\d+)?", maths)) - {"0", "1", "2"}


def _given_away(exercises: list[Exercise]) -> Iterator[str]:
    """An answer that the statement shows in nearly every variant is shown by design."""
    shown: Counter[str] = Counter()
    values: dict[str, set[Any]] = {}
    for exercise in exercises:
        statement = exercise.statement.replace(" ", "")
        for answer in exercise.answers:
            values.setdefault(answer.name, set()).add(answer.text)
            if len(answer.latex) > 3:
                shown[answer.name] += answer.latex.replace(" ", "") in statement
    for name, count in shown.items():
        if len(exercises) >= 8 and count > 0.9 * len(exercises) and len(values[name]) > 2:
            yield f"the statement gives away the answer {name}"


def _located(error: Exception) -> str:
    """The error, at the last line that belongs to a family or its template."""
    frames = traceback.extract_tb(error.__traceback__)
    own = [f for f in frames if "families" in f.filename or "exercises" not in f.filename]
    own = [f for f in own if "site-packages" not in f.filename or "families" in f.filename]
    frame = (own or frames)[-1]
    name = frame.filename.replace("\\", "/").rpartition("/")[2]
    return f"{name}:{frame.lineno} {type(error).__name__}: {error}"
