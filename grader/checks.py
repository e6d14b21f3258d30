"""The checks that tasks are made of. Their weights are out of about ten."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ..reference import Order, convergence_order, kkt_residuals
from ..reference.arguments import Vector
from .cases import FLOOR, MARGIN, Case
from .departure import departure
from .runs import Run, lengths
from .task import Check, Fault, Problem

NEAR = 1e-3  # of the distance to travel: a run that stops too early has still found the solution
StepRule = Callable[[Problem, Vector, int], Fault | None]


def iterates(floor: float = FLOOR, complete: bool = False, weight: float = 6) -> Check:
    """The iterates are the model's, over the whole run.

    Raise `floor` where a step hides an inner solver. `complete` asks for every iterate, for a
    method that has no stopping rule to check.
    """

    def test(case: Case, run: Run) -> Fault | None:
        agreed, compared = case.agreement(run.iterates, floor)
        if agreed < compared:
            whole = case.agreement(case.reference.iterates, floor)[1]
            return departure(case, run, agreed, _credit(agreed - case.starts, whole))
        return _too_short(case, run, complete)

    return Check("iterates", test, weight, minor=False)


def steps_obey(rule: StepRule, down_to: float = 1e-5, weight: float = 6) -> Check:
    """For a free method: `rule(problem, iterates, k)` judges the step that leads to iterate k.

    Steps taken from within `down_to` of the solution are excused, as rounding decides them.
    """

    def test(case: Case, run: Run) -> Fault | None:
        if case.starts and lengths(run.iterates[:1] - case.path[:1])[0] > FLOOR * case.scale:
            return Fault("wrong_start")
        errors = case.errors(run.iterates)
        for k in range(1, len(errors)):
            if not np.isfinite(errors[k]):
                return Fault("step_not_finite", step=k)
            if errors[k - 1] > down_to * case.scale and (
                fault := rule(case.problem, run.iterates, k)
            ):
                credit = _credit(k - 1, max(len(errors) - 1, case.reference.steps))
                return Fault(fault.key, credit, **({"step": k} | fault.values))
        return None if errors[-1] <= NEAR * case.scale else _too_short(case, run, complete=False)

    return Check("iterates", test, weight, minor=False)


def _credit(right_steps: int, whole: int) -> float:
    """One right step already shows most of the formulas."""
    return 0.0 if right_steps <= 0 else (1 + min(1, right_steps / max(whole, 1))) / 2


def _too_short(case: Case, run: Run, complete: bool) -> Fault | None:
    seen, whole = len(run.iterates) - 1, len(case.reference.iterates) - 1
    if seen >= (whole if complete else max(1, min(whole - 1, case.starts + 2))):
        return None
    return Fault("too_few_steps" if seen else "no_step", seen / max(whole, 1), steps=seen)


def value(tolerance: float = 1e-9, weight: float = 10) -> Check:
    """The value returned is the model's, to a relative tolerance."""

    def test(case: Case, run: Run) -> Fault | None:
        if case.errors(run.iterates)[-1] <= tolerance * case.scale + MARGIN * case.drift[-1]:
            return None
        given, right = np.ravel(run.x), np.ravel(case.solution)
        if not np.isfinite(given).all():
            return Fault("value_not_finite")
        ratio = float(given @ right / (right @ right or 1))
        if np.allclose(given, ratio * right, rtol=1e-5, atol=0) and abs(ratio - 1) > 1e-3:
            return Fault("value_scaled", ratio=ratio)
        return Fault("value_off", error=float(f"{case.errors(run.iterates)[-1] / case.scale:.2g}"))

    return Check("value", test, weight, minor=False)


def measured_order(case: Case, run: Run) -> Order:
    if run.iterates.shape == case.reference.iterates.shape and np.allclose(
        run.iterates, case.reference.iterates, rtol=0, atol=1e-12 * case.scale
    ):
        return case.order
    return convergence_order(case.errors(run.iterates), floor=1e-13 * case.scale)


def order(slack: float = 1.25, implied: bool = True, weight: float = 1.5) -> Check:
    """The error falls as fast as the model's: to the same depth in `slack` times its steps.

    Right iterates have the right order, unless `implied` is false: then a free method must show it.
    """

    def test(case: Case, run: Run) -> Fault | None:
        own, model = (_envelope(case.errors(r.iterates)) for r in (run, case.reference))
        depth = max(own[-1], model[-1], 1e-12 * case.scale)
        deep_enough = depth <= max(np.sqrt(model[-1] * model[0]), 1e-6 * case.scale, model[-1])
        needed, allowed = np.argmax(own <= depth), slack * np.argmax(model <= depth) + 1
        if deep_enough and needed <= allowed and (_accelerates(own) or not _accelerates(model)):
            return None
        # Measured only if the fault is ever put into words.
        return Fault(
            "order_slow", measured=lambda: measured_order(case, run), expected=lambda: case.order
        )

    return Check("order", test, weight, minor=False, implied_by_iterates=implied)


def _envelope(errors: Vector) -> Vector:
    return np.maximum.accumulate(errors[::-1])[::-1]


def _accelerates(errors: Vector) -> bool:
    last = errors[-4:]
    return bool(np.any(last[1:] < 0.02 * last[:-1]))


