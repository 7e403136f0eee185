"""How numbers are written for a reader: in the notation in which that reader wrote the problem."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Self

import numpy as np

from fuzzyrank.arrays import Numbers
from fuzzyrank.fuzzy.arithmetic import (
    LONGEST_IN_FULL,
    Number,
    as_float,
    as_fraction,
    exact_text,
    fraction_text,
    nearest_whole,
    percent,
    short_text,
)
from fuzzyrank.fuzzy.array import FuzzyArray
from fuzzyrank.fuzzy.notation import values_of
from fuzzyrank.fuzzy.number import Fuzzy, FuzzyNumber, as_typed, is_crisp

# A fraction helps a reader who can see its size, as in 267/7. 2650/3 reads better as 883.333.
SMALL_FRACTION = 100  # its size is below this
DIGITS_OF_A_SMALL_FRACTION = 5
# Where a reader calculates with the numbers, as in a tableau, a longer fraction still helps.
DIGITS_OF_AN_EXACT_FRACTION = 7


@dataclass(frozen=True, kw_only=True)
class Style:
    """A way to write crisp and fuzzy numbers."""

    notation: str | None = None  # None if the reader named none
    triangles: bool = False  # whether a triangle is written with three values
    decimals: bool = False  # whether decimals are written in place of fractions
    exact: bool = False  # whether fractions are kept even if they are not small
    digits: int | None = None  # the decimal places to round to

    @classmethod
    def of(
        cls, notation: str | None, numbers: Iterable[FuzzyArray], crisp: Iterable[Numbers] = ()
    ) -> Self:
        """Return the style of a reader who wrote these fuzzy and crisp numbers.

        A reader who wrote a fraction such as 1/3 gets fractions back. Decimals are for a reader who
        wrote some, and who wrote no such fraction.
        """
        numbers = list(numbers)
        arrays = [*(a.values for a in numbers), *(a.all_degrees for a in numbers), *crisp]
        denominators = set[int]().union(*map(_denominators, arrays))
        # A fraction is a decimal if its denominator divides some power of 10.
        all_are_decimals = all(pow(10, d.bit_length(), d) == 0 for d in denominators)
        return cls(
            notation=notation,
            triangles=all(each.is_triangle.all() for each in numbers),
            decimals=all_are_decimals and max(denominators, default=1) > 1,
            exact=not all_are_decimals,
        )

    def for_ranks(self) -> Self:
        """Return the style for ranked numbers. Papers print those in decimals."""
        return self if self.exact else replace(self, decimals=True)

    def values(self, a: Fuzzy) -> tuple[Number, ...]:
        """Return the values to write for a number, which are as few as will say it."""
        if is_crisp(a):
            return (a.lower,)
        if isinstance(a, FuzzyNumber):
            return a.corners
        if not (a.alpha or a.beta or self.notation):  # an interval needs no notation
            return a.core
        first, second, third, fourth = values_of(a, self.notation)
        if self.triangles and a.lower == a.upper:
            return first, third, fourth
        return first, second, third, fourth

    def text(self, value: Number | Fuzzy) -> str:
        """Return a crisp or a fuzzy number as text."""
        if not isinstance(value, Fuzzy):
            return self._number(value)
        texts = "".join(map(self._number, self.values(value)))
        is_mixed = "/" in texts and "." in texts
        style = replace(self, decimals=True) if is_mixed else self
        return self.written(value, style.text)

    def written(self, a: Fuzzy, write: Callable[[Number], str]) -> str:
        """Return a fuzzy number as text, with each value as `write` gives it. Degrees are exact."""
        values = [write(value) for value in self.values(a)]
        if len(values) == 1:
            return values[0]
        degrees = [exact_text(degree) for degree in a.degrees.values()]
        return as_typed(a.shape, values, degrees)

    def percent(self, share: float) -> str:
        """Return a share as a percentage, or '' for NaN."""
        if self.digits is None or math.isnan(share):
            return percent(share)
        return f"{self._number(100 * share)}%"

    def nonzero(self, x: Mapping[str, Number | Fuzzy]) -> list[str]:
        """Return a text such as 'x1 = 3' for each variable that is not zero."""
        return [f"{name} = {self.text(value)}" for name, value in x.items() if is_nonzero(value)]

    def _number(self, value: Number) -> str:
        """Return a crisp number as text. Below 1e15, it has no positive exponent."""
        if not abs(as_float(value)) < 1e15:  # this holds for NaN too
            return short_text(value)
        if self.digits is not None:
            scale = 10**self.digits
            return exact_text(Fraction(nearest_whole(as_fraction(value) * scale), scale))

        if isinstance(value, float) or self._keeps_fraction(as_fraction(value)):
            text = short_text(value)
        else:
            text = exact_text(value)
            if "/" in text or len(text) > LONGEST_IN_FULL:
                text = short_text(as_float(value) or value)  # a tiny fraction would round to 0.0
        return f"{as_float(value):.0f}" if "e+" in text else text

    def _keeps_fraction(self, value: Fraction) -> bool:
        """Return whether a reader is helped more by this fraction than by its decimal."""
        if self.decimals:
            return False
        digits = sum(map(str.isdigit, fraction_text(value)))
        if self.exact:
            return digits <= DIGITS_OF_AN_EXACT_FRACTION
        return digits <= DIGITS_OF_A_SMALL_FRACTION and abs(value) < SMALL_FRACTION


IN_CORNERS = Style(notation="corners", exact=True)


def is_nonzero(value: Number | Fuzzy) -> bool:
    return any(value.corners) if isinstance(value, Fuzzy) else bool(value)


def _denominators(values: Numbers) -> set[int]:
    """Return the denominators of the values. A float that is not whole counts as a decimal."""
    if values.dtype != object:
        return {10} if (values != np.rint(values)).any() else set()
    return {v.denominator for v in values.flat if isinstance(v, Fraction)}
