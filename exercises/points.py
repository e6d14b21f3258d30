"""Points: shared out among questions, and put into words."""

from collections.abc import Sequence

from ..templates.words import Language, say


def share_out(
    weights: Sequence[float], total: float | None, steps: Sequence[float] = (0.25, 0.05)
) -> list[float]:
    """Points in proportion to the weights that add up to the total, in round steps if it can."""
    if total is None:
        return [float(weight) for weight in weights]
    ideal = [total * weight / sum(weights) for weight in weights]
    fitting = (s for s in steps if min(ideal) >= s and round(total * 100) % round(s * 100) == 0)
    step = next(fitting, 0.01)
    units = [int(share / step + 1e-9) for share in ideal]
    neediest = sorted(range(len(units)), key=lambda i: round(units[i] - ideal[i] / step, 9))
    for index in neediest[: round(total / step) - sum(units)]:
        units[index] += 1
    return [round(float(count * step), 2) for count in units]


def points_text(language: Language, points: float) -> str:
    singular = points < 2 if language == "fr" else points == 1
    return say(language, "sheet.point" if singular else "sheet.points", points=float(points))
