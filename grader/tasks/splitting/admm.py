from collections.abc import Callable

import numpy as np

from ....reference import admm
from ....reference.arguments import Point, Prox, Vector
from ....reference.driver import Steps, method
from ....reference.linalg import norm
from ....reference.trace import State
from ...authoring import Mistake, Task
from ...task import Model
from ._checks import with_theory
from ._mistakes import prox_unscaled, with_parameter
from ._sums import two_proxes


def altered(
    dual: Callable[[Vector, Vector, float], Vector] = lambda u, gap, step: u + gap, change: str = ""
) -> Model:
    """`dual` takes u, x − z and the step; `change` is the id of a variant or of a mistake."""

    @method()
    def steps(prox_f: Prox, prox_g: Prox, z0: Point, step: float) -> Steps:
        z, u = z0, np.zeros_like(z0)
        yield State(z)
        while True:
            x = prox_f(z - u, step)
            z, z_before = prox_g(x - u if change == "same_sign" else x + u, step), z
            u = dual(u, x - (z_before if change == "stale_z" else z), step)
            yield State(x if change == "reports_x" else z, max(norm(z - z_before), norm(x - z)))

    return steps


@method()
def half_steps(prox_f: Prox, prox_g: Prox, z0: Point, step: float) -> Steps:
    """x and z in turn. Were they to meet early, a test of ‖x − z‖ alone would stop there."""
    z, u = z0, np.zeros_like(z0)
    while True:
        yield State(z)
        x = prox_f(z - u, step)
        yield State(x)
        z = prox_g(x + u, step)
        u = u + x - z


REPORTS_X = altered(change="reports_x")

TASK = Task(
    model=admm,
    problems=lambda setting: two_proxes(setting, [admm, REPORTS_X, half_steps]),
    checks=with_theory(),
    variants={"reports_x": REPORTS_X},
    mistakes=(
        Mistake("dual_reversed", altered(lambda u, gap, step: u - gap)),
        Mistake("dual_frozen", altered(lambda u, gap, step: u)),
        Mistake("dual_not_summed", altered(lambda u, gap, step: gap)),
        Mistake("dual_times_step", altered(lambda u, gap, step: u + step * gap)),
        Mistake("dual_over_step", altered(lambda u, gap, step: u + gap / step)),
        Mistake("same_sign", altered(change="same_sign")),
        Mistake("stale_z", altered(change="stale_z")),
        Mistake("step_inverted", given=with_parameter(lambda t: 1 / t, "prox_f", "prox_g")),
        Mistake("proxes_swapped", given=lambda p: {"prox_f": p.prox_g, "prox_g": p.prox_f}),
        prox_unscaled("prox_f", "prox_g"),
    ),
)
