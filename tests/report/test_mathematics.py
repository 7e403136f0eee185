"""What is set as mathematics, and what stays text."""

import random
import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fuzzyrank.grammar.formula import parse_formula, value_of
from fuzzyrank.report.document import Document
from fuzzyrank.report.mathematics import Kind, Typesetter
from fuzzyrank.report.rendering import document_text


def in_latex(text, names=(), formulas=()):
    document = Document(blocks=[text], names=names, formulas=formulas)
    return document_text(document, "latex").splitlines()[3]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("x2 enters, slack(r1) leaves.", r"$x_{2}$ enters, slack($r_{1}$) leaves."),
        ("It is (1/2, -2, 3e-05).", r"It is $(\frac{1}{2}, -2, 3\cdot 10^{-5})$."),
        ("B > A = C", "$B > A = C$"),
        ("x[S1,New York] >= 2", r"$x_{\text{S1,New York}} \ge 2$"),
        ("wheat = 60, y = 1", "wheat${}= 60$, $y = 1$"),
        ("so R(a + c) = 1 > R(-b)", "so $R(a + c) = 1 > R(-b)$"),
        ("-0.6% to 3%", r"$-0.6$\% to 3\%"),
        ("⟨(1, 2, 3); 0.7, 0.2⟩", r"$\langle (1, 2, 3); 0.7, 0.2\rangle$"),
        ("A plan has a rank of 1,000 (n=4).", "A plan has a rank of 1,000 (n=4)."),
        ("yao-wu-1, adamo(level=0.5), diet-5x8-001", "yao-wu-1, adamo(level=0.5), diet-5x8-001"),
    ],
)
def test_the_mathematics_of_a_sentence(text, expected):
    assert in_latex(text) == expected


def test_a_name_that_looks_like_mathematics_stays_text():
    names = ["a <= 1/2", "Plant B", "x1", "x_1", "y_1"]
    expected = r"a \textless{}= 1/2, Plant B, $x_{1}$, x\_1, $y_{1}$"
    assert in_latex(", ".join(names), names) == expected


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("(a+4b+c)/6", "(a + 4 b + c)/6"),
        ("sqrt((a^2 + d**2)/2)", r"\sqrt{(a^{2} + d^{2})/2}"),
        ("lower - 1/2 alpha", r"\text{lower} - \frac{1}{2} \alpha"),
        ("a_{1}/2/3 + abs(a4)^(1/3)", "a_{1}/2/3 + |a_{4}|^{1/3}"),
    ],
)
def test_a_formula_is_set_however_it_was_typed(formula, expected):
    assert in_latex(f"mine = {formula} is new.", formulas=[formula]) == (
        f"mine $=$ ${expected}$ is new."
    )


def random_formula(stream, depth):
    if not depth:
        return stream.choice(["a", "b", "c", "d", "2", "3", "0.5"])
    first, second = (random_formula(stream, stream.randrange(depth)) for _ in range(2))
    forms = ["X + Y", "X - (Y)", "(X) * (Y)", "(X)/(Y)", "X/2 * Y", "-(X)", "(X)^2", "X * -Y"]
    form = stream.choice([*forms, "sqrt(X)", "max(X, Y)", "1/2^2 * X", "X/3/2"])
    return form.replace("X", first).replace("Y", second)


def test_a_formula_keeps_its_value_when_it_is_set():
    """Read as Python reads it, what is printed has the value of what was typed."""
    in_python = {
        Kind.FRACTION: "(F('{}'))",
        Kind.NUMBER: "F('{}')",
        Kind.POWER: "**F('{}')",
        Kind.ROOT: "(",
        Kind.END_OF_ROOT: ")**0.5",
    }
    stream = random.Random(1)
    values = dict(zip("abcd", map(Fraction, (2, 3, 5, 11)), strict=True))
    compared = 0
    for _ in range(300):
        typed = f"d + {random_formula(stream, 4)}"
        expected = value_of(parse_formula(typed, values), values)
        if expected is None:
            continue
        (tokens,) = Typesetter([], [typed]).pieces(typed)
        code = "".join(in_python.get(kind, "{}").format(text) for kind, text in tokens)
        code = re.sub(r"(?<=[\w)]) (?=[\w(])", "*", code).replace("−", "-").replace("·", "*")
        assert eval(code, {"F": Fraction, **values}) == pytest.approx(expected), (typed, code)
        compared += 1
    assert compared > 200


@given(st.text("x1 _=<>/-+()[],.$\\{}^&%aA`'", max_size=14))
def test_no_character_of_a_text_is_lost(text):
    signs = {"≤": "<=", "≥": ">=", "−": "-", "′": "'"}
    kept = ""
    for piece in Typesetter([], []).pieces(text):
        kept += piece if isinstance(piece, str) else "".join(signs.get(t, t) for _, t in piece)
    # An index loses its underscore or its brackets.
    assert re.sub(r"[_\[\]]", "", kept) == re.sub(r"[_\[\]]", "", text)
