"""Moves and cooling are the student's, and whether the deepest well is found is left to chance.

So each problem makes one part of the method all but certain: a rise far below the temperature is
accepted, a rise far above it is refused, and a walk that cools keeps closer to a minimum.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ....reference import simulated_annealing
from ....reference.arguments import Matrix, Objective, Vector
from ....reference.linalg import norm
from ....reference.problems.draws import generic_point
from ....reference.random_search import metropolis_accepts
from ...authoring import Case, Check, Fault, Mistake, Problem, Run, Setting, Task
from ...runs import lengths
from ._trials import trials

Attempts = Sequence[tuple[Case, Run]]

FEWEST_TRIALS = 20
IMPOSSIBLE_RISE = 25  # in units of the first temperature
WARM_DEVIATION = 2.0  # of each coordinate in the warm bowl, at the first temperature
LONG_WALK = 1000
STILL_WARM = 0.65  # of the first temperature


def draw(setting: Setting) -> list[Problem]:
    rng, n = setting.rng, setting.dimension(6)
    T = float(setting.fixed.get("temperature", setting.uniform(3, 5)))
    # A second temperature, below 1, shows a rise compared with anything but T.
    mild = float(setting.fixed.get("temperature", T / 25))
    x0, away = generic_point(n, rng), generic_point(n, rng)
    away /= -np.sign(away[0]) * norm(away)  # moves that only add cannot follow it

    def narrow_well(x: Vector) -> float:
        """The start is a local minimum, and the points that are lower lie 20 away."""
        return T / 2000 * min(1e4 * norm(x - x0), norm(x - x0 - 100 * away) - 80)

    def steep_cone(x: Vector) -> float:
        return 15 * T * norm(x - x0 - 40 * away)

    def warm_bowl(x: Vector) -> float:
        return mild / 2 * (norm(x - x0 - away) / WARM_DEVIATION) ** 2

    def problem(kind: str, f: Objective, temperature: float, max_iter: int) -> Problem:
        names = {"f": f, "x0": x0, "temperature": temperature, "rng": int(rng.integers(2**32))}
        hidden = {"open_ended": True, "_kind": kind, "_bottom": x0 + away}
        return Problem(tol=1e-8, max_iter=max_iter, **names, **hidden)

    return [
        problem("well", narrow_well, T, 400),
        problem("cone", steep_cone, T, 400),
        problem("bowl", warm_bowl, mild, 2000),
    ]


def wanders(problem: Problem, points: Matrix) -> bool:
    """Some trials in a row all lie further from the start than a few moves could explain."""
    distances = sliding_window_view(lengths(points[1:] - problem.x0), 10).min(axis=1)
    moves = sliding_window_view(lengths(np.diff(points, axis=0)), 10).mean(axis=1)
    return bool((distances > 2.5 * moves).any())


def is_on_a_line(problem: Problem, points: Matrix) -> bool:
    return bool(problem.n > 1 and np.linalg.matrix_rank(points - problem.x0, tol=1e-9) == 1)


def obeys_metropolis(case: Case, run: Run) -> Fault | None:
    problem, kind = case.problem, case.problem.get("_kind")
    points, values = trials(problem, run)
    if len(points) < FEWEST_TRIALS:
        return Fault("no_walk")
    if is_on_a_line(problem, points):
        return Fault("on_a_line")
    if kind == "well" and not wanders(problem, points):
        return Fault("stays_in_well")
    if kind == "cone":
        if (points >= problem.x0).all():
            return Fault("one_sided_moves")
        heights = np.array([problem.f(x) for x in run.iterates])
        if not max(np.median(values[-FEWEST_TRIALS:]), heights[-1]) < heights[0]:
            return Fault("does_not_descend")
        climb = np.max(heights - np.minimum.accumulate(heights))
        if climb > (IMPOSSIBLE_RISE + problem.n) * problem.temperature:
            return Fault("accepts_large_rise")
    return None


def cools(case: Case, run: Run) -> Fault | None:
    """At temperature T, the mean of ‖x − bottom‖² in the bowl is proportional to T.

    The scalar product of two successive trials has that same mean, whatever the width of a move.
    """
    problem = case.problem
    points, _ = trials(problem, run)
    if len(points) < FEWEST_TRIALS:
        return Fault("no_walk")
    if problem.get("_kind") != "bowl" or len(points) < LONG_WALK:
        return None
    late = (points[len(points) // 2 :] - problem.get("_bottom")) / WARM_DEVIATION
    return None if np.mean(late[1:] * late[:-1]) < STILL_WARM else Fault("still_warm")


def stops_in_time(case: Case, run: Run) -> Fault | None:
    """Only max_iter is tried: tol may bear on T, on the moves or on f, and the cooling is free."""
    cap, steps = case.problem.max_iter, min(run.steps, len(trials(case.problem, run)[0]))
    if "max_iter" in run.told and steps > cap + 1:
        return Fault("cap_ignored", steps=steps, max_iter=cap)
    return None


def fault_keys(attempts: Attempts) -> set[str]:
    faults = (test(*pair) for test in (obeys_metropolis, cools) for pair in attempts)
    return {fault.key for fault in faults if fault}


def attempt(kind: str, attempts: Attempts) -> tuple[Case, Run]:
    return {case.problem.get("_kind"): (case, run) for case, run in attempts}[kind]


def on(kind: str, attempts: Attempts) -> tuple[Problem, Matrix, Vector]:
    case, run = attempt(kind, attempts)
    return case.problem, *trials(case.problem, run)


def stays_at_start(attempts: Attempts) -> bool:
    return not any(wanders(*on(kind, attempts)[:2]) for kind in ("well", "cone"))


def is_greedy(attempts: Attempts) -> bool:
    return fault_keys(attempts) == {"stays_in_well"} and not stays_at_start(attempts)


def is_free_walk(attempts: Attempts) -> bool:
    """In the bowl, a walk that refuses nothing goes far higher than any temperature explains."""
    problem, _, values = on("bowl", attempts)
    return bool(2 * np.sum(values > 4 * problem.n * problem.temperature) > len(values))


def draws_one_number(attempts: Attempts) -> bool:
    problem, points, _ = on("cone", attempts)
    return "on_a_line" in fault_keys(attempts) and np.allclose(np.diff(points - problem.x0), 0)


def is_one_sided(attempts: Attempts) -> bool:
    return "one_sided_moves" in fault_keys(attempts)


def keeps_first_value(attempts: Attempts) -> bool:
    """The walk climbs freely, but never far above its start."""
    case, run = attempt("cone", attempts)
    p = case.problem
    ceiling = p.f(p.x0) + IMPOSSIBLE_RISE * p.temperature
    return "accepts_large_rise" in fault_keys(attempts) and max(map(p.f, run.iterates)) < ceiling


def never_cools(attempts: Attempts) -> bool:
    return fault_keys(attempts) == {"still_warm"}


def mistaken(
    f: Objective,
    x0: Vector,
    temperature: float,
    rng: np.random.Generator,
    max_iter: int,
    *,
    slip: str,
) -> list[Vector]:
    walk, fx = [x0], f(x0)
    temperature = {"never_climbs": 0.0, "always_accepts": np.inf}.get(slip, temperature)
    steps = max_iter if slip == "never_cools" else 400
    for move in rng.standard_normal((steps, 1 if slip == "scalar_move" else x0.size)):
        here = x0 if slip == "moves_from_start" else walk[-1]
        trial = here + (np.abs(move) if slip == "one_sided_moves" else move)
        if metropolis_accepts((f_trial := f(trial)) - fx, temperature, rng):
            walk.append(trial)
            fx = fx if slip == "stale_value" else f_trial
    return walk


TASK = Task(
    model=simulated_annealing,
    problems=draw,
    checks=(
        Check("iterates", obeys_metropolis, weight=7, minor=False),
        Check("cooling", cools, weight=2.5),
        Check("stopping", stops_in_time, weight=0.5),
    ),
    mistakes=tuple(
        Mistake(slip, partial(mistaken, slip=slip), recognise=recognise)
        for slip, recognise in (
            ("scalar_move", draws_one_number),
            ("one_sided_moves", is_one_sided),
            ("always_accepts", is_free_walk),
            ("stale_value", keeps_first_value),
            ("moves_from_start", stays_at_start),
            ("never_climbs", is_greedy),
            ("never_cools", never_cools),
        )
    ),
    seconds=20,
)
