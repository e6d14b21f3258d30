"""Sort what the teacher gives into one submission per student."""

import atexit
import contextlib
import dataclasses
import functools
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from ...templates.errors import refuse
from ...templates.reading import MEGABYTE, decode, missing
from ...templates.scratch import scratch_folder
from ..objections import objection
from .archives import Item, Unopened, Unpacker, opened, total_size
from .folders import is_checkout, listed, name_of, nbgrader_folders, timestamp_in, walk
from .layouts import owners
from .names import is_archive, is_work, stem_of
from .submission import Origin, Submission, Trouble

LARGEST_CLASS = 20_000 * MEGABYTE


@dataclass(frozen=True)
class _Entry:
    """A file or a folder at the top of a class. `place` is the folder or archive that holds it."""

    place: Path
    name: str
    is_folder: bool
    items: list[Item]
    origin: Origin = field(default_factory=Origin)
    trouble: Trouble | None = None


def collect(
    paths: Sequence[Path],
    scratch: Path | None = None,
    *,
    titles: Collection[str] = (),
    private: Collection[Path] = (),
) -> list[Submission]:
    """A folder or a platform's zip is a class; any other file, or a git checkout, is one student.

    Archives are unpacked in `scratch`, or else in a folder that lasts as long as the process.
    `titles` choose among nbgrader's assignments. `private` files are never part of a submission.
    """
    with contextlib.ExitStack() as stack:
        reader = _Reader(stack, titles, {path.resolve() for path in private})
        groups: dict[tuple[str, str], list[_Entry]] = {}
        for entry in reader.entries(paths):
            origin = entry.origin
            key = (origin.system, origin.number) if origin.number else ("", _label(entry))
            group = groups.setdefault(key, [])
            if group and group[0].place.resolve() != entry.place.resolve():
                here, other = (each.place / each.name for each in (entry, group[0]))
                raise refuse(here, "same_student", id=_label(entry), other=other)
            group.append(entry)
        labels = Counter(_label(group[0]).casefold() for group in groups.values())
        submissions = [_submission(group, labels, scratch) for group in groups.values()]
    return sorted(submissions, key=lambda submission: submission.id)


def _label(entry: _Entry) -> str:
    if entry.origin.system:
        return entry.origin.name or entry.origin.number
    return entry.name if entry.is_folder else stem_of(entry.name)


def _submission(group: list[_Entry], labels: Counter[str], scratch: Path | None) -> Submission:
    identifier = _label(group[0])
    origin = dataclasses.replace(group[0].origin, is_late=any(e.origin.is_late for e in group))
    if origin.number and labels[identifier.casefold()] > 1:
        identifier += f" ({origin.number})"
    items: dict[str, Item] = {}
    for entry in group:
        for name, source in entry.items:
            # Canvas lets a student attach two files of the same name.
            unique = f"{entry.name}/{name}" if name in items else name
            items[unique] = unique, source
    try:
        files = Unpacker(lambda: scratch or _lasting_scratch()).files(items.values())
    except Unopened as error:
        return Submission(identifier, {}, origin, error.trouble)
    return Submission(
        identifier, files, origin, next((e.trouble for e in group if e.trouble), None)
    )


@functools.cache
def _lasting_scratch() -> Path:
    stack = contextlib.ExitStack()
    atexit.register(stack.close)
    return stack.enter_context(scratch_folder())


class _Reader:
    def __init__(
        self, stack: contextlib.ExitStack, titles: Collection[str], private: set[Path]
    ) -> None:
        self._stack, self._titles, self._private = stack, titles, private

    def entries(self, paths: Sequence[Path]) -> Iterator[_Entry]:
        single = []
        for path in paths:
            if not path.exists():
                raise missing(path)
            if path.is_dir() and not is_checkout(path):
                yield from self._class_folder(path)
            elif download := self._download(path, is_alone=len(paths) == 1):
                yield from download
            else:
                single.append(self._entry(path.resolve() if path.is_dir() else path))
        yield from _attributed(single)

    def _entry(self, path: Path) -> _Entry:
        name = name_of(path)
        if not path.is_dir():
            return _Entry(path.parent, name, False, [(name, path)])
        try:
            return _Entry(path.parent, name, True, list(walk(path, self._private)))
        except OSError:
            return _Entry(path.parent, name, True, [], trouble=Trouble("unreadable", name))

    def _class_folder(self, folder: Path) -> list[_Entry]:
        try:
            if assignments := nbgrader_folders(folder, self._titles):
                return [self._from_nbgrader(path) for path in assignments]
            paths = [p for p in listed(folder, self._private) if p.is_dir() or p.is_file()]
        except OSError as error:
            raise refuse(folder, "unreadable", reason=error.strerror) from None
        entries = _without_strays(_attributed([self._entry(path) for path in paths]))
        if not entries:
            raise refuse(folder, "no_submission")
        if len(entries) == 1 and not entries[0].origin.system:
            # The folder may hold nothing but the download, zipped or unzipped.
            (only,) = entries
            source = only.items[0][1] if only.items else None
            if only.is_folder:
                return _platform_entries(folder / only.name, only.items) or entries
            if isinstance(source, Path):
                return self._download(source, is_alone=False) or entries
        return entries

    def _from_nbgrader(self, folder: Path) -> _Entry:
        student = name_of(folder.parent)
        origin = Origin("nbgrader", student, timestamp=decode(timestamp_in(folder)).strip())
        entry = self._entry(folder)
        return dataclasses.replace(entry, place=folder.parent.parent, name=student, origin=origin)

    def _download(self, path: Path, is_alone: bool) -> list[_Entry]:
        """Nothing, unless the file is a platform's archive of a class."""
        if path.is_dir() or not is_archive(path.name):
            return []
        with contextlib.ExitStack() as stack:
            try:
                items = stack.enter_context(opened(path, name_of(path)))
            except Unopened as error:
                if is_alone:
                    raise objection(path, "bad_download", reason=error.trouble.told()) from None
                return []
            if entries := _platform_entries(path, items):
                if total_size(items) > LARGEST_CLASS:
                    raise refuse(path, "too_large", limit=LARGEST_CLASS // MEGABYTE)
                self._stack.enter_context(stack.pop_all())
        return entries


def _platform_entries(place: Path, items: list[Item], wrappers: int = 1) -> list[_Entry]:
    tops: dict[tuple[str, bool], list[Item]] = {}
    for name, source in items:
        top, _, rest = name.partition("/")
        tops.setdefault((top, bool(rest)), []).append((rest or top, source))
    entries = _attributed([_Entry(place, *top, inside) for top, inside in sorted(tops.items())])
    if any(entry.origin.system for entry in entries):
        return _without_strays(entries)
    if wrappers and len(entries) == 1 and entries[0].is_folder:
        return _platform_entries(place, entries[0].items, wrappers - 1)
    return []


def _attributed(entries: list[_Entry]) -> list[_Entry]:
    files, folders = ({e.name for e in entries if e.is_folder == kind} for kind in (False, True))
    found = owners(files, folders)

    def attributed(entry: _Entry) -> _Entry:
        origin, name = found[entry.name]
        items = entry.items if entry.is_folder else [(name or entry.name, entry.items[0][1])]
        return dataclasses.replace(entry, origin=origin, items=items)

    return [attributed(entry) if entry.name in found else entry for entry in entries]


def _without_strays(entries: list[_Entry]) -> list[_Entry]:
    return [e for e in entries if e.origin.system or e.is_folder or is_work(e.name)]
