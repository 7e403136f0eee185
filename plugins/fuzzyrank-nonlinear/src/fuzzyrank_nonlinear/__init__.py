"""Two rankings that fuzzyrank lacks: one of a single number, and one of a whole set."""

from collections.abc import Sequence

from fuzzyrank import Number, RegisterRanking, Trapezoid, hookimpl


def chang(a: Trapezoid) -> Number:
    """Chang's index: the integral of x times membership. It is 0 for every crisp number."""
    a1, a2, a3, a4 = a.corners
    return (a3**2 + a3 * a4 + a4**2 - a1**2 - a1 * a2 - a2**2) / 6


def possibility(numbers: Sequence[Trapezoid]) -> list[Number]:
    """For each number, the possibility that it is at least as great as all the others."""
    return [min(_at_least(a, b) for b in numbers) for a in numbers]


def _at_least(a: Trapezoid, b: Trapezoid) -> Number:
    """The height at which the right side of a meets the left side of b."""
    gap = b.lower - a.upper
    slopes = a.beta + b.alpha
    if gap <= 0:
        return 1
    return 1 - gap / slopes if gap < slopes else 0


@hookimpl
def fuzzyrank_register_rankings(register: RegisterRanking) -> None:
    register("chang", chang)
    register("possibility", possibility, of_set=True)
