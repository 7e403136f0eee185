"""Well-known rankings that are not additive, so that the simplex method cannot optimise them."""

import math
from collections.abc import Callable
from fractions import Fraction

from fuzzyrank import Trapezoid, hookimpl


def centroid(a: Trapezoid) -> Fraction | float:
    """The x of the centre of gravity of the membership function."""
    if not (area := _area(a)):
        return a.lower
    # Moments about the core's lower end: a number far from zero loses no digits.
    core = a.upper - a.lower
    moment = -(a.alpha**2) / 6 + core**2 / 2 + a.beta / 2 * (core + a.beta / 3)
    return a.lower + moment / area


def chang(a: Trapezoid) -> Fraction | float:
    """Chang's index: the integral of x times membership. It is 0 for every crisp number."""
    return centroid(a) * _area(a)


def cheng_distance(a: Trapezoid) -> float:
    """Cheng's distance from the origin to the centroid. It ignores the number's sign."""
    core, area = a.upper - a.lower, _area(a)
    height = (1 + core / (2 * area)) / 3 if area else 1 / 2
    return math.hypot(centroid(a), height)


def _area(a: Trapezoid) -> Fraction | float:
    return a.upper - a.lower + (a.alpha + a.beta) / 2


@hookimpl
def fuzzyrank_register_rankings(register: Callable[..., None]) -> None:
    register("centroid", centroid)
    register("chang", chang)
    register("cheng-distance", cheng_distance)
