"""Finding the mathematics in a text, so that a paper can set it as such.

Views and messages write "x1 + 3 x2 <= 6" as plain text. A `Typesetter` cuts such a text into
*pieces*. Each piece is either ordinary text or an `Expression`, which is a list of tokens. The
writers of LaTeX and of Word then only translate each kind of token.

Only what a pattern here recognises becomes a number, a letter or a sign. Anything else stays text,
which the writers escape. So a user's name can never act as markup.
"""

import re
from collections.abc import Collection, Iterator
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from fuzzyrank.errors import InputError
from fuzzyrank.fuzzy.arithmetic import exact_text
from fuzzyrank.grammar.formula import Formula, Operation
from fuzzyrank.grammar.typography import TILDE
from fuzzyrank.rankings.written import WrittenFormula
from fuzzyrank.report.document import Cell, Marked, Mathematics, Symbol
from fuzzyrank.report.escaping import LATEX_GREEK


class Kind(Enum):
    NUMBER = auto()
    FRACTION = auto()  # of two whole numbers, such as 3/4
    LETTER = auto()  # it may have a tilde
    WORD = auto()  # text within an expression, such as the variable wheat
    SIGN = auto()  # an operator, a relation, a bracket or a comma
    SPACE = auto()
    INDEX = auto()  # of the letter before it
    POWER = auto()
    ROOT = auto()  # it opens a square root
    END_OF_ROOT = auto()


class Token(NamedTuple):
    kind: Kind
    text: str = ""


Expression: TypeAlias = tuple[Token, ...]
Piece: TypeAlias = str | Expression

LONGEST_ROOT = 40  # characters. A line cannot break inside a root, so a longer one is a power

_LETTER = f"[A-Za-z{''.join(LATEX_GREEK)}]"
_DECIMAL = r"[0-9]+(?:\.[0-9]+)?"
_NUMBER = rf"-?{_DECIMAL}(?:e[+-][0-9]+|/[0-9]+)?"
_FUZZY = rf"[(\[⟨]\(?{_NUMBER}(?:\)?[,;] {_NUMBER})+[)\]⟩]"  # or an interval
_INDEXED = rf"{_LETTER}(?:_?[0-9]{{1,9}}'?|\[[^\[\]]{{1,30}}\])"  # x1, x_1 or x[S1,D2]
# M is the cost of a forbidden route.
_SIMPLE = rf"(?:{_FUZZY}|{_INDEXED}|{_NUMBER}M?|-?{_LETTER})"
_OPERAND = rf"(?:R\({_SIMPLE}(?: [+-] {_SIMPLE})?\)|{_SIMPLE})"
_RELATION = "(?:<=|>=|[=<>→])"
# Mathematics within a sentence stands between spaces, brackets and punctuation. So there is none in
# a label such as yao-wu-1 or adamo(level=0.5).
_IN_A_SENTENCE = re.compile(
    rf"(?<![^\s(])(?:(?:{_RELATION} )?{_OPERAND}(?: (?:{_RELATION}|[-+×]) {_OPERAND})*"
    rf"|{_RELATION}|\([+-]\))(?=[)%]*[,.;:?]?(?:\s|$))|(?<!\S)[+-](?=\(|$)"
)

_SIGNS = {"<=": "≤", ">=": "≥", "-": "−", "inf": "∞", "'": "′"}
_TOKEN = re.compile(
    rf"`(?P<quoted>(?:[^`]|``)+)`"
    rf"|(?P<indexed>{_INDEXED})(?![\w\[]|\.\w)"
    rf"|(?P<letter>[0A-Za-z]{TILDE})"
    # In a/2/3 and in 1/2^2, the two numbers make no fraction.
    rf"|(?<!/)(?P<fraction>[0-9]+/[0-9]+)(?![0-9.^])"
    rf"|(?P<number>{_DECIMAL})(?:e\+?(?P<minus>-?)0*(?P<exponent>[0-9]+))?"
    rf"|\^\{{(?P<power>[-0-9./]+)\}}|(?P<root>√\{{)|(?P<end>\}})"
    rf"|(?P<sign><=|>=|inf\b|[-+=<>×·→()\[\]⟨⟩,;/|…ℜ])"
    rf"|(?P<space> )"
    rf"|(?P<word>\w+(?:\.\w+)*(?:\[[^\[\]]+\])?|.)",
    re.DOTALL,
)


