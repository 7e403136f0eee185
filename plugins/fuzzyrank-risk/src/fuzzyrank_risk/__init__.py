"""Risk-averse rankings: a number's value, less a penalty on its risk."""

from fuzzyrank import Number, RegisterRanking, Trapezoid, hookimpl


def value(a: Trapezoid) -> Number:
    """Delgado, Vila and Voxman's value: the midpoint of each cut, weighted by its level."""
    return (a.lower + a.upper) / 2 + (a.beta - a.alpha) / 6


def ambiguity(a: Trapezoid) -> Number:
    """Their ambiguity: the half-width of each cut, weighted by its level."""
    return (a.upper - a.lower) / 2 + (a.alpha + a.beta) / 6


def value_ambiguity(a: Trapezoid, *, penalty: Number = 0.5, goal: str = "max") -> Number:
    """Value, made worse by a share of the ambiguity."""
    return value(a) - _sign(goal) * penalty * ambiguity(a)


def downside(a: Trapezoid, *, penalty: Number = 0.5, goal: str = "max") -> Number:
    """Value, made worse by a share of the spread on the bad side."""
    return value(a) - _sign(goal) * penalty * (a.alpha if goal == "max" else a.beta)


def _sign(goal: str) -> int:
    """A ranking is not told the problem's sense, and risk makes a profit less but a cost more."""
    if goal not in ("max", "min"):
        raise ValueError("goal is max or min")
    return 1 if goal == "max" else -1


@hookimpl
def fuzzyrank_register_rankings(register: RegisterRanking) -> None:
    register("value-ambiguity", value_ambiguity)
    register("downside", downside)
