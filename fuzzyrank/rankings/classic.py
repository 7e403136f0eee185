"""The classic indices that are not additive. A plugin may take any of these names.

The first line of each ranking's docstring is the description that `fuzzyrank rankings` prints.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

from fuzzyrank.fuzzy.arithmetic import Number, as_fraction
from fuzzyrank.fuzzy.number import Fuzzy, outline_of
from fuzzyrank.fuzzy.shape import FAMILIES, STRAIGHT_SIDED
from fuzzyrank.fuzzy.trapezoid import Trapezoid
from fuzzyrank.plugin.hookspec import RegisterRanking, hookimpl
from fuzzyrank.rankings.undefined import Undefined

HIGHEST_POWER = 100
_HEIGHT_OF_A_POINT = Fraction(1, 2)  # the limit of ever narrower intervals


def centroid(a: Fuzzy) -> Number:
    """The x of the centre of the area under the membership function."""
    # The centroid is  ∫ x μ(x) dx / ∫ μ(x) dx.  Here x is measured from the left end of the core,
    # so that a number far from zero loses no digits.
    if isinstance(a, Trapezoid):
        # With the core's width w, the two integrals are
        #     (3 w (w + β) + β² - α²) / 6   and   w + (α + β) / 2.
        w = a.upper - a.lower
        twice_the_area = w + w + a.alpha + a.beta
        moment = 3 * w * (w + a.beta) + (a.beta - a.alpha) * (a.beta + a.alpha)
        return a.lower + moment / (3 * twice_the_area) if twice_the_area else a.lower

    # For any other shape, they are summed over the straight pieces of μ.
    pieces = list(pairwise((x - a.lower, h) for x, h in outline_of(a, a.levels)))
    area = sum((x1 - x0) * (h0 + h1) for (x0, h0), (x1, h1) in pieces) / 2
    moment = sum(
        (x1 - x0) * (h0 * (2 * x0 + x1) + h1 * (x0 + 2 * x1)) for (x0, h0), (x1, h1) in pieces
    )
    return a.lower + moment / (6 * area) if area else a.lower


def cheng_1998(a: Fuzzy) -> Number:
    """Cheng's distance from the origin to his centroid point."""
    return math.hypot(centroid(a), _chengs_height(a))


def chu_tsao(a: Fuzzy) -> Number:
    """Chu and Tsao's area between the origin and Cheng's centroid point."""
    return centroid(a) * _chengs_height(a)


def wang_distance(a: Fuzzy) -> Number:
    """The distance from the origin to the centroid, as Wang et al. corrected it."""
    return math.hypot(centroid(a), _centroid_height(a))


def wang_area(a: Fuzzy) -> Number:
    """The area between the origin and the centroid, as Wang et al. corrected it."""
    return centroid(a) * _centroid_height(a)


def sign_distance(a: Fuzzy, *, p: Number = 2) -> Number:
    """Abbasbandy and Asady's distance from 0, with the sign of Yager's index."""
    if not 1 <= p <= HIGHEST_POWER:
        raise ValueError(f"p must lie between 1 and {HIGHEST_POWER}")
    # The distance is  (∫ |L(h)|^p + |U(h)|^p dh)^(1/p),  where the cut at level h is [L(h), U(h)].
    corners = [as_fraction(each) if isinstance(each, float) else each for each in _corners(a)]
    a1, a2, a3, a4 = corners
    size = max(-a1, a4) or Fraction(1)  # the corners are divided by this, so no power overflows
    total = _mean_power(a1 / size, a2 / size, p) + _mean_power(a3 / size, a4 / size, p)
    distance = size * (total if p == 1 else math.pow(total, 1 / p))
    return distance if sum(corners) >= 0 else -distance


def chen(numbers: Sequence[Fuzzy]) -> list[Number]:
    """Chen's maximising and minimising sets. A rank depends on the other numbers."""
    starts, ends = zip(*(a.support for a in numbers), strict=True)
    low = min(starts)
    high = max(ends)
    width = high - low
    if not width:
        raise Undefined
    # The rank is (right utility + 1 - left utility) / 2. Each utility is the height at which a side
    # of the number crosses a diagonal of the range from low to high.
    return [
        ((end - low) / (width + a.beta) + 1 - (high - start) / (width + a.alpha)) / 2
        for a, start, end in zip(numbers, starts, ends, strict=True)
    ]


def _corners(a: Fuzzy) -> tuple[Number, ...]:
    """Return the ends of the support and of the core, in ascending order."""
    return a.support[0], *a.core, a.support[1]


def _top(a: Fuzzy) -> Number:
    """Return the height w of a generalized number, and 1 for any other."""
    return a.degrees.get("w", 1)


def _area(a: Fuzzy) -> Number:
    """Return the area under the membership function of a trapezoid of height 1."""
    return a.upper - a.lower + (a.alpha + a.beta) / 2


def _centroid_height(a: Fuzzy) -> Number:
    """Return the y of the centre of the area under the membership function."""
    area = _area(a)
    if not area:
        return _top(a) * _HEIGHT_OF_A_POINT
    return _top(a) * ((1 + (a.upper - a.lower) / (2 * area)) / 3)


def _chengs_height(a: Fuzzy) -> Number:
    """Return the y of Cheng's centroid point, which is not the true centroid. Raises Undefined."""
    if not _area(a):
        return _top(a) * _HEIGHT_OF_A_POINT
    total = sum(_corners(a))
    if not total:
        raise Undefined
    return _top(a) * (1 + (a.lower + a.upper) / total) / 3


def _mean_power(start: Fraction, end: Fraction, p: Number) -> Number:
    """Return the mean of |t|^p for t from start to end. It is exact for a whole p."""
    # In floats, the difference below would cancel if the ends are very close.
    would_cancel = p % 1 != 0 and end - start < 1e-5 * abs(end)
    if start == end or would_cancel:
        return abs((start + end) / 2) ** p
    return (end * abs(end) ** p - start * abs(start) ** p) / ((p + 1) * (end - start))


def is_classic(function: object) -> bool:
    """Return whether a ranking's function is one of those in this module."""
    return getattr(function, "__module__", None) == __name__


@hookimpl
def fuzzyrank_register_rankings(register: RegisterRanking) -> None:
    register("centroid", centroid, shapes=FAMILIES)
    register("cheng-1998", cheng_1998, shapes=STRAIGHT_SIDED, citation="Cheng (1998)")
    register("chu-tsao", chu_tsao, shapes=STRAIGHT_SIDED, citation="Chu and Tsao (2002)")
    register("wang-distance", wang_distance, shapes=STRAIGHT_SIDED, citation="Wang et al. (2006)")
    register("wang-area", wang_area, shapes=STRAIGHT_SIDED, citation="Wang et al. (2006)")
    register(
        "sign-distance",
        sign_distance,
        shapes=STRAIGHT_SIDED,
        citation="Abbasbandy and Asady (2006)",
    )
    register("chen", chen, of_set=True, shapes=STRAIGHT_SIDED, citation="Chen (1985)")