class Typesetter:
    """A finder of the mathematics in the texts of one document."""

    def __init__(self, names: Collection[str], formulas: Collection[str]) -> None:
        self._names = set(names)
        # These texts are not searched for mathematics, because it is known what each of them is.
        self._known: dict[str, Piece] = {name: name for name in names if self._may_mislead(name)}
        for text in formulas:
            expression = self._formula(text)
            if expression:
                self._known[text] = expression
        longest_first = sorted(self._known, key=len, reverse=True)
        known = "|".join(map(re.escape, longest_first)) or "(?!)"
        self._known_text = re.compile(rf"(?<![^\s(])({known})(?!\w)")

    def _may_mislead(self, name: str) -> bool:
        """Return whether a name could be taken for mathematics that it is not."""
        if re.fullmatch(_INDEXED, name):  # x_1 must not look like x1, if that is another variable
            return name[1] == "_" and name.replace("_", "") in self._names
        return not name.isdigit() and bool(_IN_A_SENTENCE.search(name)) and len(name) > 1

    def _formula(self, text: str) -> Expression:
        """Return a ranking's formula as an expression. It is empty if the text is no formula."""
        if text.isalnum():  # the formula "a" is an English word too
            return ()
        try:
            tree = WrittenFormula.of(text).tree
        except InputError:
            return ()
        return tuple(self._tokens(_formula_text(tree)))

    def pieces(self, cell: Cell) -> list[Piece]:
        """Return the pieces of a sentence, or of a cell of a written table."""
        if isinstance(cell, Marked):
            return self.pieces(cell.cell)
        if isinstance(cell, Symbol):
            return [tuple(self._tokens(cell.typeset))]
        text = str(cell or "")
        if isinstance(cell, Mathematics):
            return [tuple(self._tokens(text))]

        pieces: list[Piece] = []
        for position, part in enumerate(self._known_text.split(text)):
            is_known = position % 2 == 1
            pieces += [self._known[part]] if is_known else self._searched(part)
        return list(filter(None, pieces))

    def _searched(self, text: str) -> Iterator[Piece]:
        """Yield the pieces of a text that holds no known name or formula."""
        start = 0
        for match in _IN_A_SENTENCE.finditer(text):
            if not self._is_english(match):
                yield text[start : match.start()]
                yield tuple(self._tokens(match[0]))
                start = match.end()
        yield text[start:]

    def _is_english(self, match: re.Match[str]) -> bool:
        """Return whether what looks like mathematics is only a plain number, or the word "a"."""
        found = match[0]
        if found not in ("a", "A", "I") or found == match.string:
            return bool(re.fullmatch(_DECIMAL, found))
        starts_a_sentence = match.start() == 0 or match.string.endswith(". ", 0, match.start())
        is_followed_by_a_word = bool(re.match(" [a-z]", match.string[match.end() :]))
        if found == "a" or found not in self._names:
            return True
        return starts_a_sentence and is_followed_by_a_word

    def _tokens(self, text: str) -> Iterator[Token]:
        """Yield the tokens of a text that is mathematics from its start to its end."""
        open_roots = 0
        for match in _TOKEN.finditer(text):
            found = match[0]
            if match["quoted"]:
                yield Token(Kind.WORD, match["quoted"].replace("``", "`"))
            elif match["indexed"] and found not in self._known:
                yield from _with_index(found)
            elif match["letter"] or re.fullmatch(_LETTER, found):
                yield Token(Kind.LETTER, found)
            elif match["fraction"]:
                yield Token(Kind.FRACTION, found)
            elif match["number"]:
                yield Token(Kind.NUMBER, match["number"])
                if match["exponent"]:  # 2e-05 is 2 · 10^-5
                    yield from (Token(Kind.SIGN, "·"), Token(Kind.NUMBER, "10"))
                    yield Token(Kind.POWER, match["minus"] + match["exponent"])
            elif match["power"]:
                yield Token(Kind.POWER, match["power"])
            elif match["root"]:
                open_roots += 1
                yield Token(Kind.ROOT)
            elif match["end"] and open_roots:
                open_roots -= 1
                yield Token(Kind.END_OF_ROOT)
            elif match["sign"]:
                yield Token(Kind.SIGN, _SIGNS.get(found, found))
            else:
                yield Token(Kind.SPACE if match["space"] else Kind.WORD, found)


