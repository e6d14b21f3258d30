"""The judge's end of the pipe: give orders to one child, and answer its oracle calls."""

import contextlib
import pickle
import signal
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

import numpy as np

from ..reference.arguments import Vector
from .launcher import Child, Launcher, LaunchError
from .loading.documents import Cell
from .loading.program import Program
from .oracles import Oracles
from .runs import Call
from .sandbox import wire
from .task import Problem
from .watchdog import seconds_at_death

CALLS_A_SECOND = 40_000  # the judge computes the oracles, so they count against the time too
_REPORTED = ("exception", "time", "forbidden", "memory", "exit")


@dataclass(frozen=True)
class Failure:
    """`kind` is one that the child reports, or crash, stuck, disk or garbled."""

    kind: str
    type: str = ""
    message: str = ""
    cell: Cell | None = None
    line: int | None = None

    @property
    def is_fatal(self) -> bool:
        return self.kind != "exception"


@dataclass(frozen=True)
class Outcome:
    """One call of a student's function. Arrays are under their path in the result."""

    returned: Mapping[str, Vector] = field(default_factory=dict)
    watched: Mapping[str, Vector] = field(default_factory=dict)
    calls: Mapping[str, Sequence[Call]] = field(default_factory=dict)
    failure: Failure | None = None
    used: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Job:
    """`names` are those of the problem that `call` reads; `globals` maps the student's to ours."""

    program: Program
    call: str
    names: frozenset[str]
    globals: Mapping[str, str]
    forbidden: Sequence[str]
    allowed: Sequence[str]
    noted: Sequence[str]
    seconds: float
    megabytes: int
    columns: bool = False

    @property
    def told(self) -> frozenset[str]:
        return self.names | set(self.globals.values())


class Caller(Protocol):
    """Whatever can call a student's function on a problem."""

    def call(
        self, problem: Problem, oracles: Oracles, watch: Sequence[int] = (), seconds: float = 1e9
    ) -> Outcome: ...

    def restart(self) -> None:
        """Begin again, with a fresh allowance of time and no memory of earlier problems."""


