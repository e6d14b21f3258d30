"""The geometry of an error plot. Matplotlib would cost more than the grading does."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

LEFT, RIGHT, TOP, BOTTOM = 50, 390, 10, 185


@dataclass(frozen=True)
class Plot:
    own: list[str]  # "x,y"
    reference: list[str]
    steps: list[tuple[float, int]]  # position and label of each tick
    powers: list[tuple[float, int]]


def error_plot(own: Sequence[float], reference: Sequence[float]) -> Plot:
    """Both are decimal logarithms. A run far longer than the reference's is cut."""
    own = own[: max(4 * len(reference), 30)]
    last = max(len(own), len(reference), 2) - 1
    low, high = math.floor(min(*own, *reference)), math.ceil(max(*own, *reference))
    high = max(high, low + 1)
    across, up = (RIGHT - LEFT) / last, (BOTTOM - TOP) / (high - low)

    def points(powers: Sequence[float]) -> list[str]:
        return [
            f"{LEFT + across * k:.1f},{BOTTOM - up * (p - low):.1f}" for k, p in enumerate(powers)
        ]

    return Plot(
        points(own),
        points(reference),
        [(round(LEFT + across * k, 1), k) for k in _ticks(0, last)],
        [(round(BOTTOM - up * (power - low), 1), power) for power in _ticks(low, high)],
    )


def _ticks(low: int, high: int) -> range:
    gap = next(gap for gap in (1, 2, 5, 10, 20, 50, 100, 200) if (high - low) / gap <= 7)
    return range(math.ceil(low / gap) * gap, high + 1, gap)
