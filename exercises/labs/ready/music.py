"""Sources located from sensor recordings, by projection on the signal subspace."""

from typing import Any

import numpy as np

from ....grader.authoring import Mistake, Problem, Setting, Task, checks
from ....reference.arguments import Matrix, Vector
from ..shelf import ReadyLab


def recordings(setting: Setting) -> list[Problem]:
    return [Problem(Y=setting.rng.normal(0.5, 1, shape)) for shape in ((3, 8), (5, 12), (4, 9))]


def subspaces(setting: Setting) -> list[Problem]:
    def problem(m: int, rank: int) -> Problem:
        Y, basis = setting.rng.standard_normal((2, m, m))
        a = Y[0] / np.linalg.norm(Y[0])
        return Problem(C=covariance(Y), u=a, a=a, U=np.linalg.qr(basis)[0][:, :rank])

    return [problem(4, 2), problem(6, 1), problem(8, 3)]


def layouts(setting: Setting) -> list[Problem]:
    rng = setting.rng
    return [Problem(p=rng.uniform(-1, 1, 2), sensors=rng.normal(0, 2, (m, 2))) for m in (4, 6, 9)]


def covariance(Y: Matrix) -> Any:
    return np.mean([np.outer(y, y) for y in Y.T], axis=0)


def deflate(C: Matrix, u: Vector) -> Any:
    v = C @ u - (u @ C @ u) / 2 * u
    return C - np.outer(u, v) - np.outer(v, u)


def signature(p: Vector, sensors: Matrix, *, decay: int = 1, norm: int = 2) -> Any:
    gains = np.hypot(*(sensors - p).T) ** -decay
    return gains / np.linalg.norm(gains, norm)


def cost(a: Vector, U: Matrix) -> Any:
    return np.sum((a - U @ U.T @ a) ** 2)


LAB = ReadyLab(
    points={
        "music_covariance": 2,
        "power_iteration": 4,
        "music_deflate": 3,
        "music_signature": 2,
        "music_cost": 3,
        "nelder_mead": 6,
    },
    models={
        "music_covariance": Task(
            model=covariance,
            problems=recordings,
            returns_value=True,
            mistakes=(
                Mistake("sum_for_mean", lambda Y: Y @ Y.T),
                Mistake("divided_by_sensors", lambda Y: Y @ Y.T / len(Y)),
                Mistake("centred", lambda Y: np.cov(Y)),
            ),
        ),
        "music_deflate": Task(
            model=deflate,
            problems=subspaces,
            returns_value=True,
            mistakes=(
                Mistake("one_side", lambda C, u: C - np.outer(u, u) @ C),
                Mistake("eigenvector_assumed", lambda C, u: C - (u @ C @ u) * np.outer(u, u)),
                Mistake(
                    "inner_product", lambda C, u: (np.eye(len(u)) - 1) @ C @ (np.eye(len(u)) - 1)
                ),
            ),
        ),
        "music_signature": Task(
            model=signature,
            problems=layouts,
            checks=(checks.value(1e-5),),  # a small number may guard the divisions
            returns_value=True,
            mistakes=(
                Mistake("not_normalised", lambda p, sensors: 1 / np.hypot(*(sensors - p).T)),
                Mistake("squared_distance", lambda p, sensors: signature(p, sensors, decay=2)),
                Mistake("unit_sum", lambda p, sensors: signature(p, sensors, norm=1)),
            ),
        ),
        "music_cost": Task(
            model=cost,
            problems=subspaces,
            returns_value=True,
            mistakes=(
                Mistake("not_squared", lambda a, U: np.sqrt(cost(a, U))),
                Mistake("projection_length", lambda a, U: 1 - cost(a, U)),
            ),
        ),
    },
)