def _with_index(name: str) -> Iterator[Token]:
    """Yield the tokens of a name such as x1, x_1, r1' or x[S1,D2]."""
    yield Token(Kind.LETTER, name[0])
    if name.endswith("]"):
        yield Token(Kind.INDEX, name[2:-1])
        return
    yield Token(Kind.INDEX, name[1:].strip("_'"))
    if name.endswith("'"):
        yield Token(Kind.SIGN, _SIGNS["'"])


def _formula_text(formula: Formula) -> str:
    """Return a formula as the text that `Typesetter` reads, however its author has typed it."""
    if isinstance(formula, Fraction):
        return exact_text(formula)
    if isinstance(formula, str):
        return {"alpha": "α", "beta": "β"}.get(formula, formula)

    first, *others = formula.operands
    match formula.operator:
        case "+" if others:  # the parser leaves each later term with its own sign
            head, *tail = (_operand(each, allows=("sign", "*", "^")) for each in formula.operands)
            return head + "".join(f" {term[0]} {term[1:]}" for term in tail)
        case "+" | "-":
            return formula.operator + _operand(first, allows=("^",))
        case "*":
            return _product_text(formula.operands)
        case "^":
            is_root = isinstance(first, Operation) and first.operator == "sqrt"
            base = f"({_formula_text(first)})" if is_root else _operand(first, allows=())
            return f"{base}^{{{_formula_text(others[0])}}}"
        case "sqrt":
            inside = _formula_text(first)
            return f"√{{{inside}}}" if len(inside) <= LONGEST_ROOT else f"({inside})^{{1/2}}"
        case "abs":
            return f"|{_formula_text(first)}|"
    return f"{formula.operator}({', '.join(map(_formula_text, formula.operands))})"


def _product_text(factors: tuple[Formula, ...]) -> str:
    """Return a product. It has a dot only where factors side by side could be misread."""
    text = _operand(factors[0], allows=("sign", "^"))
    has_divided = False
    for factor in factors[1:]:
        if isinstance(factor, Operation) and factor.operator == "/":
            text += f"/{_operand(factor.operands[0], allows=('^',))}"
            has_divided = True
            continue
        written = _operand(factor, allows=("^",))
        is_a_fraction = re.fullmatch(r"[+-]?[0-9]+/[0-9]+", text)
        needs_dot = written[0].isdigit() or (has_divided and not is_a_fraction)
        text += f" · {written}" if needs_dot else f" {written}"
        has_divided = False
    return text


def _operand(formula: Formula, allows: Collection[str]) -> str:
    """Return a part of a formula, in brackets if it is an operation that its place does not allow.

    The operations are "+", "*" and "^", and "sign" for a plus or a minus before one operand.
    """
    text = _formula_text(formula)
    if not isinstance(formula, Operation) or formula.operator.isalpha():
        return text
    is_sign = formula.operator in ("+", "-") and len(formula.operands) == 1
    return text if ("sign" if is_sign else formula.operator) in allows else f"({text})"
