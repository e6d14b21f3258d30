import numpy as np

from ....reference import trichotomy
from ....reference.arguments import ScalarFunction
from ....reference.driver import Steps, method
from ....reference.trace import State
from ...authoring import Mistake, Task
from ._bracket_checks import bracket_checks
from ._brackets import (
    MAXIMISES,
    brackets_of,
    fresh_sections,
    ratio_used,
    seen_through_points,
    unimodal,
)


@method()
def drops_two_thirds(f: ScalarFunction, a: float, b: float) -> Steps:
    while True:
        yield State(np.array([a, b]), residual=b - a)
        c, d = a + (b - a) / 3, b - (b - a) / 3
        a, b = (a, c) if f(c) <= f(d) else (d, b)


@method()
def thirds_of_the_sum(f: ScalarFunction, a: float, b: float) -> Steps:
    while True:
        yield State(np.array([a, b]), residual=b - a)
        c, d = (a + b) / 3, 2 * (a + b) / 3
        a, b = (a, d) if f(c) <= f(d) else (c, b)


TASK = Task(
    model=trichotomy,
    problems=unimodal,
    checks=bracket_checks(brackets_of(trichotomy)),
    variants=seen_through_points(trichotomy),
    mistakes=(
        Mistake("other_sections", fresh_sections, given=lambda p: {"ratio": 0.75}, fit=ratio_used),
        MAXIMISES,
        Mistake("drops_two_thirds", drops_two_thirds),
        Mistake("thirds_of_the_sum", thirds_of_the_sum),
    ),
)
