"""How sure a share of problems is."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable

Z_95 = 1.959963984540054


def design_effect(draws: Iterable[Hashable]) -> float:
    """How many problems count as one trial, given the draw that each is a variant of.

    This is Kish's factor for variants that always agree, so the interval errs on the wide side.
    """
    sizes = Counter(draws).values()
    return sum(size**2 for size in sizes) / sum(sizes)


def wilson_interval(hits: float, trials: float, design_effect: float) -> tuple[float, float]:
    """A 95% interval for a share, which stays sound at 0 and 1."""
    if not trials:
        return math.nan, math.nan
    hits, trials = hits / design_effect, trials / design_effect
    middle, square = hits + Z_95**2 / 2, hits * (trials - hits) / trials + Z_95**2 / 4
    low, high = (
        (middle + side * Z_95 * math.sqrt(square)) / (trials + Z_95**2) for side in (-1, 1)
    )
    return low if hits else 0.0, high if hits < trials else 1.0
