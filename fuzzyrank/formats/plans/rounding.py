"""How far a printed number may be from the true one, as its digits show.

That distance is the number's radius. 3.14 stands for any value from 3.135 to 3.145, so its radius
is 0.005. A fraction is exact, and so is a whole number unless the caller says otherwise.
"""

import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from fuzzyrank.fuzzy.arithmetic import DECIMAL, as_fraction, exact_text
from fuzzyrank.fuzzy.notation import Notation, notation_name, values_of
from fuzzyrank.fuzzy.number import Fuzzy, FuzzyNumber
from fuzzyrank.fuzzy.trapezoid import Trapezoid, four_values
from fuzzyrank.grammar.numbers import parse_crisp, parse_fuzzy
from fuzzyrank.grammar.typography import plain_text
from fuzzyrank.model.from_python import one_number
from fuzzyrank.model.printed import Printed

FLOAT_ROUNDING = Fraction(1, 10**12)  # a share; a program's last digits are not to be trusted


_VALUE = re.compile(rf"{DECIMAL}(?:\s*/\s*{DECIMAL})?")


def printed(value: Any, notation: Notation, are_whole_exact: bool = True) -> Printed:
    """Return a number with the radius of each of its values. A fraction is always exact."""
    if isinstance(value, Printed):
        return value
    name = notation_name(notation)
    if isinstance(value, str):
        text = plain_text(value).strip()
        number = parse_fuzzy(text, notation)
        texts = _VALUE.findall(text)
        has_height = ";" in text and "," in text and isinstance(number, Trapezoid)
        if "^" in text or has_height:  # its digits are not its values
            texts = [exact_text(each) for each in values_of(number, name)]
    else:
        number = one_number(value, notation, "")
        given: Any = np.array(value, dtype=object).flat
        if isinstance(value, Fuzzy) or isinstance(number, FuzzyNumber):
            given = values_of(number, name)
        # The slash marks a Fraction as exact.
        texts = [f"{v}/1" if isinstance(v, Fraction) else exact_text(v) for v in given]
    radii = [_radius(text, are_whole_exact) for text in texts]
    typed = value.strip() if isinstance(value, str) else ""
    if isinstance(number, FuzzyNumber):
        return Printed(number, tuple(radii[: len(number.corners)]), typed)
    return Printed(number, tuple(map(Fraction, four_values(radii, name or "spreads"))), typed)


def printed_in_spreads(texts: Sequence[str], notation: str | None) -> Printed:
    """Return the number whose lower, upper, alpha and beta these are, as our CSV and JSON have."""
    number = Trapezoid(*map(parse_crisp, texts))
    lower, upper, alpha, beta = (_radius(text, are_whole_exact=True) for text in texts)
    if notation == "corners":
        return Printed(number, (lower + alpha, lower, upper, upper + beta))
    return Printed(number, (lower, upper, alpha, beta))


def to_digits(digits: int, text: str, notation: str | None) -> Printed:
    """Return an amount that `solve` rounded to so many digits. Even a whole one may be rounded."""
    amount = printed(text, notation)
    share = Fraction(5, 10**digits)
    sizes = (abs(as_fraction(value)) for value in values_of(amount.number, notation))
    radii = zip(amount.radii, sizes, strict=True)
    return Printed(amount.number, tuple(max(radius, share * size) for radius, size in radii))


def _radius(text: str, are_whole_exact: bool) -> Fraction:
    """Return half a unit in the last place of a printed number, or 0 if the number is exact."""
    if "/" in text:
        return Fraction(0)
    last_place = int(Decimal(text).as_tuple().exponent)  # -2 for 3.14
    if last_place >= 0 and are_whole_exact:
        return Fraction(0)
    half_a_unit = Fraction(10) ** min(last_place, 0) / 2
    return max(half_a_unit, FLOAT_ROUNDING * abs(Fraction(text)))
