"""One [[task]] of a lab file: find it, calibrate it, and check what the teacher set."""

import ast
import difflib
import inspect
import pkgutil
import re
from pathlib import Path
from typing import Any

import numpy as np

from ..templates.errors import InputError, refuse, suggest
from ..templates.extensions import blame, declared_in
from ..templates.reading import read_text
from ..templates.settings import (
    place_of,
)
from . import catalogue
from .assignment import Assignment
from .bench import Unfit, draw_problems
from .catalogue import Entry
from .lab_settings import LabSettings
from .loading.binding import STOPPING
from .loading.synonyms import means
from .own_tasks import own_entry
from .planning import functions_of, names_in
from .task import Task

LARGEST_DIMENSION = 200


class TaskReader:
    def __init__(self, path: Path, index: int, lab: LabSettings) -> None:
        self._path, self._index, self._lab, self._own = path, index, lab, lab.task[index]
        self.file: Path | None = None
        self._entry = self._find()
        self._example = f"{self._entry.id}({', '.join(self._entry.task.arguments)})"

    def assignment(self, seed: str) -> Assignment:
        own, lab = self._own, self._lab
        try:
            assignment = Assignment(
                self._entry,
                own.points,
                seed,
                call=own.call or None,
                constants=self._constants(),
                globals={n: n for n in own.globals}
                if isinstance(own.globals, list)
                else own.globals,
                weights=own.weights,
                allow=self._libraries("allow", [*lab.allow, *own.allow]),
                forbid=self._libraries("forbid", [*lab.forbid, *own.forbid]),
                seconds=own.time_limit or lab.time_limit,
                megabytes=own.memory_limit or lab.memory_limit,
            )
            self._check_weights(assignment)
        except Unfit as error:
            raise self._refuse("", "unfit", reason=error) from None
        except InputError:
            raise
        except Exception as error:
            if self.file:
                raise blame(self.file, error) from None
            if own.constants:
                raise self._refuse("constants", "unfit", reason=error) from None
            raise
        self._check_names(assignment)
        return assignment

    def _refuse(self, setting: str, message: str, /, **values: object) -> InputError:
        place = place_of(["task", self._index, *filter(None, [setting])])
        return refuse(self._path, message, place, **values)

    def _find(self) -> Entry:
        name = self._own.algorithm
        if name.lower() in catalogue.chapter_of():
            return catalogue.load(name.lower())
        self.file = self._path.with_name(f"{name}.py") if name.isidentifier() else None
        if self.file is None or not self.file.is_file():
            self.file = None
            if name in catalogue.every_name():
                return catalogue.load(name)
            hint = suggest(name, catalogue.chapter_of())
            raise self._refuse("algorithm", "unknown_algorithm", algorithm=name, hint=hint)
        task = declared_in(self.file, "TASK", Task)
        return own_entry(name, task, read_text(self.file))

    def _constants(self) -> dict[str, Any]:
        given, task = self._own.constants, self._entry.task
        if not given:
            return {}
        usual = draw_problems(task, ["constants"], {})[0]
        known = {"dimension"} | {
            name
            for name, parameter in inspect.signature(task.model).parameters.items()
            if isinstance(
                value := usual.names.get(name, parameter.default),
                int | float | list | tuple | np.ndarray,
            )
            and not isinstance(value, bool)
            and np.ndim(value) <= 1
            and name not in ("b", "d", "rng")
        }
        for name in given.keys() - known:
            raise self._refuse(
                "constants", "unknown_constant", name=name, hint=suggest(name, known)
            )
        if given.get("dimension", 2) not in range(2, LARGEST_DIMENSION + 1):
            raise self._refuse("constants", "bad_dimension", limit=LARGEST_DIMENSION)
        return {
            name: np.array(value, dtype=float)
            if isinstance(value, list)
            else int(value)
            if name in ("dimension", "max_iter") or isinstance(usual.get(name), int)
            else float(value)
            for name, value in given.items()
        }

    def _libraries(self, setting: str, names: list[str]) -> list[str]:
        """A misspelt name would forbid nothing, and no one would know."""
        full = [re.sub(r"^np\b", "numpy", name) for name in names]
        for name in full:
            if name.startswith(("numpy.", "scipy.")):
                try:
                    pkgutil.resolve_name(name)
                except (AttributeError, ImportError, ValueError):
                    raise self._refuse(setting, "unknown_library", name=name) from None
        return full

    def _check_weights(self, assignment: Assignment) -> None:
        names = [check.name for check in assignment.bench.checks]
        for name in assignment.weights.keys() - names:
            raise self._refuse("weights", "unknown_check", name=name, hint=suggest(name, names))
        if not any(check.weight for check in assignment.bench.checks):
            raise self._refuse("weights", "no_weight")

    def _check_names(self, assignment: Assignment) -> None:
        offered, told = assignment.offered, set(assignment.globals.values())
        for name in told - offered:
            raise self._refuse("globals", "unknown_name", name=name, hint=suggest(name, offered))
        if assignment.call:
            try:
                told |= names_in(assignment.call) & offered
            except (SyntaxError, ValueError) as error:
                reason = getattr(error, "msg", error)
                raise self._refuse(
                    "call", "bad_call", reason=reason, example=self._example
                ) from None
            self._check_call(assignment, assignment.call, told)
        if not assignment.bench.restricted_to(told).problems:
            names = ", ".join(sorted(told))
            raise self._refuse("call", "names_apart", names=names, example=self._example)

    def _check_call(self, assignment: Assignment, call: str, told: set[str]) -> None:
        """A misspelt name would be sought among each student's own, and cost the whole class."""
        own = functions_of(assignment)
        called = {
            node.func.id
            for node in ast.walk(ast.parse(call, mode="eval"))
            if isinstance(node, ast.Call) and isinstance(node.func, ast.Name)
        }
        if not own:
            raise self._refuse("call", "call_without_function", example=self._example)
        lacking = [name for name in self._entry.task.arguments if name not in told]
        for name in own[1:]:
            meant = [n for n in lacking if n not in STOPPING or means(name, n) or _is_near(name, n)]
            if name not in called and meant:
                best = next((n for n in meant if means(name, n) or _is_near(name, n)), meant[0])
                hint = suggest(best, assignment.offered)
                raise self._refuse("call", "call_unknown_name", name=name, lacking=best, hint=hint)


def _is_near(one: str, other: str) -> bool:
    return bool(difflib.get_close_matches(one, [other]))
