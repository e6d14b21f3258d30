"""A difference formula: its weights, truncation against rounding, and its bias in a descent."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import sympy as sp

from ...authoring import Draw, Family, Question, agree, column, holds, need, numeric, same_function
from .._scalar import X, analytic, derivative, polynomial, taylor

H, EPSILON, M = sp.symbols("h varepsilon M", positive=True)


@dataclass(frozen=True)
class Formula:
    """Σ weight·f(x + node·h)/h = f′ + constant·h^order·f^(order + 1) + …"""

    nodes: tuple[sp.Integer, ...]
    weights: sp.Matrix
    powers: tuple[tuple[sp.Integer, ...], ...]  # of the nodes, from the 0th to the (order + 1)th
    moments: tuple[sp.Rational, ...]  # Σ weight·node^n, likewise
    order: int
    next_order: int
    constant: sp.Rational


@dataclass(frozen=True)
class Balance:
    """The error is at most truncation·M·h^order + rounding·ε/h."""

    truncation: sp.Rational
    rounding: sp.Rational
    truncation_slope: sp.Rational
    quotient: sp.Expr  # the best step to the power order + 1
    best_step: sp.Expr
    accuracy: sp.Rational  # the least error is of the size of ε to this power


@dataclass(frozen=True)
class Descent:
    f: sp.Expr
    df: sp.Expr
    critical_points: frozenset[sp.Integer]
    minimiser: sp.Integer
    curvature: sp.Integer
    top_derivative: sp.Integer
    offset: sp.Expr  # the formula minus f′
    bias: sp.Rational
    longest_step: sp.Rational


@dataclass(frozen=True)
class Richardson:
    growth: int  # of the leading error when h doubles
    weight: sp.Rational
    moments: tuple[tuple[int, sp.Rational], ...]  # the next ones, up to the first that is not zero
    order: int


@dataclass(frozen=True)
class Solved:
    formula: Formula
    balance: Balance
    descent: Descent
    richardson: Richardson


def moment(nodes: Any, weights: Any, n: int) -> sp.Rational:
    return sum(weight * node**n for node, weight in zip(nodes, weights, strict=True))


def draw_formula(random: Draw) -> Formula:
    size = random.by_level(2, 3, 3)
    nodes = tuple(map(sp.Integer, sorted(random.sample(range(-3, 4), size))))
    need(math.gcd(*nodes) == 1)

    def weight(node: sp.Integer) -> sp.Rational:  # the slope at 0 of Lagrange's polynomial
        others = [other for other in nodes if other != node]
        return (1 if size == 2 else -sum(others)) / math.prod(node - other for other in others)

    weights = column(*map(weight, nodes))
    need(all(weight(node) for node in nodes if node))  # only x itself may turn out to be of no use
    order = next(n for n in (1, 2) if moment(nodes, weights, n + 1))
    moments = tuple(moment(nodes, weights, n) for n in range(order + 2))
    powers = tuple(tuple(node**n for node in nodes) for n in range(order + 2))
    constant = moments[-1] / math.factorial(order + 1)
    return Formula(nodes, weights, powers, moments, order, order + 1, constant)


def balance_of(formula: Formula) -> Balance:
    p, sizes = formula.order, [abs(weight) for weight in formula.weights]
    truncation = moment(map(abs, formula.nodes), sizes, p + 1) / math.factorial(p + 1)
    quotient = sum(sizes) / (p * truncation) * EPSILON / M
    best_step = sp.Pow(quotient, sp.Rational(1, p + 1), evaluate=False)
    accuracy = sp.Rational(p, p + 1)
    return Balance(truncation, sum(sizes), p * truncation, quotient, best_step, accuracy)


def draw_descent(random: Draw, formula: Formula) -> Descent:
    """f has degree order + 1, so that the expansion of the formula is exact."""
    x, a = random.nonzero(5), random.integer(1, 4)
    slopes: tuple[sp.Integer, ...]
    if formula.order == 1:
        slopes, points, curvature, top = (-2 * a * x, 2 * a), {x}, 2 * a, 2 * a
    else:
        other = random.integer(-4, 4)
        need(other != x and a <= 2 and a * (x + other) % 2 == 0)
        lead = 3 * a * sp.sign(x - other)
        slopes, points = (lead * x * other, -lead * (x + other), lead), {x, other}
        curvature, top = lead * (x - other), 2 * lead
    return Descent(
        f=polynomial(0, *(c / n for n, c in enumerate(slopes, 1))),
        df=polynomial(*slopes),
        critical_points=frozenset(points),
        minimiser=x,
        curvature=curvature,
        top_derivative=top,
        offset=formula.constant * top * H**formula.order,
        bias=-formula.constant * top / curvature,
        longest_step=2 / curvature,
    )


def richardson_of(formula: Formula) -> Richardson:
    growth, moments = 2**formula.order, []
    for n in (formula.order + 2, formula.order + 3):
        moments.append((n, moment(formula.nodes, formula.weights, n)))
        if moments[-1][1]:
            break
    return Richardson(growth, sp.Rational(growth, growth - 1), tuple(moments), moments[-1][0] - 1)


def draw(random: Draw) -> Solved:
    formula = draw_formula(random)
    descent = draw_descent(random, formula)
    return Solved(formula, balance_of(formula), descent, richardson_of(formula))


def difference(formula: Formula, f: Any, x: Any, h: Any) -> Any:
    pairs = zip(numeric(formula.nodes), numeric(formula.weights), strict=True)
    return sum(weight * f(x + node * h) for node, weight in pairs) / h


def leading_order(series: Any) -> int:
    return int(np.flatnonzero(np.abs(series) > 1e-7)[0])


def verify_formula(formula: Formula, richardson: Richardson) -> None:
    powers = np.vander(numeric(formula.nodes), formula.order + 2, increasing=True).T
    size = len(formula.nodes)
    agree(formula.weights, np.linalg.solve(powers[:size], np.eye(size)[1]))
    agree(formula.powers, powers)
    # Every derivative of exp is 1 at 0, so the error's series in h shows the moments.
    series = taylor(lambda h: difference(formula, np.exp, 0, h) - 1, 0, 0.5)
    p = leading_order(series)
    agree((formula.order, formula.next_order, formula.constant), (p, p + 1, series[p]))
    agree(formula.moments, (0, 1, *(series[n] * math.factorial(n + 1) for n in range(1, p + 1))))

    doubled = taylor(lambda h: difference(formula, np.exp, 0, 2 * h) - 1, 0, 0.5)
    weight = float(richardson.weight)
    order = leading_order(weight * series + (1 - weight) * doubled)
    holds(order > p)
    agree((richardson.growth, richardson.order), (doubled[p] / series[p], order))
    following = [(n + 1, series[n] * math.factorial(n + 1)) for n in range(p + 1, order + 1)]
    agree(richardson.moments, following)


def verify_balance(formula: Formula, balance: Balance) -> None:
    p, nodes, weights = formula.order, numeric(formula.nodes), numeric(formula.weights)
    T, S = np.abs(weights * nodes ** (p + 1)).sum() / math.factorial(p + 1), np.abs(weights).sum()
    agree((balance.truncation, balance.rounding, balance.truncation_slope), (T, S, p * T))
    least = []
    for epsilon in (0.5, 2.0):
        h = analytic(balance.best_step.xreplace({M: 3}), EPSILON)(epsilon)
        agree(analytic(balance.quotient.xreplace({M: 3}), EPSILON)(epsilon), h ** (p + 1))
        error = taylor(analytic(3 * T * H**p + S * epsilon / H, H), h, h / 10)
        agree(error[1], 0)
        least.append(error[0])
    agree(balance.accuracy, math.log(least[1] / least[0], 4))


def verify_descent(formula: Formula, d: Descent) -> None:
    f, x = analytic(d.f), float(d.minimiser)
    same_function(d.df, X, derivative(f))
    agree(f(0), 0)
    series = taylor(f, x, 1)
    top = series[formula.next_order] * math.factorial(formula.next_order)
    agree((0, d.curvature, d.top_derivative), (series[1], 2 * series[2], top))
    holds(d.curvature > 0)
    slopes = taylor(analytic(d.df), 0, 1)[: formula.next_order]
    agree(d.critical_points, np.sort(np.roots(slopes[::-1])))
    same_function(d.offset, H, lambda h: difference(formula, f, h / 3, h) - derivative(f)(h / 3))
    h, limit = 0.004, x
    for _ in range(5):
        limit -= difference(formula, f, limit, h) / float(d.curvature)
    agree(d.bias, (limit - x) / h**formula.order, 1e-3)
    agree(-1, 1 - float(d.longest_step) * 2 * series[2])


def verify(s: Solved) -> None:
    verify_formula(s.formula, s.richardson)
    verify_balance(s.formula, s.balance)
    verify_descent(s.formula, s.descent)


FAMILY = Family(
    draw=draw,
    verify=verify,
    questions=(
        Question("weights", 1.5, answers=("formula.weights",)),
        Question("order", 1.5, answers=("formula.order", "formula.constant")),
        Question("bound", 1.5),
        Question("best_step", 1.5, answers=("balance.best_step", "balance.accuracy")),
        Question(
            "bias", 2.5, answers=("descent.minimiser", "descent.bias", "descent.longest_step")
        ),
        Question("richardson", 2, answers=("richardson.weight", "richardson.order"), levels=(3,)),
    ),
    minutes=(30, 40, 50),
)
