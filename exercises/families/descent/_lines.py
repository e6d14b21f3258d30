"""A polynomial on the plane seen along a ray, for the families on line searches."""

import itertools
import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
import sympy as sp

from ....reference.derivatives import central_gradient
from ...authoring import Draw, Figure, agree, column, function, holds, need, numeric, same_function
from .._quadratics import X

T = sp.Symbol("t")
LEADING_TERMS = {3: ((3, 0), (0, 3), (2, 1), (1, 2)), 4: ((4, 0), (0, 4), (2, 2))}

Pair = tuple[int, int]


@dataclass(frozen=True)
class Sketch:
    """A ray in plain integers, cheap to reject. `terms` maps the exponents of f to coefficients."""

    terms: dict[Pair, int]
    u0: Pair
    d: Pair

    def coefficients(self) -> list[int]:
        """Those of φ(t) = f(u₀ + td), from the constant up."""
        (x, y), (dx, dy) = self.u0, self.d
        found = [0] * (max(map(sum, self.terms)) + 1)
        for (i, j), factor in self.terms.items():
            for p, q in itertools.product(range(i + 1), range(j + 1)):
                ways = math.comb(i, p) * math.comb(j, q)
                found[p + q] += factor * ways * x ** (i - p) * dx**p * y ** (j - q) * dy**q
        return found

    def slope_along(self, d: Pair) -> int:
        return Sketch(self.terms, self.u0, d).coefficients()[1]


@dataclass(frozen=True)
class Ray:
    f: sp.Expr
    gradient: sp.Matrix
    u0: sp.Matrix
    g0: sp.Matrix
    d: sp.Matrix
    value: sp.Integer
    slope: sp.Integer
    path: sp.Matrix
    phi: sp.Expr
    derivative: sp.Expr


@dataclass(frozen=True)
class Threshold:
    """A polynomial in t that is negative on [0, root[ and positive beyond."""

    polynomial: sp.Expr
    root: sp.Rational
    discriminant: sp.Integer | None
    negative_root: sp.Rational | None


def draw_sketch(random: Draw, degree: int) -> Sketch:
    """A descent ray on which φ has this degree and tends to +∞. In degree 2, d = −∇f(u₀)."""
    terms = {
        (2, 0): random.choice((1, 2, 3)),
        (0, 2): random.choice((1, 2, 3)),
        (1, 1): random.choice(range(-2, 3)),
        random.choice(((1, 0), (0, 1))): random.choice(range(-6, 7)),
    }
    u0 = random.choice(range(-2, 3)), random.choice(range(-2, 3))
    if degree == 2:
        need(4 * terms[2, 0] * terms[0, 2] > terms[1, 1] ** 2)
        axes = Sketch(terms, u0, (0, 0))
        d = -axes.slope_along((1, 0)), -axes.slope_along((0, 1))
        need(all(d) and max(map(abs, d)) <= 6)
        return Sketch(terms, u0, d)
    d = random.choice((-2, -1, 1, 2)), random.choice((-2, -1, 1, 2))
    i, j = random.choice(LEADING_TERMS[degree])
    terms[i, j] = random.choice((1, 1, 2)) * (1 if d[0] ** i * d[1] ** j > 0 else -1)
    sketch = Sketch(terms, u0, d)
    need(sketch.slope_along(d) < 0)
    return sketch


def fractions(text: str) -> tuple[Fraction, ...]:
    return tuple(map(Fraction, text.split()))


def in_t(coefficients: Any) -> sp.Expr:
    return sp.Add(*(sp.Rational(c) * T**k for k, c in enumerate(coefficients)))


def evaluate(coefficients: list[int], t: Fraction) -> Fraction:
    return sum((c * t**k for k, c in enumerate(coefficients)), Fraction(0))


def derived(coefficients: list[int]) -> list[int]:
    return [k * c for k, c in enumerate(coefficients)][1:]


