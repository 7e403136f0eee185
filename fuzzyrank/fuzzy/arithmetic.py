"""The two arithmetics, rationals and floats: reading numbers, converting them, and writing them.

An exact array has the dtype object. It holds Fractions, and only its infinities are floats. The
simplex uses the rationals of gmpy2 instead, which are several times faster. `to_gmp` and `from_gmp`
convert on the way in and out, so that users only ever see Fractions.
"""

import math
import re
from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any, TypeAlias

import numpy as np
from gmpy2 import lcm, mpq

from fuzzyrank.arrays import Floats, Numbers
from fuzzyrank.errors import InputError, quoted
from fuzzyrank.fuzzy.tolerances import CANCELLATION

Number: TypeAlias = Fraction | float

# Numbers beyond these limits are refused, so that no input can take all the time or memory.
MAX_EXPONENT = 100
MAX_DIGITS = 1000

LONGEST_IN_FULL = 14  # a number of more characters is rounded when it is written for a reader

DECIMAL = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_NUMBER = re.compile(rf"(?:([+-])\s*)?({DECIMAL})(?:\s*/\s*({DECIMAL}))?")
_INFINITY = re.compile(r"([+-]?)\s*(?:\.?inf|infinity|∞)", re.IGNORECASE)
# Text that is pasted from a paper has other characters for the minus, the slash and the digits.
TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–‐‑‒﹣－", "-")
    | dict.fromkeys("⁄∕／", "/")
    | dict(zip("０１２３４５６７８９．＋", "0123456789.+", strict=True))
)

ZERO = mpq(0)
ONE = mpq(1)


def parse_number(text: str) -> Fraction:
    """Return the exact value of a decimal or a fraction: '0.1' is 1/10. Raises InputError."""
    match = _NUMBER.fullmatch(text.strip().translate(TYPOGRAPHY))
    if not match:
        has_comma_or_space = re.fullmatch(r"[+-]?[0-9.]+[, ][0-9, .]+", text.strip())
        if has_comma_or_space:
            remedy = "use a decimal point, and no thousands separator"
        else:
            remedy = "write a finite one, such as 3, -0.25, 1e3 or 5/3"
        raise InputError(f"{quoted(text)} is not a number; {remedy}")
    sign, numerator, denominator = match.groups()
    value = _parse_decimal(numerator)
    if denominator:
        divisor = _parse_decimal(denominator)
        if not divisor:
            raise InputError(f"{quoted(text)} divides by zero; correct the denominator")
        value = within_range(value / divisor)
    return -value if sign == "-" else value


def parse_limit(text: str) -> Number:
    """Return the value of a number that may also be infinite, as a bound may."""
    match = _INFINITY.fullmatch(text.strip().translate(TYPOGRAPHY))
    if match:
        return -math.inf if match[1] == "-" else math.inf
    return parse_number(text)


def _parse_decimal(text: str) -> Fraction:
    """Return the exact value of a decimal without a sign, or raise InputError if it is extreme."""
    if len(text) > MAX_DIGITS:
        raise InputError(f"{quoted(text)} has over {MAX_DIGITS} digits; round it")
    if text.isdigit() and len(text) <= MAX_EXPONENT:  # the commonest case, made quick
        return Fraction(int(text))
    # The exponent is first checked as text, because 1e999999999 must never be expanded.
    exponent_digits = text.lower().partition("e")[2].lstrip("+-0")
    if len(exponent_digits) > 4:
        raise out_of_range(quoted(text))
    value = Decimal(text)
    if value != 0 and abs(value.adjusted()) > MAX_EXPONENT:
        raise out_of_range(quoted(text))
    return Fraction(value)


def within_range(value: Fraction) -> Fraction:
    """Return a computed number unchanged, or raise InputError if a written one would be refused."""
    # A decimal digit takes about 3.4 bits. A quotient of two long decimals may need twice as many.
    numerator_bits = value.numerator.bit_length()
    denominator_bits = value.denominator.bit_length()
    is_extreme = abs(numerator_bits - denominator_bits) > 3.4 * MAX_EXPONENT
    if is_extreme or denominator_bits > 7 * MAX_DIGITS:
        raise out_of_range("a product or quotient")
    return value


def out_of_range(what: str) -> InputError:
    return InputError(
        f"{what} is outside the range 1e-{MAX_EXPONENT} to 1e{MAX_EXPONENT}; rescale the units"
    )


def as_fraction(value: Any) -> Fraction:
    """Return any real number as a Fraction. A float counts as the decimal that prints it."""
    if isinstance(value, Fraction):
        return value
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return Fraction(value if isinstance(value, Decimal) else repr(float(value)))


def _as_exact(value: Any) -> Number:
    """Return the value as a Fraction, unless it is infinite."""
    if type(value) is Fraction:
        return value
    if abs(value) == math.inf:
        return float(value)  # the exact engine knows an infinity by this type, and not by NumPy's
    return as_fraction(value)


_each_as_exact = np.frompyfunc(_as_exact, 1, 1)


def in_arithmetic(values: Any, exact: bool) -> Numbers:
    """Return the values as an array of Fractions if `exact`, and otherwise as one of floats."""
    if exact:
        return np.asarray(_each_as_exact(np.asarray(values, dtype=object)), dtype=object)
    return np.asarray(values, dtype=float)


def as_float(value: Number) -> float:
    """Return the nearest float. A fraction that is too large for one becomes infinite."""
    try:
        return float(value) + 0.0  # adding 0 turns -0.0 into 0.0
    except OverflowError:
        return math.inf if value > 0 else -math.inf


