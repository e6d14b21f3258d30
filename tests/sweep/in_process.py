"""The child's own code, run in the judge's process: the same marks without a fork or a pipe."""

import functools
import pickle

import numpy as np

from talweg.grader.sandbox import child, environment
from talweg.grader.session import Session


@functools.cache
def prepare_once():
    environment.prepare()
    # LAPACK's SVD can loop for ever on an infinite matrix, and here there is no child to kill.
    svd = np.linalg.svd
    np.linalg.svd = lambda a, *rest, **named: svd(np.asarray_chkfinite(a), *rest, **named)


class DirectSession(Session):
    """For our own samples only: nothing is confined, and nothing forbidden."""

    def __init__(self, job):
        super().__init__(None, job)
        prepare_once()
        self.restart()

    def __exit__(self, *_):
        pass

    def restart(self):
        job = self._job
        rules = {"forbidden": [], "allowed": [], "noted": [], "seconds": job.seconds}
        self._runner = child._Child(
            rules | {"call": job.call, "program": job.program.modules}, None, None
        )

    def call(self, problem, oracles, watch=(), seconds=1e9):
        def oracle_named(name, index):
            def oracle(*arguments, **named):
                arrays = [np.array(value, dtype=float) for value in (*arguments, *named.values())]
                values = [v.copy()[()] for v in oracles.answer(name, arrays, self._job.columns)]
                return values[0] if len(values) == 1 else tuple(values)

            return oracle

        self._runner._oracle = oracle_named
        order = pickle.loads(pickle.dumps(self._order(problem, watch, seconds)))
        return self._outcome(self._runner.obey(order), oracles)