def ray_of(sketch: Sketch) -> Ray:
    x, y = X
    terms, a = sketch.terms.items(), sketch.coefficients()
    along_x = sp.Add(*(c * i * x ** (i - 1) * y**j for (i, j), c in terms if i))
    along_y = sp.Add(*(c * j * x**i * y ** (j - 1) for (i, j), c in terms if j))
    return Ray(
        f=sp.Add(*(c * x**i * y**j for (i, j), c in terms)),
        gradient=column(along_x, along_y),
        u0=column(*sketch.u0),
        g0=column(sketch.slope_along((1, 0)), sketch.slope_along((0, 1))),
        d=column(*sketch.d),
        value=sp.Integer(a[0]),
        slope=sp.Integer(a[1]),
        path=column(*(u + d * T for u, d in zip(sketch.u0, sketch.d, strict=True))),
        phi=in_t(a),
        derivative=in_t(derived(a)),
    )


def crossing(coefficients: list[int], c: Fraction) -> Fraction | None:
    """The positive root of (1 − c)a₀ + a₁t + a₂t², where a₀ < 0, if it is rational."""
    constant, linear, *square = _cleared(coefficients, c)
    if not square:
        return Fraction(-constant, linear)
    discriminant = linear**2 - 4 * square[0] * constant
    root = math.isqrt(discriminant)
    return Fraction(root - linear, 2 * square[0]) if root**2 == discriminant else None


def threshold_of(coefficients: list[int], c: Fraction) -> Threshold:
    whole, root = _cleared(coefficients, c), sp.Rational(crossing(coefficients, c))
    if len(whole) == 2:
        return Threshold(in_t(whole), root, None, None)
    constant, linear, square = map(sp.Integer, whole)
    return Threshold(in_t(whole), root, linear**2 - 4 * square * constant, -linear / square - root)


def _cleared(coefficients: list[int], c: Fraction) -> list[int]:
    first, *others = coefficients
    whole = [first * (c.denominator - c.numerator), *(a * c.denominator for a in others)]
    divisor = math.gcd(*whole)
    return [a // divisor for a in whole]


def verify_ray(ray: Ray) -> tuple[Any, Any, Any, Any]:
    """f, ∇f, u₀ and d, in floating point."""
    f, grad, u0, d = function(ray.f, X), function(ray.gradient, X), numeric(ray.u0), numeric(ray.d)
    same_function(ray.gradient, X, lambda u: central_gradient(f, u))
    same_function(ray.path, T, lambda t: u0 + t * d)
    same_function(ray.phi, T, lambda t: f(u0 + t * d))
    same_function(ray.derivative, T, lambda t: grad(u0 + t * d) @ d)
    agree(ray.g0, grad(u0))
    agree((ray.value, ray.slope), (f(u0), grad(u0) @ d))
    holds(ray.slope < 0)
    return f, grad, u0, d


def verify_threshold(threshold: Threshold, excess: Any) -> None:
    """The polynomial is a positive multiple of `excess`, and has the roots that are shown."""
    ts, root = np.array([0.13, 0.71, 1.37]), numeric(threshold.root)
    shown = function(threshold.polynomial, T)(ts)
    multiples = shown / [excess(t) for t in ts]
    agree(multiples, np.full(3, abs(multiples[0])))
    holds(root > 0 and excess(root / 2) < 0 < excess(2 * root))
    agree(excess(root), 0)
    a, b, c = np.linalg.solve(np.vander(ts), shown)
    if threshold.negative_root is None:
        agree(a, 0)
    else:
        agree((threshold.discriminant, threshold.negative_root), (b * b - 4 * a * c, c / a / root))
        holds(a > 0 > threshold.negative_root)


def armijo_figure(ray: Ray, c: sp.Rational, end: float) -> Figure:
    """The graph of φ on [0, end], with Armijo's line. What rises far above φ(0) is cut off."""
    phi, value = function(ray.phi, T), numeric(ray.value)
    values = phi(np.linspace(0, end, 200))
    depth = value - values.min()
    top = max(value + depth / 2, min(values.max() + depth / 4, value + 3 * depth))
    figure = Figure((0, end), (value - 1.4 * depth, top), equal=False, axes=("t", r"\varphi(t)"))
    return figure.graph(phi).path([(0, value), (end, value + end * float(c * ray.slope))], "dashed")
