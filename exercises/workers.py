"""`map` over several cores, in fresh interpreters.

Unlike those of `multiprocessing`, they do not run the caller's script again, may be started from
a daemon, and end when their parent does, however it dies.
"""

import contextlib
import gc
import os
import pickle
import queue
import signal
import subprocess
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

AHEAD = 8  # results that each worker may have waiting: enough to stay busy, and little memory
_SETTINGS = {
    # The cores are already shared out, so the libraries' own threads would only contend.
    "OPENBLAS_NUM_THREADS": "1",
    "RAYON_NUM_THREADS": "1",
    "SYMPY_CACHE_SIZE": "5000",  # small whole numbers bring the same expressions back
}


def workers_for(count: int, worth_one: int) -> int:
    """How many to start for `count` items, when it takes `worth_one` to repay a start."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(cores or 1, count // worth_one) if count >= 2 * worth_one else 0


def spread(
    function: Callable[[Item], Result], items: Iterable[Item], workers: int
) -> Iterator[Result]:
    """`function` of each item, in order. With no worker, it all happens in this process.

    So does an item on which a worker fails, which raises the error with its true traceback.
    """
    if not workers:
        yield from map(function, items)
        return
    idle: queue.SimpleQueue[_Worker] = queue.SimpleQueue()
    waiting: deque[tuple[Item, Future[list[Result]]]] = deque()

    def delegate(item: Item) -> list[Result]:
        worker = idle.get()
        try:
            return worker.call(function, item)
        finally:
            idle.put(worker)

    def oldest() -> Result:
        item, future = waiting.popleft()
        return results[0] if (results := future.result()) else function(item)

    with ThreadPoolExecutor(workers) as threads, contextlib.ExitStack() as started:
        for _ in range(workers):
            idle.put(started.enter_context(contextlib.closing(_Worker())))
        for item in items:
            waiting.append((item, threads.submit(delegate, item)))
            if len(waiting) > AHEAD * workers:
                yield oldest()
        while waiting:
            yield oldest()


class _Worker:
    def __init__(self) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _SETTINGS | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))},
            # Ctrl-C is for the parent, which then ends its workers.
            start_new_session=True,
        )

    def call(self, function: Callable[[Item], Result], item: Item) -> list[Result]:
        """The one result, or none if the function raised or the worker is gone."""
        requests, replies = self._process.stdin, self._process.stdout
        assert requests and replies
        request = pickle.dumps((function, item))
        try:
            requests.write(request)
            requests.flush()
            results: list[Result] = pickle.load(replies)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            return []
        return results

    def close(self) -> None:
        self._process.kill()
        with contextlib.suppress(OSError), self._process:
            pass  # leaving the block closes the pipes and reaps the process


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Windows has no sessions
    gc.set_threshold(20_000)  # each full collection walks all of SymPy
    with os.fdopen(os.dup(1), "wb") as replies:
        os.dup2(2, 1)  # a teacher's `print` must not land among the replies
        while True:
            function, item = pickle.load(sys.stdin.buffer)
            results: list[Any] = []
            with contextlib.suppress(Exception):
                results.append(function(item))
            sys.stdout.flush()
            replies.write(pickle.dumps(results))
            replies.flush()


if __name__ == "__main__":
    with contextlib.suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        _serve()
