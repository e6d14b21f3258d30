from collections.abc import Callable, Sequence

from ....reference import douglas_rachford
from ....reference.arguments import Point, Prox, Vector
from ....reference.driver import Steps, method
from ....reference.linalg import norm
from ....reference.trace import State
from ...authoring import Case, Mistake, Problem, Run, Setting, Task, checks
from ...task import Model
from ._checks import with_theory
from ._mistakes import prox_unscaled
from ._sums import two_proxes

Move = Callable[[Model, Vector, Vector], Vector]


def draw(setting: Setting) -> list[Problem]:
    relaxations = setting.uniform(1.2, 1.45), setting.uniform(0.7, 0.85)
    return two_proxes(setting, [douglas_rachford], [{"relaxation": r} for r in relaxations])


def with_move(move: Move, reports_z: bool = False) -> Model:
    """`move` takes the prox of step·f, x and z, and gives the move of z before relaxation."""

    @method()
    def steps(prox_f: Prox, prox_g: Prox, z0: Point, step: float, relaxation: float) -> Steps:
        z, residual = z0, None
        while True:
            x = prox_g(z, step)
            yield State(z if reports_z else x, residual)
            change = relaxation * move(lambda v: prox_f(v, step), x, z)
            z, residual = z + change, norm(change)

    return steps


def ends_on_z(attempts: Sequence[tuple[Case, Run]]) -> bool:
    """The answer is not the minimiser, but its image by the prox of g is."""

    def is_z(case: Case, answer: Vector) -> bool:
        image = case.problem.prox_g(answer, case.problem.step)
        return norm(image - case.solution) <= checks.NEAR * norm(answer - case.solution)

    return all(is_z(case, run.x) for case, run in attempts)


TASK = Task(
    model=douglas_rachford,
    problems=draw,
    checks=with_theory(),
    mistakes=(
        Mistake(
            "returns_z",
            with_move(lambda prox, x, z: prox(2 * x - z) - x, reports_z=True),
            recognise=ends_on_z,
        ),
        Mistake("no_reflection", with_move(lambda prox, x, z: prox(x) - x)),
        Mistake("reflection_reversed", with_move(lambda prox, x, z: prox(2 * z - x) - x)),
        Mistake("subtracts_z", with_move(lambda prox, x, z: prox(2 * x - z) - z)),
        Mistake("move_reversed", with_move(lambda prox, x, z: x - prox(2 * x - z))),
        Mistake("relaxation_ignored", given=lambda _: {"relaxation": 1.0}),
        Mistake("relaxation_doubled", given=lambda p: {"relaxation": 2 * p.relaxation}),
        Mistake("proxes_swapped", given=lambda p: {"prox_f": p.prox_g, "prox_g": p.prox_f}),
        prox_unscaled("prox_f", "prox_g"),
    ),
)
