"""Functions of one variable: the symbol, and numerical derivatives to verify them with."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp

from ..authoring import function

X = sp.Symbol("x")

_CIRCLE = np.exp(2j * np.pi * np.arange(32) / 32)


def taylor(f: Callable[[Any], Any], centre: Any, radius: float = 0.05) -> Any:
    """The first five Taylor coefficients of an analytic f, by Cauchy's formula on a circle."""
    sums = np.fft.fft(f(float(centre) + radius * _CIRCLE) * np.ones(_CIRCLE.size))
    return sums.real[:5] / _CIRCLE.size / radius ** np.arange(5)


def analytic(expression: sp.Expr, variable: sp.Symbol = X) -> Callable[[Any], Any]:
    """Like `function`, but it also takes complex numbers."""
    of_array = function(expression, [variable])
    return lambda z: of_array([z + 0.0])


def derivative(f: Callable[[Any], Any], order: int = 1) -> Callable[[Any], float]:
    return lambda x: float(math.factorial(order) * taylor(f, x)[order])


def polynomial(*coefficients: Any, variable: sp.Symbol = X) -> sp.Expr:
    """From its coefficients, the constant first."""
    return sp.Add(*(c * variable**degree for degree, c in enumerate(coefficients)))
