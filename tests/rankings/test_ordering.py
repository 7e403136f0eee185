import csv
import json
import operator
from fractions import Fraction as F
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fuzzyrank as fr
from fuzzyrank import Trapezoid
from fuzzyrank.fuzzy.style import IN_CORNERS

corners = st.lists(st.integers(-3, 3), min_size=4, max_size=4).map(sorted)
weights = st.lists(st.integers(-3, 5), min_size=4, max_size=4).filter(lambda w: sum(w) > 0)
RELATIONS = {
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<=": operator.le,
    "<": operator.lt,
}


def centroid(a):
    a1, a2, a3, a4 = a.corners
    if a1 == a4:
        return a1
    return (a4**2 + a3**2 + a3 * a4 - a1**2 - a2**2 - a1 * a2) / (a4 + a3 - a1 - a2) / 3


def by_weights(w):
    return fr.ranking("weights", **dict(zip(("a1", "a2", "a3", "a4"), w, strict=True)))


def test_ranks_and_places_worked_out_by_hand():
    numbers = [(0, 4, 5), (2, 3, 9), (1, 3, 6)]
    rankings = ["yager", "mode", centroid, "yager then -width", lambda a: 0.1 * sum(a.corners)]
    found = fr.order(numbers, rankings, notation="corners")
    assert found.ranks.to_numpy()[:3].tolist() == [
        [3.25, 4.25, 3.25],
        [4, 3, 3],
        [3, 14 / 3, 10 / 3],
    ]
    assert found.places.to_numpy().tolist() == [
        [2, 1, 2],
        [1, 2, 2],
        [3, 1, 2],
        [2, 1, 2],
        [2, 1, 2],
    ]
    assert fr.order(numbers, "yager then mode", notation="corners").place_rows == [[2, 1, 3]]


@pytest.mark.slow
@given(corners, corners)
def test_what_is_said_of_a_pair_holds_for_each_ranking(a, b):
    (pair,) = fr.order([a, b], "yager", notation="corners").to_dict()["pairs"]
    gaps = np.subtract(a, b)  # under the four rankings that span the monotone ones
    holding = [name for name, holds in RELATIONS.items() if holds(gaps, 0).all()]
    assert pair["monotone"] == min(holding, key=len, default=None)
    turn = pair["exact_skew"] and F(pair["exact_skew"])
    for t in [F(k, 48) for k in range(25)] + [turn] * (turn is not None):
        side = (
            "=" if t == turn else pair["at_skew_half" if turn is None or t > turn else "at_skew_0"]
        )
        assert RELATIONS[side](gaps @ [t, F(1, 2) - t, F(1, 2) - t, t], 0)


@pytest.mark.parametrize(
    "text",
    [
        "A = (0, 4, 5)\nB (2, 3, 9)\n",
        "(0, 4, 5)\n\n(2, 3, 9)",
        "A,0,4,5\nB,2,3,9",
        "name;low;mode;high\nA;0;4;5\nB;2;3;9",
        'name,number\nA,"(0, 4, 5)"\nB,"(2, 3, 9)"',
    ],
)
def test_numbers_from_a_file(write, cli, text):
    printed = cli("order", write("n.csv", text), "--notation", "corners", "-r", "yager", "--json")
    assert json.loads(printed.stdout)["rankings"] == [
        {"ranking": "yager", "ranks": [3.25, 4.25], "places": [2, 1]}
    ]


def test_each_format(write, cli):
    write("n.csv", "name,a1,a2,a3,a4\n=R&D,0,4,4,5\nB,2,3,3,9")
    command = ("order", "n.csv", "-r", "yager", "-r", "mode", "--format")
    assert (
        "=R&D > B below skew 1/8, =R&D < B above it"
        in cli(*command, "text", "--plot", "n.svg").stdout
    )
    assert "=R&amp;D" in Path("n.svg").read_text("utf-8")
    assert r"yager & $3.25$ & $4.25$ & $B$ $>$ =R\&D" in cli(*command, "latex").stdout
    assert r"| mode | 4 | 3 | =R\&D \> B |" in cli(*command, "markdown").stdout
    assert list(csv.reader(cli(*command, "csv").stdout.splitlines()))[::2] == [
        ["ranking", "'=R&D", "B", "order"],
        ["mode", "4", "3", "'=R&D > B"],
    ]
    assert "number 2: (2, 3, 9) needs a notation" in cli("order", "1", "(2, 3, 9)", status=2).stderr


def require_real_counterexamples(rank, axioms):
    def sign(a, b):
        return (rank(a) > rank(b)) - (rank(a) < rank(b))

    for name, (verdict, sentence, numbers) in axioms.items():
        if verdict == "fails":
            a, b, *by = numbers
            assert all(IN_CORNERS.text(number) in sentence for number in numbers)
            if name in ("disjoint supports", "crisp numbers"):
                assert a.support[0] > b.support[1]
                assert sign(a, b) <= 0
            else:
                change = {"addition": operator.add, "scaling": operator.mul}.get(name)
                assert sign(a, b) != (sign(change(a, *by), change(b, *by)) if by else sign(-b, -a))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("rank", "failing"),
    [
        (centroid, {"addition"}),
        (
            lambda a: abs(centroid(a)),
            {"disjoint supports", "addition", "negation", "crisp numbers"},
        ),
        (lambda a: a.lower + a.beta**2, {"disjoint supports", "addition", "scaling", "negation"}),
        (lambda a: sum(a.corners) ** 3, set()),
    ],
)
def test_the_axioms_of_nonlinear_rankings(rank, failing):
    axioms = fr.testing.check_ranking(rank).axioms
    assert axioms.pop("independence").verdict == "proved"
    assert {name for name in axioms if axioms[name].verdict != "no counterexample found"} == failing
    require_real_counterexamples(rank, axioms)


FAR_APART = [
    Trapezoid.from_corners(*[low] * k, *[high] * (4 - k))
    for low, high in ((-99, 0), (1, 99))
    for k in range(5)
]


@pytest.mark.slow
@given(weights)
def test_the_axioms_of_additive_rankings(w):
    rank = by_weights(w)
    axioms = fr.testing.check_ranking(rank).axioms
    require_real_counterexamples(rank, axioms)
    apart = [(a, b) for a, b in combinations(FAR_APART, 2) if a.support[1] < b.support[0]]
    holds = [all(rank(a) < rank(b) for a, b in apart), True, True, w == w[::-1], True, True]
    assert [each.verdict for each in axioms.values()] == ["proved" if h else "fails" for h in holds]


def test_the_axioms_of_a_chain(cli):
    def rank(a):
        return sum(a.corners), a.support[1] - a.support[0]

    axioms = fr.testing.check_ranking("yager then width").axioms
    assert [each.verdict for each in axioms.values()] == ["proved"] * 3 + ["fails"] + ["proved"] * 2
    require_real_counterexamples(rank, axioms)
    assert axioms["negation"].counterexample in cli("rankings", "yager then width").stdout
