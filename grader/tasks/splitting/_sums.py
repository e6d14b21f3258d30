"""Sums f + g, scaled to suit the step, so that a teacher may fix any.

A problem's `_residual(x)` is a length, and vanishes at the solution alone.
"""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ....reference import problems
from ....reference.arguments import Vector
from ....reference.linalg import norm
from ...authoring import Problem, Setting
from ...runs import call_model, lengths
from ...task import Model

MAX_ITER = 300


def constant(setting: Setting, name: str, low: float, high: float) -> float:
    return float(setting.fixed.get(name, setting.uniform(low, high)))


def two_steps(setting: Setting) -> tuple[float, float]:
    """One on either side of 1."""
    return constant(setting, "step", 0.2, 0.4), constant(setting, "step", 1.5, 2.5)


def lasso(setting: Setting, usual_dimension: int, L: float) -> problems.Lasso:
    n = setting.dimension(usual_dimension)
    p = problems.lasso(n, setting.rng, support=n // 2 + 1 if n > 2 else 1)
    c = L / p.L
    return dataclasses.replace(
        p, A=np.sqrt(c) * p.A, y=np.sqrt(c) * p.y, weight=c * p.weight, m=c * p.m, L=L
    )


def bent(source: problems.Lasso | problems.Quadratic, c: float) -> dict[str, Any]:
    """The source plus c·Σ log cosh(x − x*): the same solution, but f is no longer quadratic."""

    def bend(x: Vector) -> float:
        return c * float(np.logaddexp(x - source.solution, source.solution - x).sum())

    return {
        "x0": source.x0,
        "solution": source.solution,
        "value": source.value + bend(source.solution),
        "m": source.m,
        "L": source.L + c,
        "f": lambda x: source.f(x) + bend(x),
        "objective": lambda x: source.objective(x) + bend(x),
        "grad": lambda x: source.grad(x) + c * np.tanh(x - source.solution),
    }


def prox_residual(source: Any) -> Callable[[Vector], float]:
    t = 1 / source.L
    return lambda x: norm(x - source.prox(x - t * source.grad(x), t))


def smooth_plus_l1(setting: Setting) -> list[Problem]:
    """A LASSO, and one whose f is not quadratic. The step is a little below 1/L."""
    short, long = two_steps(setting)
    plain = lasso(setting, 7, setting.uniform(0.8, 0.95) / short)
    base = lasso(setting, 5, setting.uniform(0.6, 0.75) / long)
    curved = Problem(**bent(base, 0.2 / long), prox=base.prox, weight=base.weight)
    return [
        Problem(source, step=step, max_iter=MAX_ITER, _residual=prox_residual(source))
        for source, step in ((plain, short), (curved, long))
    ]


def two_proxes(
    setting: Setting, models: Sequence[Model], extras: Sequence[Mapping[str, float]] = ({}, {})
) -> list[Problem]:
    """A LASSO whose ℓ¹ term is g, and one where it is f. No model's iterates rest on the way.

    `extras` are the other arguments of each problem.
    """

    def drawn(step: float, extra: Mapping[str, float], l1_is_g: bool) -> Problem:
        for _ in range(50):
            p = lasso(setting, 7 if l1_is_g else 5, setting.uniform(1.3, 1.8) / step)
            swapped = Problem(
                prox_f=p.prox_g,
                prox_g=p.prox_f,
                objective=p.objective,
                x0=p.x0,
                z0=p.z0,
                solution=p.solution,
            )
            problem = Problem(
                p if l1_is_g else swapped,
                step=step,
                max_iter=MAX_ITER,
                _residual=prox_residual(p),
                **extra,
            )
            if not any(_rests(model, Problem(problem, **setting.fixed)) for model in models):
                break
        return problem

    short, long = two_steps(setting)
    return [drawn(short, extras[0], l1_is_g=True), drawn(long, extras[1], l1_is_g=False)]


def _rests(model: Model, problem: Problem) -> bool:
    """A threshold can hold an iterate at 0 for a while, and a test of the step would stop there."""
    iterates = call_model(model, Problem(problem, max_iter=12)).iterates
    errors = lengths(iterates - problem.solution)
    return bool(np.any(lengths(np.diff(iterates, axis=0)) < 0.01 * errors[1:]))
