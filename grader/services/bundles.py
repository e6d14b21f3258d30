"""`talweg ci`: the files with which a service grades a lab. None of them holds the seed."""

import io
import re
import shlex
import stat
import unicodedata
import zipfile
from dataclasses import dataclass
from os import PathLike, fspath
from pathlib import Path

from ...templates.engines import folders_for, source_engine
from ...templates.errors import InputError, suggest
from ...templates.progress import warn
from ...templates.settings import read_settings
from ...templates.words import tell
from ...templates.writing import OutputFolder, write_atomically
from ..assignment import PUBLIC_SEED
from ..lab import Lab, read_lab
from ..lab_settings import LabSettings
from ..marks.adjustments import adjustments_path
from ..travel import lab_files
from .installing import Source, source_of

SERVICES = ("github", "gitlab", "gradescope", "classroom50")
_SHORTEST_SOUGHT_SEED = 8  # a shorter one may well be in a file by chance


def ci(
    service: str,
    lab: str | PathLike[str],
    output: str | PathLike[str],
    *,
    install: str | PathLike[str],
    students: bool = False,
    unconfined: bool = False,
) -> list[Path]:
    """Write what `service` needs to grade the lab, and return the files, the main one first.

    `install` is a wheel of Talweg or a git URL. GitHub and GitLab grade the class from the
    teacher's repository or, with `students`, each push in a student's own.
    """
    if service not in SERVICES:
        raise InputError(tell("ci.unknown", name=service, hint=suggest(service, SERVICES)))
    source, folder = source_of(fspath(install)), Path(output)
    course = read_lab(Path(lab), PUBLIC_SEED)
    is_public = service == "classroom50" or (students and service != "gradescope")
    if is_public and course.own_files:
        warn(tell("ci.own_tasks", files=", ".join(path.name for path in course.own_files)))
    course.late_rule  # noqa: B018 (a wrong deadline is refused now, not on the service)
    bundle = _Bundle(course, source, unconfined)
    if service == "gradescope":
        return _gradescope(bundle, folder)
    if service == "classroom50":
        return _classroom50(bundle, folder)
    return _repository(service, bundle, folder, students)


@dataclass(frozen=True)
class _Bundle:
    lab: Lab
    source: Source
    unconfined: bool

    def files(self, **changes: object) -> dict[str, bytes]:
        """The lab's files lie apart, so that no name of the teacher's can clash with ours."""
        files = lab_files(self.lab, **changes)
        seed = read_settings(self.lab.path, LabSettings).seed or ""
        for name in files.keys() - {self.lab.path.name}:
            if len(seed) >= _SHORTEST_SOUGHT_SEED and seed.encode() in files[name]:
                raise InputError(tell("ci.seed_inside", file=name))
        wheel = {} if self.source.wheel is None else {self.source.name: self.source.wheel}
        return {f"lab/{name}": content for name, content in files.items()} | wheel

    def render(self, template: str, **values: object) -> bytes:
        engine = source_engine(folders_for(None), None)
        engine.filters.update(shell=shlex.quote, python=ascii)
        text = engine.get_template(f"ci/{template}.txt").render(
            lab=self.lab.path.name,
            source=self.source.name,
            is_wheel=self.source.wheel is not None,
            unconfined=self.unconfined,
            **values,
        )
        return text.encode()


def _repository(service: str, bundle: _Bundle, root: Path, students: bool) -> list[Path]:
    """The YAML holds nothing of the teacher's but `name`, in plain letters."""
    letters = unicodedata.normalize("NFKD", bundle.lab.path.stem).encode("ascii", "ignore")
    name = "-".join(re.findall("[a-z0-9]+", letters.decode().lower())) or "lab"
    # Intake passes over a hidden folder, and so never takes our files for the student's.
    home = f".talweg/{name}" if students else f"grading/{name}"
    values = {"service": service, "name": name, "home": home, "students": students}
    if not students and (adjustments := adjustments_path(bundle.lab)):
        files = bundle.files(adjustments=adjustments.name)
        files[f"lab/{adjustments.name}"] = adjustments.read_bytes()
    else:
        files = bundle.files()
    files["grade.sh"] = bundle.render("grade.sh", **values)
    job = bundle.render(f"{service}.yml", **values)
    if service == "github":
        main = OutputFolder(root / ".github/workflows").write(f"talweg-{name}.yml", job)
    elif (main := root / ".gitlab-ci.yml").exists() and main.read_bytes() != job:
        main = OutputFolder(root / home).write("gitlab-ci.yml", job)
        warn(tell("ci.include", path=f"{home}/gitlab-ci.yml"))
    else:
        # With no ledger, which would make a student's repository pass for an output of ours.
        write_atomically(main, job)
    return [main, *_written(root / home, files)]


def _gradescope(bundle: _Bundle, folder: Path) -> list[Path]:
    lab, changes = bundle.lab, dict[str, object](adjustments="dates.csv")
    if lab.settings.manual:
        # Gradescope adds the parts marked by hand itself: the autograder gives the tasks' share.
        share = sum(assignment.points for assignment in lab.assignments) / (lab.total or 1)
        changes |= {"manual": None, "round_to": None, "out_of": share * lab.out_of or None}
    scripts = {name: bundle.render(name) for name in ("setup.sh", "run_autograder")}
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in (scripts | bundle.files(**changes)).items():
            entry = zipfile.ZipInfo(name)
            entry.create_system = 3  # Unix, or else the mode is not read
            entry.external_attr = (stat.S_IFREG | (0o755 if name in scripts else 0o644)) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return _written(folder, {"autograder.zip": buffer.getvalue()})


def _classroom50(bundle: _Bundle, folder: Path) -> list[Path]:
    # Its score is the sum of its tests, so the page beside it must show no other mark.
    unused = dict.fromkeys(("manual", "out_of", "round_to", "deadline", "late_penalty"))
    files = {"autograder.py": bundle.render("autograder"), **bundle.files(**unused)}
    return _written(folder, files)


def _written(path: Path, files: dict[str, bytes]) -> list[Path]:
    folder = OutputFolder(path)
    return [folder.write(name, content) for name, content in files.items()]
