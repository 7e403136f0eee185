"""Calling a ranking's function, which may be a third party's, and checking what it returns."""

import math
import traceback
from collections.abc import Callable, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real
from pathlib import Path

from fuzzyrank.errors import InputError
from fuzzyrank.fuzzy.arithmetic import Number, as_fraction
from fuzzyrank.fuzzy.number import Fuzzy, NoLevels, in_floats
from fuzzyrank.plugin.label import Argument
from fuzzyrank.rankings.undefined import Undefined

Function = Callable[..., object]


def evaluate(label: str, function: Function, arguments: Mapping[str, Argument], a: Fuzzy) -> Number:
    """Call a ranking's function. Whatever goes wrong becomes an error that names the ranking."""
    try:
        try:
            value = function(a, **arguments)
        except (TypeError, AttributeError):  # NumPy's functions refuse Fractions
            floats = {k: float(v) if isinstance(v, Fraction) else v for k, v in arguments.items()}
            value = function(in_floats(a), **floats)
    except Undefined:
        raise Undefined(f"the ranking {label} has no value for", a) from None
    except NoLevels as error:
        raise NoLevels(f"it {error}") from None
    except (Exception, SystemExit) as error:
        raise fault(label, a, error) from error
    return as_rank(label, value, a)


def as_rank(label: str, value: object, a: Fuzzy) -> Number:
    """Return what a function gave for the number `a` as a rank, or raise InputError if it is
    none.
    """
    if type(value) is float and math.isfinite(value):
        return value
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        if isinstance(value, Rational):
            return as_fraction(value)
        if math.isfinite(value):
            return float(value)
    raise InputError(
        f"the ranking {label} returned {value!r} on {a}; it must return a finite number"
    )


def fault(label: str, a: Fuzzy, error: BaseException) -> InputError:
    """Return the error for a ranking whose function raised this exception on the number `a`."""
    # The first frame is our own call, and the second is the ranking's function. Only its place is
    # wanted: to look up the text of a line in a plugin file would make Python warn.
    frames = list(traceback.walk_tb(error.__traceback__))
    where = ""
    if len(frames) > 1:
        frame, line = frames[1]
        file = frame.f_code.co_filename
        is_built_in = file.startswith(str(Path(__file__).parent))
        where = "" if is_built_in else f" at {file}:{line}"

    remedy = "check its parameters, or correct its function"
    if isinstance(error, ZeroDivisionError) and a.support[0] == a.support[1]:
        remedy = "a crisp number has no area, so return a.lower for it"
    raised = f"{type(error).__name__} on {a}{where}"
    return InputError(f"the ranking {label} raised {raised}: {error}; {remedy}")