def reached(case: Case, run: Run, near: float = NEAR) -> bool:
    error = case.errors(run.iterates[-1:])[0]
    if error <= max(near * case.scale, 3 * case.errors(case.reference.iterates)[-1]):
        return True
    # Under a loose tol, a legitimate test may stop well short of `near`.
    return bool(error <= min(case.stopping_errors[0], 0.1 * case.scale))


def solution(near: float = NEAR, weight: float = 1.5) -> Check:
    """The run ends at the solution."""

    def test(case: Case, run: Run) -> Fault | None:
        if reached(case, run, near):
            return None
        first, last = case.errors(run.iterates[[0, -1]])
        return Fault("diverges" if last > 10 * max(first, case.scale) else "ends_elsewhere")

    return Check("solution", test, weight, minor=False)


def kkt(tol: float = NEAR, weight: float = 1.5) -> Check:
    """The four KKT conditions hold at the end, with the student's multipliers if there are any.

    The problem has `grad`, and `g` with `jac_g` or `h` with `jac_h`, if need be under a leading _.
    """

    def test(case: Case, run: Run) -> Fault | None:
        if not np.isfinite(run.x).all() or case.errors(run.iterates[-1:])[0] > 1e6 * case.scale:
            return Fault("diverges")
        oracles: dict[str, Any] = {
            name: case.problem.get(name) or case.problem.get(f"_{name}")
            for name in ("g", "jac_g", "h", "jac_h")
        }
        if run.multipliers is not None:
            oracles["lam" if oracles["g"] else "mu"] = run.multipliers[-1]
        violated = kkt_residuals(case.problem.grad, run.x, **oracles, tol=tol).violated
        names = tuple(f"kkt_{name}" for name in violated)
        return Fault("kkt_violated", conditions=names) if names else None

    return Check("kkt", test, weight, minor=False)


def stopping(slack: int = 2, weight: float = 0.5) -> Check:
    """The run stops when some legitimate test of `tol` holds, and within `max_iter`.

    `slack` is how many steps short of `max_iter` still count as reaching it.
    """

    def test(case: Case, run: Run) -> Fault | None:
        cap, errors = case.problem.max_iter, case.errors(run.iterates)
        if "max_iter" in run.told and len(errors) - 1 > cap + max(case.starts, 1):
            return Fault("cap_ignored", steps=len(errors) - 1, max_iter=cap)
        if "tol" not in run.told:
            return None
        if errors[-1] <= NEAR * case.scale and _goes_on_undefined(run):
            return Fault("stops_late")
        largest, least = case.stopping_errors
        # A run that settles elsewhere, or overflows, has another fault than its stopping rule.
        moves = lengths(np.diff(run.iterates[-3:], axis=0))
        settled = (
            len(moves) > 1
            and _next_of(moves) <= 3 * case.problem.tol
            and errors[-1] > NEAR * case.scale
        )
        may_end = settled or _next_of(errors) <= largest or errors[-1] > 1e6 * case.scale
        if not may_end and run.steps < cap - slack:
            return Fault("stops_early")
        if errors[-1] <= least:
            repeats = np.median(np.diff(run.turns)) if len(errors) > 1 else 1
            arrival = run.turns[np.argmax(_envelope(errors) <= least)]
            if (run.steps - arrival) / repeats > 3 + 0.1 * case.reference.steps:
                return Fault("stops_late")
        return None

    return Check("stopping", test, weight, tries_cap=True)


def _goes_on_undefined(run: Run) -> bool:
    """Past the solution, 0/0 fills a history with what reads as padding: the oracles tell."""
    ends = (calls[-3:] for calls in run.calls.values() if len(calls) >= 3)
    return any(all(np.isnan(call.arguments[0]).any() for call in end) for end in ends)


def _next_of(sizes: Vector) -> float:
    """One step less is no fault, and a fast method gains many digits in it."""
    gain = sizes[-1] / sizes[-2] if len(sizes) > 1 and sizes[-1] < sizes[-2] else 1
    return float(sizes[-1] * gain**2)


def invariant(name: str, rule: StepRule, down_to: float = 1e-5, weight: float = 0.5) -> Check:
    """Something that theory promises at every step. Right iterates keep that promise."""
    return Check(name, steps_obey(rule, down_to).test, weight, implied_by_iterates=True)


def descent(weight: float = 0.5) -> Check:
    """The problem's `objective`, or else its `f`, never rises."""

    def rule(problem: Problem, x: Vector, k: int) -> Fault | None:
        f = problem.get("objective") or problem.f
        before, after = f(x[k - 1]), f(x[k])
        return None if after <= before + 1e-12 * (1 + abs(before)) else Fault("rises")

    return invariant("descent", rule, weight=weight)


def feasibility(strict: bool = False, weight: float = 0.5) -> Check:
    """Every iterate after the first satisfies the problem's `g` (or `_g`) ≤ 0."""

    def rule(problem: Problem, x: Vector, k: int) -> Fault | None:
        worst = np.max((problem.get("g") or problem.get("_g"))(x[k]))
        return None if worst < (0 if strict else 1e-7) else Fault("infeasible")

    return invariant("feasibility", rule, weight=weight)


def usual_checks(returns_value: bool) -> tuple[Check, ...]:
    return (value(),) if returns_value else (iterates(), order(), solution(), stopping())