def as_floats(values: Numbers) -> Floats:
    """Return an exact array in floats, as `as_float` converts. Any other array is not copied."""
    if values.dtype != object:
        return values
    try:
        return np.asarray(values.astype(float) + 0.0)
    except OverflowError:
        return np.array([as_float(value) for value in values.flat]).reshape(values.shape)


def zeros(shape: int | tuple[int, ...], exact: bool) -> Numbers:
    """Return an array of zeros in either arithmetic."""
    return np.full(shape, Fraction(0)) if exact else np.zeros(shape)


def clean_sum(first: Numbers, second: Numbers) -> Numbers:
    """Return first + second. In floats, a sum that is only a rounding error becomes 0."""
    total: Numbers = first + second
    if total.dtype == object:
        return total
    return zero_if_cancelled(total, abs(first) + abs(second))


def zero_if_cancelled(total: Floats, size: Floats) -> Floats:
    """Return the sums, with 0 for each that is negligible beside the `size` of its terms."""
    is_significant = (abs(total) > CANCELLATION * size) | (size == math.inf)
    return np.where(is_significant, total, 0.0)


def as_simple_fraction(value: Number) -> Fraction:
    """Return a number as a fraction. A float that is a simple one, but for rounding, becomes it."""
    exact = as_fraction(value)
    if not isinstance(value, float):
        return exact
    simple = exact.limit_denominator(10**6)
    return simple if abs(simple - exact) <= CANCELLATION * abs(value) else exact


def nearest_whole(value: Fraction) -> int:
    """Return the nearest whole number. A half goes away from 0, as a reader would round it."""
    return math.trunc(value + Fraction(1 if value > 0 else -1, 2))


def exact_text(value: Number) -> str:
    """Return text that reads back as the same number: a decimal if there is one, or a fraction."""
    if abs(value) == math.inf:
        return str(value)
    fraction = as_fraction(value)
    # If the decimal ends at all, it ends within as many places as the denominator has bits.
    places = fraction.denominator.bit_length()
    scaled, remainder = divmod(abs(fraction.numerator) * 10**places, fraction.denominator)
    if remainder:
        return fraction_text(fraction)
    whole, decimals = divmod(scaled, 10**places)
    sign = "-" if fraction < 0 else ""
    # A Decimal can be written with any number of digits, and an int cannot.
    text = f"{sign}{Decimal(whole):f}.{Decimal(decimals):0{places}f}"
    return text.rstrip("0").rstrip(".")


def fraction_text(value: Number) -> str:
    """Return a number as '3' or '5/7'. Unlike `str`, this takes integers of over 4,300 digits."""
    numerator, denominator = (f"{Decimal(part):f}" for part in value.as_integer_ratio())
    return numerator if denominator == "1" else f"{numerator}/{denominator}"


def short_text(value: Number, digits: int = 6) -> str:
    """Return text for a reader: a fraction while that is short, and else a rounded decimal."""
    if isinstance(value, Rational):
        fraction = as_fraction(value)
        text = fraction_text(fraction)
        if len(text) <= LONGEST_IN_FULL:
            return text
        fits_in_a_float = 1e-307 < abs(fraction) < 1e307
        if not fits_in_a_float:
            rounded = Context(digits).divide(fraction.numerator, fraction.denominator)
            return f"{rounded.normalize():g}"
    return f"{float(value) + 0.0:.{digits}g}"


def percent(share: float) -> str:
    """Return a share as a percentage, or '' for NaN. Some never shows as 0%, or most as 100%."""
    if math.isnan(share):
        return ""
    shown = f"{100 * share:,.0f}" if abs(share) > 9.99 else f"{100 * share:.3g}"
    if shown == "100" and share < 1:
        return ">99.9%"
    return f"{shown}%"


def _to_gmp(value: Any) -> Any:
    return value if type(value) is float else mpq(value.numerator, value.denominator)


def _from_gmp(value: Any) -> Fraction:
    return Fraction(int(value.numerator), int(value.denominator)) if value else _ZERO_FRACTION


_ZERO_FRACTION = Fraction(0)  # most values of a plan are 0, and a Fraction is slow to make
_each_to_gmp = np.frompyfunc(_to_gmp, 1, 1)
_each_from_gmp = np.frompyfunc(_from_gmp, 1, 1)


def to_gmp(values: Numbers) -> Numbers:
    """Return an exact array in the rationals of gmpy2. Infinities, and floats, stay as they are."""
    return np.asarray(_each_to_gmp(values)) if values.dtype == object else values


def from_gmp(values: Numbers) -> Numbers:
    """Return an exact array of finite numbers in Fractions. An array of floats stays as it is."""
    return np.asarray(_each_from_gmp(values)) if values.dtype == object else values


def as_integers(values: Numbers) -> tuple[Numbers, int]:
    """Return the numerators of a vector over a common denominator, and that denominator.

    Sums of those are quick, because they need no greatest common divisor.
    """
    fractions = values.tolist()
    denominators = {value.denominator for value in fractions}
    common = lcm(1, *denominators)
    factor_for = {denominator: common // denominator for denominator in denominators}
    numerators = [value.numerator * factor_for[value.denominator] for value in fractions]
    return np.array(numerators, dtype=object), common


def as_python_integers(values: Iterable[Fraction | int]) -> tuple[list[int], int]:
    """Return what `as_integers` does, but in Python's own ints.

    Those of gmpy2 are quicker for the long numbers of a simplex, and these for short ones.
    """
    ratios = [value.as_integer_ratio() for value in values]
    common = math.lcm(*{denominator for _, denominator in ratios})
    return [numerator * (common // denominator) for numerator, denominator in ratios], common
