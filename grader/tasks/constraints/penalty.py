from collections.abc import Sequence

import numpy as np

from ....reference import penalty
from ....reference.linalg import norm
from ....reference.penalties import augmented_term, exterior_term
from ...authoring import INNER_SOLVERS, Case, Mistake, Problem, Run, Setting, Task
from . import _penalised as penalised
from ._inner_solves import ACCURACY, roughly

on_both_sides = penalised.with_term(lambda e, g: augmented_term(0 * g, e / 2, g))


def draw(setting: Setting) -> list[Problem]:
    """The first starts by the boundary, under a stiff penalty: a step blind to it overshoots."""
    near, far = penalised.draw(setting)
    x0 = near.solution + 0.1 * (near.x0 - near.solution)
    return [
        Problem(near, x0=x0, epsilons=near.epsilons[2:]),
        Problem(far, epsilons=np.geomspace(far.epsilons[0], far.epsilons[-1], 5)),
    ]


def penalises_both_sides(attempts: Sequence[tuple[Case, Run]]) -> bool:
    """Σ gᵢ² is not convex, so solvers end at different points: look at what holds at them."""

    def shows(case: Case, run: Run) -> bool:
        p, x = case.problem, run.iterates[1]
        if norm(x - case.path[1]) <= ACCURACY:
            return False
        slope = p.grad(x) + 2 / p.epsilons[0] * p.g(x) @ p.jac_g(x)
        return norm(slope) < 1e-2 or penalised.estimated_by(lambda e, g: 2 * g / e, case, run)

    return all(shows(*attempt) for attempt in attempts)


TASK = Task(
    model=penalty,
    problems=draw,
    checks=penalised.usual_checks(exterior_term),
    mistakes=(
        Mistake("no_positive_part", on_both_sides, recognise=penalises_both_sides),
        roughly("half_the_penalty", penalised.with_term(lambda e, g: exterior_term(2 * e, g))),
        *penalised.wrong_epsilons(exterior_term),
        penalised.wrong_estimate(
            "multipliers_halved", exterior_term, lambda e, g: np.maximum(g, 0) / e
        ),
    ),
    may_use=INNER_SOLVERS,
    seconds=penalised.SECONDS,
)
