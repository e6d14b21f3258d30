"""A lab file, read and checked."""

import functools
from dataclasses import dataclass
from pathlib import Path

from ..templates.errors import refuse, suggest
from ..templates.settings import (
    place_of,
    read_settings,
    secret_seed,
)
from ..templates.words import Language
from . import catalogue
from .assignment import Assignment
from .lab_settings import LabSettings, TaskSettings
from .lab_tasks import TaskReader
from .marks.rules import LateRule, check_parts, late_rule


@dataclass(frozen=True)
class Lab:
    path: Path
    settings: LabSettings
    assignments: tuple[Assignment, ...]
    own_files: tuple[Path, ...] = ()  # of the teacher's own tasks

    @property
    def title(self) -> str:
        return self.settings.title or self.path.stem

    @property
    def language(self) -> Language:
        return self.settings.language

    @property
    def titles(self) -> list[str]:
        """What a platform may call this lab, the surest first."""
        settings = self.settings
        usual = [self.title, self.path.stem, *filter(None, [settings.lab])]
        return [settings.assignment] if settings.assignment else usual

    @property
    def total(self) -> float:
        """The points of the tasks and of the parts marked by hand."""
        points = [a.points for a in self.assignments] + [p.points for p in self.settings.manual]
        return float(round(sum(points), 6))

    @property
    def out_of(self) -> float:
        return self.settings.out_of or self.total

    @functools.cached_property
    def late_rule(self) -> LateRule:
        return late_rule(self.path, self.settings, self.out_of)


def read_lab(path: Path, seed: str | None = None) -> Lab:
    """Also draws each task's problems, and proves that the model earns full marks on them."""
    settings = read_settings(path, LabSettings)
    if settings.lab:
        settings = settings.model_copy(update={"task": _with_ready_tasks(path, settings)})
    if not settings.task:
        raise refuse(path, "no_task")
    seed = seed or secret_seed(path, settings.seed)
    readers = [TaskReader(path, index, settings) for index in range(len(settings.task))]
    check_parts(path, settings, [task.algorithm for task in settings.task])
    own_files = tuple(reader.file for reader in readers if reader.file)
    return Lab(path, settings, tuple(reader.assignment(seed) for reader in readers), own_files)


def _with_ready_tasks(path: Path, settings: LabSettings) -> list[TaskSettings]:
    """The ready lab's tasks. A [[task]] changes the settings of one of them, or adds another."""
    shelf, name = catalogue.shelf(), str(settings.lab)
    if name not in shelf.lab_names():
        hint = suggest(name, shelf.lab_names())
        raise refuse(path, "unknown_lab", place_of(["lab"]), lab=name, hint=hint)
    ready = shelf.points_of(name)
    tasks = {task: TaskSettings(algorithm=task, points=points) for task, points in ready.items()}
    for own in settings.task:
        usual = (
            {}
            if "points" in own.model_fields_set
            else {"points": float(ready.get(own.algorithm, 1))}
        )
        tasks[own.algorithm] = own.model_copy(update=usual)
    return list(tasks.values())
