"""Which column enters and which row leaves. With rationals every tolerance is zero."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from fuzzyrank.arithmetic import Array


@dataclass(frozen=True)
class Care:
    """Relative tolerances of the tableau, and how many pivots pass before it is recomputed."""

    gain: float = 0
    pivot: float = 0
    cancellation: float = 0
    refresh_every: float = math.inf


EXACT = Care()

# A failed attempt either pivoted on noise or took a true entry for noise. Try both cures.
FLOAT_ATTEMPTS = (
    Care(gain=1e-11, pivot=1e-9, cancellation=1e-12, refresh_every=100),
    Care(gain=1e-13, pivot=1e-7, cancellation=1e-11, refresh_every=10),
    Care(gain=1e-15, pivot=1e-13, cancellation=1e-14, refresh_every=1),
    Care(gain=1e-22, pivot=1e-20, cancellation=1e-15, refresh_every=1),
)


class Block(NamedTuple):
    """The basic variable that stops the entering one: after what step, in which row, and where."""

    step: Any
    row: int
    bound: Any


def entering_column(gains: Array, threshold: Any, bland: bool) -> int | None:
    """The largest gain, as in the paper; by Bland's rule, which cannot cycle, the first."""
    column = int((gains > threshold).argmax() if bland else gains.argmax())
    return column if gains[column] > threshold else None


def ratio_test(
    rates: Sequence[tuple[int, int, Any]],
    x: Sequence[Any],
    lower: Sequence[Any],
    upper: Sequence[Any],
    care: Care,
    bland: bool,
) -> Block | None:
    """The first basic variable to meet a bound, given each (row, variable, rate of change).

    In phase one a variable may be out of bounds. It blocks on coming back, not on going further.
    """
    blocks = []
    for row, j, rate in rates:
        value, low, high = x[j], lower[j], upper[j]
        if rate < 0:
            bound = high if value > high else low if value >= low else math.inf
        else:
            bound = low if value < low else high if value <= high else math.inf
        if bound != math.inf:
            # Among equal steps the largest pivot is the stablest.
            blocks.append(((bound - value) / rate, j if bland else -abs(rate), row, bound))
    if not blocks:
        return None
    reach = min(blocks)[0] * (1 + care.cancellation)
    step, _, row, bound = min((b for b in blocks if b[0] <= reach), key=lambda b: b[1])
    return Block(step, row, bound)
