"""The rule of a ranking: the function that computes a rank, and the numbers that it accepts."""

import inspect
from collections.abc import Mapping
from dataclasses import dataclass, field

from fuzzyrank.errors import InputError
from fuzzyrank.fuzzy.shape import TRAPEZOID, Shape
from fuzzyrank.plugin.entry import REQUIRED, signature_of
from fuzzyrank.plugin.label import Argument
from fuzzyrank.rankings.evaluation import Function
from fuzzyrank.rankings.trial_numbers import Constants
from fuzzyrank.rankings.written import WrittenFormula


@dataclass(frozen=True, eq=False, kw_only=True)
class Rule:
    """A function with its parameters bound. It is a Python function, or a `WrittenFormula`."""

    function: Function
    arguments: Mapping[str, Argument] = field(default_factory=dict)
    families: frozenset[str] = frozenset()  # the shapes that it accepts, besides trapezoids
    of_set: bool = False  # whether it takes a list of numbers, and returns a rank for each
    for_triangles: bool = False  # whether it has a value only for triangles

    @property
    def formula(self) -> WrittenFormula | None:
        """The function, if the user wrote it as a formula, and otherwise None."""
        return self.function if isinstance(self.function, WrittenFormula) else None

    @property
    def constants(self) -> Constants:
        """The numbers that stand in its formula. A Python function has none that we can see."""
        return self.formula.constants if self.formula else ()

    def accepts(self, shape: Shape) -> bool:
        """Return whether the function may be given numbers of this shape."""
        if self.formula:
            return not self.formula.lacking(shape)
        return shape == TRAPEZOID or not self.families.isdisjoint(shape.names)


def require_one_number(name: str, function: Function) -> None:
    """Refuse a function that needs two numbers, as a degree of possibility does."""
    positional = (inspect.Parameter.POSITIONAL_ONLY, inspect.Parameter.POSITIONAL_OR_KEYWORD)
    needed = [
        parameter.name
        for parameter in signature_of(function)
        if parameter.kind in positional and parameter.default is REQUIRED
    ]
    if len(needed) > 2:  # it is written for the corners, as a formula is
        raise InputError(
            f"the ranking {name} takes {', '.join(needed)}, but a ranking takes one number; write "
            "def rank(number), and start it with a1, a2, a3, a4 = number.corners. Parameters go "
            "after a *"
        )
    if len(needed) > 1:
        raise InputError(
            f"the ranking {name} takes {' and '.join(needed)}, but a ranking takes one number. If "
            "it is a relation between two numbers, write a function that takes a list of numbers "
            "and returns a rank for each, such as its least degree against the others, and "
            f"register that with of_set=True. If {needed[1]} is a parameter, put a * before it, "
            f"as in ({needed[0]}, *, {needed[1]})"
        )
