"""Constraint rows as people type them, or paste them from a paper."""

import math
import re
import unicodedata
from collections.abc import Container
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from fuzzyrank.arithmetic import DECIMAL, TYPOGRAPHY, Number, parse_number, within_range
from fuzzyrank.arrays import crossed_limits
from fuzzyrank.errors import InputError, quoted

MAX_NESTING = 20

_RELATIONS = {
    **dict.fromkeys(["<=", "=<", "≤", "≦", "⩽"], "<="),
    **dict.fromkeys([">=", "=>", "≥", "≧", "⩾"], ">="),
    **dict.fromkeys(["==", "="], "="),
}
_TIMES = "*×·⋅∙∗"
_LETTER = rf"[^\x00-\x40\x5b-\x5e\x60\x7b-\x7f\s{_TIMES}≤≦⩽≥≧⩾−–‐‑‒﹣－⁄∕]"
_NAME = rf"{_LETTER}(?:{_LETTER}|[0-9]|\.(?={_LETTER}|[0-9]))*(?:\[[\w,]+\])?"
_TOKEN = re.compile(
    rf"\s*(?:(?P<number>{DECIMAL})|(?P<relation>{'|'.join(_RELATIONS)})|(?P<name>{_NAME})"
    rf"|`(?P<quoted>(?:[^`]|``)+)`|(?P<symbol>\S))"
)
_FUZZY = re.compile(r"[(\[]\s*-?[0-9./]+\s*[,;]\s*-?[0-9.]")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_MATH_LETTERS = re.compile("[\U0001d400-\U0001d7ff\u210e]")


@dataclass(frozen=True)
class Row:
    """lower ≤ Σ terms[name] · name ≤ upper."""

    terms: dict[str, Fraction]
    lower: Number
    upper: Number


def plain_name(name: str) -> str:
    """A paper's italic 𝑥₁ is the x1 that its reader would type."""
    if name.isascii():
        return name
    return _MATH_LETTERS.sub(lambda m: unicodedata.normalize("NFKC", m[0]), name).translate(
        _SUBSCRIPTS
    )


def is_bare(name: str) -> bool:
    """Whether a row can hold the name without backquotes."""
    return bool(re.fullmatch(_NAME, name)) and re.sub(r"[.,\[\]]", "", name).isidentifier()


def parse_row(text: str, declared: Container[str] = ()) -> Row:
    """`declared` names help to tell 2e1, the number, from 2 e1."""
    try:
        return _Parser(plain_name(text), declared).row()
    except InputError as error:
        raise InputError(f"in {quoted(text)}: {error}") from None


class _Token(NamedTuple):
    kind: str
    text: str


@dataclass
class _Sum:
    terms: dict[str, Fraction] = field(default_factory=dict)
    constant: Fraction = Fraction(0)

    def add(self, other: "_Sum", sign: int) -> None:
        for name, value in other.terms.items():
            value = value if sign > 0 else -value
            self.terms[name] = (
                within_range(self.terms[name] + value) if name in self.terms else value
            )
        if other.constant:
            self.constant = within_range(self.constant + sign * other.constant)

    def times(self, factor: Fraction) -> "_Sum":
        terms = {name: within_range(value * factor) for name, value in self.terms.items()}
        return _Sum(terms, self.constant and within_range(self.constant * factor))


