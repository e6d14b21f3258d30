"""Results kept as they come, so that a run that is restarted grades only what is left."""

import contextlib
import dataclasses
import functools
import hashlib
import io
import json
import os
import sys
from collections.abc import Iterable, Iterator, Sequence
from importlib.metadata import version
from pathlib import Path

from ..templates.writing import write_atomically
from .intake import Submission
from .lab import Lab
from .results import StudentResult, student_from

FOLDER = ".talweg-cache"
_PARTS = ("exercises/labs", "grader", "reference", "templates")
_LIBRARIES = ("talweg", "numpy", "scipy")


class Cache:
    """One file per result, named by a digest of everything that the result depends on."""

    def __init__(self, output: Path, lab: Lab, protections: Sequence[str]) -> None:
        self._folder = output / FOLDER
        files = [(path.name, path.read_bytes()) for path in (lab.path, *course_files(lab))]
        context = _digest([*files, ("talweg", talweg_digest()), (" ".join(protections), b"")])
        # The output may be shared, and the lab file holds the seed too. Nothing derived from
        # either is written but through this slow step, so guesses at the seed cannot be sifted.
        seed = lab.assignments[0].seed.encode(errors="replace")
        self._secret = hashlib.scrypt(seed, salt=context, n=1 << 14, r=8, p=1)
        self._names: dict[str, str | None] = {}

    def find(self, submission: Submission) -> StudentResult | None:
        name = self._names[submission.id] = self._name(submission)
        if name is None:
            return None
        try:
            result = student_from(json.loads((self._folder / name).read_bytes()))
        except (LookupError, OSError, TypeError, ValueError):
            return None
        return dataclasses.replace(result, id=submission.id)

    def keep(self, submission: Submission, result: StudentResult) -> None:
        name = self._names[submission.id]
        # Files that changed meanwhile may not be the ones that were graded.
        if name and result.score is not None and name == self._name(submission):
            write_atomically(self._folder / name, json.dumps(result, default=vars))

    def forget_others(self) -> None:
        current = set(self._names.values())
        for path in self._folder.glob("*"):
            if path.name not in current:
                with contextlib.suppress(OSError):
                    path.unlink()

    def _name(self, submission: Submission) -> str | None:
        try:
            contents = submission.read()
        except OSError:
            return None
        listing = json.dumps(list(submission.files)).encode()
        return _digest([("", self._secret), ("", listing), *contents.items()]).hex() + ".json"


def course_files(lab: Lab) -> list[Path]:
    """The teacher's own tasks, with the modules beside them that they have imported."""
    if not lab.own_files:
        return []
    home = lab.path.resolve().parent
    loaded = (vars(module).get("__file__") for module in list(sys.modules.values()) if module)
    beside = {Path(file) for file in loaded if file and Path(file).parent == home}
    return sorted(path for path in {*map(Path.resolve, lab.own_files), *beside} if path.is_file())


@functools.cache
def talweg_digest() -> bytes:
    """Its version does not change with each commit, so its code and sentences count too."""
    root = Path(__file__).resolve().parent.parent
    versions = " ".join([sys.version, *map(version, _LIBRARIES)])
    sources = (source for part in _PARTS for source in _sources(str(root / part), part))
    return _digest([(versions, b""), *sources])


def _sources(folder: str, name: str) -> Iterator[tuple[str, bytes]]:
    for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
        if entry.name.endswith((".py", ".toml", ".txt", ".csv")):
            with io.FileIO(entry.path) as file:
                yield f"{name}/{entry.name}", file.readall()
        elif entry.name != "__pycache__" and entry.is_dir():
            yield from _sources(entry.path, f"{name}/{entry.name}")


def _digest(named: Iterable[tuple[str, bytes]]) -> bytes:
    digest = hashlib.sha256()
    for name, data in named:
        digest.update(json.dumps([name, len(data)]).encode())
        digest.update(data)
    return digest.digest()
