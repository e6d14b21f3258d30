"""One task of one submission: call the student's function as often as the judge asks."""

import contextlib
import io
import marshal
import pickle
import signal
import sys
import time
import traceback
from collections.abc import Callable, Iterator
from typing import Any, BinaryIO

import numpy as np

from . import wire
from .confinement import Confinement
from .environment import reseed
from .flatten import flatten
from .modules import MAIN, Modules
from .policy import STUDENT_FILE, Forbidden, Policy
from .watch import Watcher

SLOW_LOAD = 0.05


class OutOfTime(BaseException):
    pass


_KINDS: dict[type[BaseException], str] = {
    OutOfTime: "time",
    Forbidden: "forbidden",
    MemoryError: "memory",
    SystemExit: "exit",
}


def serve(confinement: Confinement, reading: BinaryIO, writing: BinaryIO) -> None:
    job = pickle.loads(wire.receive(reading)[1])
    held = confinement.enter(job["seconds"], job["megabytes"])
    wire.send(writing, wire.REPORT, wire.pack_report({"protections": held}))
    child = _Child(job, reading, writing)
    while True:
        order = pickle.loads(wire.receive(reading)[1])
        wire.send(writing, wire.REPORT, child.obey(order))


def rehearse() -> None:
    """Play an empty part in the server, so that no child pays for what a first call sets up."""
    source = (
        "import numpy as np\ndef f(x): return [np.linalg.solve(np.eye(2), x / np.linalg.norm(x))]"
    )
    statement = marshal.dumps(compile(source, "<rehearsal>", "exec")), ["f"], False
    rules = {"forbidden": [], "allowed": [], "noted": [], "seconds": 60, "call": "f(x)"}
    child = _Child(rules | {"program": {MAIN: [statement]}}, io.BytesIO(), io.BytesIO())
    order = {"values": {"x": np.ones(2)}, "watch": [], "seconds": 60, "most_items": 1}
    order |= {"oracles": {}, "seeds": {}, "globals": {}}
    for _ in range(10):  # enough for Python to specialise its bytecode
        wire.unpack_report(child.obey(pickle.loads(pickle.dumps(order))))


class _Child:
    def __init__(self, job: dict[str, Any], reading: BinaryIO, writing: BinaryIO) -> None:
        self._reading, self._writing = reading, writing
        self._seconds_left = job["seconds"]
        self._call = compile(job["call"], "<call>", "eval")
        self._policy = Policy(job["forbidden"], job["allowed"], job["noted"])
        self._modules = Modules(job["program"], self._policy, self._timer)
        self._slow_namespace: dict[str, Any] | None = None
        self._loads = 0
        self._exchanging = False

    def obey(self, order: dict[str, Any]) -> bytes:
        names = order["values"] | {
            name: self._oracle(name, i) for name, i in order["oracles"].items()
        }
        names |= {name: np.random.default_rng(seed) for name, seed in order["seeds"].items()}
        watcher = Watcher(order["watch"])
        facts: dict[str, Any] = {}
        found: dict[str, wire.Array] = {}
        self._policy.refused = None
        if hasattr(signal, "setitimer"):
            signal.signal(signal.SIGPROF, self._expire)
        try:
            reseed()
            namespace = self._namespace(
                {own: names[name] for own, name in order["globals"].items()}
            )
            start = time.process_time()
            try:
                with self._timer(min(self._seconds_left, order["seconds"])):
                    sys.settrace(watcher.trace if order["watch"] else None)
                    result = eval(self._call, {"np": np} | namespace | names)
                    found = flatten(result, order["most_items"])
            finally:
                sys.settrace(None)
                self._seconds_left -= time.process_time() - start
            if self._policy.refused:
                raise Forbidden(self._policy.refused)
        except BaseException as error:
            facts["failure"] = self._describe(error)
        watched = watcher.series()
        facts |= {"paths": list(found), "watched": list(watched), "used": sorted(self._policy.used)}
        return wire.pack_report(facts, [*found.values(), *watched.values()])

    def _namespace(self, given: dict[str, Any]) -> dict[str, Any]:
        if self._slow_namespace is not None and not given:
            return self._slow_namespace
        self._policy.guard_loaded()
        start = time.process_time()
        namespace = self._modules.load_afresh(given)
        # The first load is slow for its imports alone, and tells nothing.
        if time.process_time() - start > SLOW_LOAD and self._loads:
            self._slow_namespace = namespace
        self._loads += 1
        return namespace

    def _oracle(self, name: str, index: int) -> Callable[..., Any]:
        head = bytes([index])

        def oracle(*arguments: Any, **named: Any) -> Any:
            arrays = []
            for value in (*arguments, *named.values()) if named else arguments:
                arrays.append(array := np.asarray(value, float))
                if array.ndim > wire.MOST_AXES or array.size > 1 << 20:
                    raise ValueError(f"{name} was given an array of shape {array.shape}")
            self._exchanging = True
            wire.send(self._writing, wire.ASK, head + wire.pack_arrays(arrays))
            kind, body = wire.receive(self._reading)
            self._exchanging = False
            if kind == wire.REFUSAL:
                raise ValueError(body.decode())
            values = wire.unpack_arrays(body)
            if len(values) == 1:
                return values[0] if values[0].ndim else values[0][()]
            return tuple(value if value.ndim else value[()] for value in values)

        oracle.__name__ = name
        return oracle

    @contextlib.contextmanager
    def _timer(self, seconds: float) -> Iterator[None]:
        """Counts processor time, so that a busy machine costs nothing."""
        if not hasattr(signal, "setitimer"):
            yield
            return

        outer = signal.setitimer(signal.ITIMER_PROF, max(seconds, 0.01), 0.02)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_PROF, *outer)

    def _expire(self, *_: Any) -> None:
        if not self._exchanging:
            raise OutOfTime

    def _describe(self, error: BaseException) -> dict[str, Any]:
        if isinstance(error, NameError):  # the true fault is that of the line that should bind it
            causes = (
                cause for bound, cause in self._modules.failures.values() if error.name in bound
            )
            error = next(causes, error)
        frames = [
            (f.f_code.co_filename, line) for f, line in traceback.walk_tb(error.__traceback__)
        ]
        own = [
            (int(file.removeprefix(STUDENT_FILE)), line) for file, line in frames if _is_own(file)
        ]
        try:
            message = str(error)[:300]
        except BaseException:
            message = ""
        kind = next(
            (kind for cause, kind in _KINDS.items() if isinstance(error, cause)), "exception"
        )
        cell, line = own[-1] if own else (None, None)
        return {
            "kind": kind,
            "type": type(error).__name__,
            "message": message,
            "cell": cell,
            "line": line,
        }


def _is_own(file: str) -> bool:
    return file.startswith(STUDENT_FILE) and file.removeprefix(STUDENT_FILE).isdecimal()