class _Parser:
    """row = sum relation sum [relation sum];  sum = product {(+|-) product};
    product = factor {[*|/] factor};  factor = {+|-} (number | name | "(" sum ")")
    """

    def __init__(self, text: str, declared: Container[str]) -> None:
        self._text = text
        # A full stop or comma may end a displayed equation.
        tokens = [
            _token(match, declared)
            for match in _TOKEN.finditer(text.rstrip().rstrip(",;").rstrip())
        ]
        if tokens[-1:] == [_Token("symbol", ".")]:
            tokens.pop()
        self._tokens = [_Token("end", ""), *reversed(tokens)]

    def row(self) -> Row:
        sides, relations = [self._sum(0)], []
        while self._tokens[-1].kind == "relation":
            relations.append(_RELATIONS[self._tokens.pop().text])
            sides.append(self._sum(0))
        if self._tokens[-1].kind != "end":
            raise self._unexpected()
        if not relations:
            raise InputError("there is no relation; add <=, >= or = and a right side")
        row = (
            _one_sided(*sides, relation=relations[0])
            if len(sides) == 2
            else _range(sides, relations)
        )
        if not row.terms:
            raise InputError("there is no variable; add one, or remove the row")
        return row

    def _sum(self, depth: int) -> _Sum:
        total = self._product(depth)
        while self._next_is("+-"):
            total.add(self._product(depth), 1)
        return total

    def _product(self, depth: int) -> _Sum:
        product = self._factor(depth)
        while True:
            if self._next_is("/"):
                self._tokens.pop()
                divisor = self._factor(depth)
                if divisor.terms or not divisor.constant:
                    raise InputError("it divides by a variable or by zero; divide by a number")
                product = product.times(1 / divisor.constant)
                continue
            if self._next_is(_TIMES):
                self._tokens.pop()
            elif self._tokens[-1].kind != "name" and not self._next_is("("):
                return product
            elif product.terms and self._next_is("("):
                raise InputError(
                    "a bracket follows a variable; write x[1] for an index, or add an operator"
                )
            factor = self._factor(depth)
            if product.terms and factor.terms:
                first, second = next(iter(product.terms)), next(iter(factor.terms))
                raise InputError(
                    f"{first} times {second} is a product of variables, and a row must be linear; "
                    "add the missing + or -, or put a name with spaces in `backquotes`"
                )
            product = (
                product.times(factor.constant) if product.terms else factor.times(product.constant)
            )

    def _factor(self, depth: int) -> _Sum:
        negative = False
        while self._next_is("+-"):
            negative ^= self._tokens.pop().text == "-"
        kind, text = self._tokens[-1]
        if kind == "number":
            factor = _Sum(constant=parse_number(text))
        elif kind == "name":
            factor = _Sum({text: Fraction(1)})
        elif self._next_is("("):
            if depth == MAX_NESTING:
                raise InputError(f"brackets nest deeper than {MAX_NESTING}; multiply them out")
            self._tokens.pop()
            factor = self._sum(depth + 1)
            if not self._next_is(")"):
                raise self._unexpected()
        else:
            raise self._unexpected()
        self._tokens.pop()
        return factor.times(Fraction(-1)) if negative else factor

    def _next_is(self, symbols: str) -> bool:
        kind, text = self._tokens[-1]
        return kind == "symbol" and text in symbols

    def _unexpected(self) -> InputError:
        kind, text = self._tokens[-1]
        if kind == "end":
            return InputError("it ends too soon; complete the term or close the bracket")
        if kind == "number":
            return InputError(f"an operator is missing before {text}; write numbers without spaces")
        if text in ("<", ">"):
            return InputError(f"a strict {text} has no optimum on its boundary; write {text}=")
        if text in (",", ";", "[") and _FUZZY.search(self._text):
            return InputError(
                "fuzzy numbers in a constraint are not supported; only costs may be fuzzy"
            )
        if text == "," and re.search("[0-9],[0-9]", self._text):
            return InputError(
                "a number holds a comma; use a decimal point, and no thousands separator"
            )
        if text == ",":
            return InputError(
                "write one constraint a row; variables are >= 0 unless `bounds` says otherwise"
            )
        if text == "^":
            return InputError("a power makes it nonlinear; a row must be linear")
        return InputError(f"{quoted(text)} is out of place; a row reads like 2 x1 + 3 x2 <= 6")


def _token(match: re.Match[str], declared: Container[str]) -> _Token:
    kind = str(match.lastgroup)
    text = match[kind]
    if kind == "quoted":
        return _Token("name", text.replace("``", "`"))
    if kind == "name" and not is_bare(text):
        raise InputError(
            f"{quoted(text)} is no plain name or number; a name with symbols goes in `backquotes`"
        )
    if kind == "name" and text.lower() in ("nan", "inf", "infinity") and text not in declared:
        raise InputError(f"{text} is not a finite number; replace it, or leave that side out")
    if kind == "number" and (exponent := re.search("[eE]", text)):
        start = match.start(kind) + exponent.start()
        name = re.compile(_NAME).match(match.string, start)
        if name and name[0] in declared:
            raise InputError(
                f"{text} may be a number or a multiple of {name[0]}; add a space, or write the "
                "number out"
            )
    return _Token(kind, text.translate(TYPOGRAPHY) if kind == "symbol" else text)


def _one_sided(left: _Sum, right: _Sum, *, relation: str) -> Row:
    if not left.terms:  # 6 >= x is x <= 6, and has the same dual price
        left, right, relation = right, left, {"<=": ">=", ">=": "<=", "=": "="}[relation]
    left.add(right, -1)
    limit = -left.constant
    return Row(
        left.terms,
        -math.inf if relation == "<=" else limit,
        math.inf if relation == ">=" else limit,
    )


def _range(sides: list[_Sum], relations: list[str]) -> Row:
    if relations not in (["<=", "<="], [">=", ">="]) or sides[0].terms or sides[2].terms:
        raise InputError(
            "a range reads like 1 <= x1 - x2 <= 4; write anything else as separate rows"
        )
    low, middle, high = sides if relations[0] == "<=" else sides[::-1]
    if low.constant > high.constant:
        raise crossed_limits()
    return Row(middle.terms, low.constant - middle.constant, high.constant - middle.constant)
