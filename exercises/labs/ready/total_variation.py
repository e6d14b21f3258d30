"""Image denoising by Douglas-Rachford, ADMM and Chambolle-Pock."""

from typing import Any

import numpy as np

from ....grader.authoring import Mistake, Problem, Setting, Task, checks
from ....reference.arguments import Matrix, Vector
from ..shelf import ReadyLab

# Many guard the division with a small number added to the length.
GUARDED = (checks.value(1e-5),)


def images(setting: Setting) -> list[Problem]:
    return [Problem(image=setting.rng.random(shape)) for shape in ((4, 4), (3, 5), (6, 4))]


def fields(setting: Setting) -> list[Problem]:
    """Pairs on both sides of the threshold. The last field also has a null pair."""

    def problem(pixels: int, shortest: float) -> Problem:
        t, angles = setting.uniform(0.3, 0.8), setting.rng.uniform(0, 2 * np.pi, pixels)
        lengths = t * setting.rng.permutation(np.linspace(shortest, 2.7, pixels))
        field = (lengths * [np.cos(angles), np.sin(angles)]).ravel()
        return Problem(p=field, t=t, q=field, radius=t)

    return [problem(5, 0.3), problem(8, 0.2), problem(7, 0.0)]


def differences(image: Matrix) -> Any:
    down = np.diff(image, axis=0, append=image[-1:])
    return np.ravel([down, np.diff(image, axis=1, append=image[:, -1:])])


def periodic_differences(image: Matrix) -> Any:
    return np.ravel([np.roll(image, -1, axis) - image for axis in (0, 1)])


def pair_lengths(p: Vector) -> Any:
    return np.tile(np.hypot(*p.reshape(2, -1)), 2)


def project_discs(q: Vector, radius: float) -> Any:
    return radius * q / np.maximum(pair_lengths(q), radius)


def shrink(p: Vector, t: float) -> Any:
    return p - project_discs(p, t)


def shrink_dividing_by_zero(p: Vector, t: float) -> Any:
    return p / pair_lengths(p) * np.maximum(pair_lengths(p) - t, 0)


LAB = ReadyLab(
    points={
        "tv_differences": 3,
        "tv_shrink": 3,
        "douglas_rachford": 4,
        "admm": 4,
        "tv_project_discs": 2,
        "chambolle_pock": 4,
    },
    models={
        "tv_differences": Task(
            model=differences,
            problems=images,
            returns_value=True,
            mistakes=(
                Mistake("periodic", periodic_differences),
                Mistake("halves_swapped", lambda image: np.roll(differences(image), image.size)),
                Mistake("sign", lambda image: -differences(image)),
            ),
        ),
        "tv_shrink": Task(
            model=shrink,
            problems=fields,
            checks=GUARDED,
            returns_value=True,
            mistakes=(
                Mistake("entry_by_entry", lambda p, t: p - np.clip(p, -t, t)),
                Mistake("whole_vector", lambda p, t: p * max(0, 1 - t / np.linalg.norm(p))),
                Mistake("null_pair", shrink_dividing_by_zero),
            ),
        ),
        "tv_project_discs": Task(
            model=project_discs,
            problems=fields,
            checks=GUARDED,
            returns_value=True,
            mistakes=(
                Mistake("squares", lambda q, radius: np.clip(q, -radius, radius)),
                Mistake("unit_discs", given=lambda p: {"radius": 1.0}),
                Mistake("radius_lost", lambda q, radius: project_discs(q, radius) / radius),
            ),
        ),
    },
)
