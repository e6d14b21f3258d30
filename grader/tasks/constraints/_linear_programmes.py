"""Linear programmes with one solution and one set of multipliers."""

import numpy as np

from ....reference import simplex
from ....reference.arguments import Matrix, Vector
from ....reference.linear_programming import pivots
from ...authoring import Problem, Setting


def draw(setting: Setting) -> list[Problem]:
    """The origin is a vertex, then twice is not, then is a degenerate one."""
    drawn = [
        _bounded(setting, 5, 6, violated=0),
        _bounded(setting, 3, 5, violated=2),
        _bounded(setting, 4, 7, violated=3),
    ]
    return drawn + [_cycling(setting)] * (setting.dimension(4) == 4)


def _bounded(setting: Setting, usual: int, rows: int, violated: int) -> Problem:
    """Drawn again, within reason, until phase two has some way to go, down or up."""
    n, rng = setting.dimension(usual), setting.rng
    rows += rows == n
    for _ in range(60):
        C = rng.uniform(-0.5, 1.5, (rows, n))
        C[0] = rng.uniform(0.3, 1, n)
        C[rows - violated :] = -np.abs(C[rows - violated :])
        if violated:  # only the last variable can mend the last row
            C[-1] = np.append(-0.2 / n * C[-1, :-1], -rng.uniform(1, 1.5))
        inside = rng.uniform(0.5, 1.5, n)
        d = np.maximum(C @ inside, 0) + rng.uniform(0.5, 2, rows)
        d[rows - violated :] = rng.uniform(0.5, 0.8, violated) * (C[rows - violated :] @ inside)
        # Positive costs make the origin look optimal to a method without phase one.
        c = rng.uniform(0.3, 2, n) if violated else rng.uniform(0.3, 2, n) * np.resize([-1, 1], n)
        least, signs = (1, [1]) if violated else (min(n - 1, 3), [1, -1])
        if _pivots_after_full_phase_one(c, C, d) >= least and all(
            simplex(sign * c, C, d).steps >= least for sign in signs
        ):
            break
    return _problem(c, C, d / 4)


def _pivots_after_full_phase_one(c: Vector, C: Matrix, d: Vector) -> int:
    """Some textbooks give every row an artificial variable, and run phase one whatever d is."""
    m, n = C.shape
    M = np.hstack([C, np.eye(m), np.diag(np.sign(d))])
    cost = np.append(np.zeros(n + m), np.ones(m))
    *_, end = pivots(cost, M, d, list(range(n + m, n + 2 * m)))
    basis = [j - m if j >= n + m else j for j in end.basis]
    return len(list(pivots(np.append(c, np.zeros(m)), M[:, : n + m], d, basis))) - 1


def _cycling(setting: Setting) -> Problem:
    """Chvátal's example, on which the most negative reduced cost cycles."""
    C = np.array([[0.5, -5.5, -2.5, 9], [0.5, -1.5, -0.5, 1], [1, 0, 0, 0]])
    c = np.array([-10, 57, 9, 24]) * setting.uniform(0.1, 0.2)
    return Problem(_problem(c, C, np.array([0, 0, setting.uniform(1.2, 1.8)])), _degenerate=True)


def _problem(c: Vector, C: Matrix, d: Vector) -> Problem:
    rows = np.vstack([C, -np.eye(len(c))])
    bounds = np.append(d, np.zeros(len(c)))
    return Problem(c=c, C=C, d=d, n=len(c), max_iter=100, _rows=rows, _bounds=bounds)