class Session:
    def __init__(self, launcher: Launcher, job: Job) -> None:
        self._launcher, self._job = launcher, job
        self._child: Child | None = None
        self.protections: list[str] = []

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *_: object) -> None:
        self.restart()

    def restart(self) -> None:
        self._reap()

    def start(self) -> Child:
        job = self._job
        try:
            child = self._child = self._launcher.launch(job.program.libraries)
            for name, data in job.program.data.items():
                (self._launcher.scratch / name).write_bytes(data)
            facts = ("call", "forbidden", "allowed", "noted", "seconds", "megabytes")
            order = {name: getattr(job, name) for name in facts} | {"program": job.program.modules}
            wire.send(child.writing, wire.ORDER, pickle.dumps(order))
            # No student code has run yet, so this report can be believed.
            self.protections = wire.unpack_report(wire.receive(child.reading)[1])[0]["protections"]
        except (OSError, EOFError, wire.Garbled) as error:
            raise LaunchError(f"a child did not start: {error!r}") from error
        self._calls_left = int(CALLS_A_SECOND * job.seconds)
        self._launcher.watchdog.watch(child.pid, job.seconds)
        return child

    def call(
        self, problem: Problem, oracles: Oracles, watch: Sequence[int] = (), seconds: float = 1e9
    ) -> Outcome:
        child = self._child or self.start()
        order = self._order(problem, watch, seconds)
        names = list(order["oracles"])
        try:
            wire.send(child.writing, wire.ORDER, pickle.dumps(order))
            with np.errstate(all="ignore"):
                return self._outcome(self._converse(child, names, oracles), oracles)
        except (EOFError, BrokenPipeError):
            return Outcome(calls=oracles.log, failure=Failure(self._cause_of_death()))
        except wire.Garbled:
            self._reap()
            kind = "time" if self._calls_left < 0 else "garbled"
            return Outcome(calls=oracles.log, failure=Failure(kind))
        finally:
            self._launcher.watchdog.judge_is_busy = True

    def _order(self, problem: Problem, watch: Sequence[int], seconds: float) -> dict[str, Any]:
        given = {name: problem.get(name) for name in sorted(self._job.told)}
        names = [name for name, value in given.items() if callable(value)]
        return {
            "values": {
                n: dressed(v, self._job.columns) for n, v in given.items() if not callable(v)
            },
            "oracles": {name: index for index, name in enumerate(names)},
            "seeds": {name: value for name, value in given.items() if name == "rng"},
            "globals": dict(self._job.globals),
            "watch": list(watch),
            "seconds": seconds,
            "most_items": problem.max_iter + 1,
        }

    def _converse(self, child: Child, names: list[str], oracles: Oracles) -> bytes:
        watchdog = self._launcher.watchdog
        watchdog.judge_is_busy = False
        while True:
            kind, body = wire.receive(child.reading)
            watchdog.messages += 1
            if kind == wire.REPORT:
                return body
            self._calls_left -= 1 + len(body) // 4096
            if kind != wire.ASK or not body or body[0] >= len(names) or self._calls_left < 0:
                raise wire.Garbled
            try:
                reply = oracles.reply(names[body[0]], body[1:], self._job.columns)
            except ValueError as error:
                wire.send(child.writing, wire.REFUSAL, str(error).encode())
            else:
                wire.send(child.writing, wire.VALUE, reply)

    def _outcome(self, report: bytes, oracles: Oracles) -> Outcome:
        facts, arrays = wire.unpack_report(report)
        paths, watched, used = (_strings(facts.get(key)) for key in ("paths", "watched", "used"))
        if len(arrays) != len(paths) + len(watched) or any(not array.size for array in arrays):
            raise wire.Garbled
        return Outcome(
            dict(zip(paths, arrays, strict=False)),
            dict(zip(watched, arrays[len(paths) :], strict=True)),
            oracles.log,
            self._failure(facts["failure"]) if "failure" in facts else None,
            frozenset(used) & {*self._job.noted, *self._job.forbidden},
        )

    def _failure(self, facts: Any) -> Failure:
        if not isinstance(facts, dict) or facts.get("kind") not in _REPORTED:
            raise wire.Garbled
        kind, name, message = _strings([facts["kind"], facts.get("type"), facts.get("message")])
        cells, index, line = self._job.program.cells, facts.get("cell"), facts.get("line")
        if not (isinstance(index, int) and isinstance(line, int) and 0 <= index < len(cells)):
            return Failure(kind, name, message)
        if 0 < line <= cells[index].text.count("\n") + 1:
            return Failure(kind, name, message, cells[index], line)
        return Failure(kind, name, message)

    def _cause_of_death(self) -> str:
        spent = seconds_at_death(self._child.pid) if self._child else None
        status, cause = self._reap(), self._launcher.watchdog.cause
        if cause == "starved":
            raise LaunchError("the machine is too busy to run a child")
        if cause:
            return cause
        if status >= 0:
            return "exit"
        if spent is not None and -status == signal.SIGKILL:
            # A child cannot send that signal. The kernel does, past the limit or short of memory.
            if spent < self._job.seconds:
                raise LaunchError("a child was killed from outside")
            return "time"
        return "time" if -status == getattr(signal, "SIGXCPU", None) else "crash"

    def _reap(self) -> int:
        if self._child is None:
            return 0
        child, self._child = self._child, None
        self._launcher.watchdog.release()
        try:
            return child.reap()
        except OSError as error:
            raise LaunchError(f"the fork server stopped: {error!r}") from error
        finally:
            for pipe in (child.reading, child.writing):
                with contextlib.suppress(OSError):
                    pipe.close()


def dressed(value: Any, columns: bool) -> Any:
    """A problem's value as a student's function receives it."""
    if isinstance(value, np.ndarray):
        return value[:, None].copy() if value.ndim == 1 and columns else value.copy()
    return value.item() if isinstance(value, np.generic) else value


def protections_of(launcher: Launcher) -> list[str]:
    """What holds on this machine, as seen from inside a child that runs nobody's code."""
    nothing = Program({}, [], [], set(), [], {}, [])
    with Session(launcher, Job(nothing, "None", frozenset(), {}, [], [], [], 1, 64)) as session:
        session.start()
        return session.protections


def _strings(value: Any) -> list[str]:
    if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
        raise wire.Garbled
    return [item[:300].encode(errors="replace").decode() for item in value]
