from ....reference import uzawa
from ...authoring import Problem, Setting, Task
from . import _dual_ascent as dual
from ._programmes import dual_curvature, inequalities, suited_to


def draw(setting: Setting) -> list[Problem]:
    """Active and inactive constraints, fewer and more of them than variables."""

    def programme(n: int, rows: int) -> Problem:
        p = suited_to(inequalities(setting, n, rows), setting.fixed.get("step"))
        lam0 = setting.rng.uniform(0.2, 1, len(p.d))
        step = setting.uniform(0.8, 1.2) / dual_curvature(p)
        return Problem(p, lam0=lam0, step=step, max_iter=400)

    return [programme(5, 3), programme(3, 4)]


TASK = Task(
    model=uzawa,
    problems=draw,
    checks=dual.CHECKS,
    mistakes=dual.mistakes_on_a_quadratic("lam0", dual.projected, dual.WRONG_UPDATES),
)
