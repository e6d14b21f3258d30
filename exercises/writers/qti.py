"""QTI 1.2 for Canvas, where an item holds one number and each group draws on its own.

So one quiz cannot both draw at random and keep a student on one variant. `qti.zip` draws, and
each item restates its problem. `qti-by-sheet.zip` has a quiz for each sheet, and draws nothing.
"""

import hashlib
import io
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from ...templates.words import say
from ..points import share_out
from ..record import Heading, Part, Record
from .blanks import Blank, Prompt
from .quiz import QuizPages, Variant, plain_decimal, variants_of

IMAGES = "images"


@dataclass(frozen=True)
class Item:
    """One blank or, without one, the whole variant as an essay."""

    variant: Variant
    parts: Sequence[Part]  # those shown
    solved: Sequence[Part]  # those of its feedback
    prompt: Prompt | None = None
    blank: Blank | None = None


@dataclass(frozen=True)
class Group:
    """The same blank in each variant that has it."""

    exercise: int
    points: float
    items: list[Item]


def write(record: Record, course: Path | None) -> Iterator[tuple[str, bytes]]:
    heading, exercises = record.heading, variants_of(record)
    pages = QuizPages(heading.language, course, f"%24IMS-CC-FILEBASE%24/{IMAGES}")
    yield "qti.zip", _package(pages, heading, {heading.title: _groups(exercises)})
    if len(record.sheets) > 1:
        own: dict[str, dict[int, list[Variant]]] = {sheet.id: {} for sheet in record.sheets}
        for number, variants in exercises.items():
            for variant in variants:
                for sheet in variant.sheets:
                    own[sheet][number] = [variant]
        quizzes = {
            f"{heading.title} — {say(heading.language, 'sheet.identifier', id=sheet)}": _groups(its)
            for sheet, its in own.items()
        }
        yield "qti-by-sheet.zip", _package(pages, heading, quizzes)


def _groups(exercises: dict[int, list[Variant]]) -> list[Group]:
    groups = []
    for number, variants in exercises.items():
        alike: dict[tuple[object, ...], list[Item]] = {}
        for variant in variants:
            for key, item in _items(variant, restate=len(variants) > 1):
                alike.setdefault(key, []).append(item)
        weights = [sum(map(_weight, items)) for items in alike.values()]
        shares = share_out(weights, variants[0].exercise.points, steps=())
        groups += [Group(number, *pair) for pair in zip(shares, alike.values(), strict=True)]
    return groups


def _items(variant: Variant, restate: bool) -> Iterator[tuple[tuple[object, ...], Item]]:
    """Each item, after what it has in common with its like in another variant."""
    parts, start = variant.exercise.parts, 0
    if not variant.prompts:
        yield (), Item(variant, parts, parts)
    for end, part in enumerate(parts, 1):
        for prompt in variant.prompts_of(part):
            for index, blank in enumerate(prompt.blanks):
                is_last = prompt is variant.prompts[-1] and index == len(prompt.blanks) - 1
                shown = parts[0 if restate else start : len(parts) if is_last else end]
                item = Item(variant, shown, parts if is_last else [part], prompt, blank)
                yield (part.question, prompt.answer.name, index), item
                start = end


def _weight(item: Item) -> float:
    if item.prompt is None:
        return item.variant.exercise.points
    return item.prompt.answer.points / len(item.prompt.blanks)


def _package(pages: QuizPages, heading: Heading, quizzes: dict[str, list[Group]]) -> bytes:
    def statement(item: Item) -> str:
        return pages.render("qti_question.html", item=item)

    def feedback(item: Item) -> str:
        return pages.render("quiz_solution.html", exercise=item.variant.exercise, parts=item.solved)

    files: dict[str, str | bytes] = {}
    images: dict[str, bytes] = {}
    identifiers = []
    for title, groups in quizzes.items():
        # Canvas overwrites what it has imported under the same identifier.
        content = title + "".join(
            {i.variant.exercise.statement: 0 for g in groups for i in g.items}
        )
        identifier = "talweg_" + hashlib.blake2b(content.encode(), digest_size=10).hexdigest()
        identifiers.append(identifier)
        quiz = {"identifier": identifier, "title": title, "groups": groups, "plain": plain_decimal}
        items = pages.render("qti_assessment.xml", statement=statement, feedback=feedback, **quiz)
        description = str(pages.markup.blocks(heading.instructions))
        files[f"{identifier}/{identifier}.xml"] = items
        files[f"{identifier}/assessment_meta.xml"] = pages.render(
            "qti_meta.xml", description=description, kind=heading.kind, **quiz
        )
        images |= {f"{IMAGES}/{name}": png for name, png in pages.pictures.shown_in(items).items()}
    manifest = pages.render("qti_manifest.xml", identifiers=identifiers, images=images)
    return _zipped({"imsmanifest.xml": manifest, **files, **images})


def _zipped(files: dict[str, str | bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            # A fixed date, system and mode give the same bytes on every run.
            entry = zipfile.ZipInfo(name)
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()
