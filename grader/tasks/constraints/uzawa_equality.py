import numpy as np

from ....reference import uzawa_equality
from ....reference.problems.draws import generic_point
from ...authoring import Problem, Setting, Task
from . import _dual_ascent as dual
from ._programmes import dual_curvature, equalities, suited_to


def draw(setting: Setting) -> list[Problem]:
    def programme(n: int, rows: int) -> Problem:
        p = suited_to(equalities(setting, n, rows), setting.fixed.get("step"))
        mu0 = p.multipliers + generic_point(len(p.d), setting.rng)
        return Problem(p, mu0=mu0, step=setting.uniform(0.7, 0.9) / dual_curvature(p))

    return [programme(5, 3), programme(3, 2)]


TASK = Task(
    model=uzawa_equality,
    problems=draw,
    checks=dual.CHECKS,
    mistakes=dual.mistakes_on_a_quadratic(
        "mu0", np.add, {"projected": dual.projected, "dual_descent": np.subtract}
    ),
)
