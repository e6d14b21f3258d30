import itertools
import math
from collections.abc import Sequence

from ....reference import wolfe_step
from ....reference.arguments import Field, Objective, Vector
from ...authoring import Case, Check, Fault, Mistake, Problem, Run, Setting, Task
from ...task import Model
from ._lines import line, where_share_is

Attempts = Sequence[tuple[Case, Run]]
LONG, SHORT = "step_too_long", "step_too_short"
TIE = 1e-9  # of the slope at x: a step on the very edge of a condition meets it
NARROW = 1.65  # the longest right step over the shortest, whatever constants the teacher fixes


def draw(setting: Setting) -> list[Problem]:
    """The right steps lie under 1, over 1, around 1, and twice between two powers of 2."""

    def search(
        usual: int, power: float, longest: float, c1: float, c2: float, is_narrow: bool = False
    ) -> Problem:
        c1 = setting.fixed.get("c1", min(c1, 0.8 * setting.fixed.get("c2", 1)))
        c2 = setting.fixed.get("c2", max(c2, c1 + 0.1 * (1 - c1)) * setting.uniform(0.98, 1.02))
        while is_narrow and where_share_is(c1, power) > NARROW * (1 - c2) ** (1 / (power - 1)):
            power += 1
        minimiser = longest * setting.uniform(0.98, 1.02) / where_share_is(c1, power)
        return line(setting, usual, power, minimiser, size=longest**-2, c1=c1, c2=c2)

    return [
        search(3, 2, longest=0.11, c1=0.2, c2=0.7),
        search(2, 3, longest=9, c1=0.1, c2=0.6),
        search(4, 2, longest=1.4, c1=0.01, c2=0.9),
        search(3, 6, longest=1.85, c1=0.3, c2=0.45, is_narrow=True),
        search(2, 6, longest=0.45, c1=0.35, c2=0.5, is_narrow=True),
        search(3, 2, longest=0.23, c1=0.25, c2=0.8),
        search(4, 3, longest=0.85, c1=0.2, c2=0.4),
        search(2, 2, longest=3.5, c1=0.15, c2=0.3),
    ]


def flaw(f: Objective, grad: Field, x: Vector, d: Vector, c1: float, c2: float, t: float) -> str:
    """On a convex function at most one of the two conditions fails."""
    slope = grad(x) @ d
    if not f(x + t * d) <= f(x) + (c1 * t - TIE) * slope:
        return LONG
    return "" if grad(x + t * d) @ d >= (c2 + TIE) * slope else SHORT


def flaw_on(p: Problem, t: float) -> str:
    return flaw(p.f, p.grad, p.x, p.d, p.c1, p.c2, t)


def both_conditions(case: Case, run: Run) -> Fault | None:
    if not 0 < run.x < math.inf:
        return Fault("step_not_positive")
    key = flaw_on(case.problem, run.x)
    return Fault(key) if key else None


def rescaling(if_long: float, if_short: float) -> Model:
    """A search without a bracket. A factor of 1 accepts the step."""

    def step(f: Objective, grad: Field, x: Vector, d: Vector, c1: float, c2: float) -> float:
        t, factors = 1.0, {LONG: if_long, SHORT: if_short, "": 1}
        for _ in range(12):
            if (factor := factors[flaw(f, grad, x, d, c1, c2, t)]) == 1:
                break
            t *= factor
        return t

    return step


def trials(case: Case, run: Run) -> list[float]:
    """The first steps at which f was evaluated, without x itself and immediate repeats."""
    x, d = case.problem.x, case.problem.d
    points = (call.arguments[0] for call in run.calls.get("f", ())[:60])
    steps = (float(f"{(y - x) @ d / (d @ d):.6g}") for y in points)
    return [t for t, _ in itertools.groupby(filter(None, steps))]


def reactions(attempts: Attempts, to: str) -> set[bool]:
    """Whether the second trial is longer than the first, wherever the first has this flaw."""
    searches = ((case.problem, trials(case, run)) for case, run in attempts)
    return {t[1] > t[0] for p, t in searches if len(t) > 1 and flaw_on(p, t[0]) == to}


def cycles(attempts: Attempts) -> bool:
    searches = (trials(*attempt) for attempt in attempts)
    return any(
        len(t) > 8 and t[-1] == t[-3] == t[-5] and abs(t[-1] / t[-2] - 1) > 0.2 for t in searches
    )


def accepts(key: str) -> Model:
    """Recognises a search that never reacts to this flaw, and has no other."""

    def recognise(attempts: Attempts) -> bool:
        flaws = {flaw_on(case.problem, run.x) for case, run in attempts if run.x > 0}
        return flaws == {"", key} and not reactions(attempts, key)

    return recognise


TASK = Task(
    model=wolfe_step,
    problems=draw,
    returns_value=True,
    checks=(Check("value", both_conditions, weight=10, minor=False),),
    mistakes=(
        Mistake("both_must_fail", rescaling(1, 1)),
        Mistake(
            "branches_swapped", rescaling(2, 0.5), recognise=lambda a: reactions(a, LONG) == {True}
        ),
        Mistake(
            "only_shrinks", rescaling(0.5, 0.5), recognise=lambda a: reactions(a, SHORT) == {False}
        ),
        Mistake("no_bracket", rescaling(0.5, 2), recognise=cycles),
        Mistake("armijo_only", rescaling(0.5, 1), recognise=accepts(SHORT)),
        Mistake("curvature_only", rescaling(1, 2), recognise=accepts(LONG)),
    ),
)
