"""Which rankings a claim is about."""

import pytest
from oracles import PAPER

import fuzzyrank as fr
from fuzzyrank.experiment.specification import load_experiment

GRID = ["liou-wang(optimism=0)", "liou-wang(optimism=1)"]
RANKINGS = [
    "yager",
    *GRID,
    "liou-wang(optimism=1) then -width",
    "core-midpoint",
    "support-midpoint",
    "2.5*a1 + a4",
    "mine = a2 + a4",
    "sign-distance(p=1)",
    "sign-distance(p=3)",
]


@pytest.fixture
def selected(write):
    def selected(claim, rankings=RANKINGS):
        text = f"rankings: {rankings}\nproblems: '{PAPER}'\nexpect: [{{{claim}}}]"
        (found,) = load_experiment(write("e.yaml", text)).claims
        return [found.labels[k] for k in found.rankings]

    return selected


@pytest.mark.parametrize(
    ("written", "labels"),
    [
        ("Yager", ["yager"]),
        ("liou-wang(optimism=1.0)", GRID[1:]),
        ("mine", ["mine"]),
        ("2.5*a1 + a4", ["2.5*a1 + a4"]),
        ("liou-wang", GRID),
        ("Liou_Wang", GRID),
        ("sign-distance", RANKINGS[-2:]),
        ("*-midpoint", ["core-midpoint", "support-midpoint"]),
        ("liou-wang(optimism=?)", GRID),
        ("liou*", RANKINGS[1:4]),
    ],
)
def test_a_label_a_grid_or_a_glob(selected, written, labels):
    assert selected(f"ranking: '{written}', status: optimal") == labels


def test_a_name_that_means_one_of_the_rankings_selects_only_that_one(selected):
    rankings = ["yager", "sign-distance(p=1)", "sign-distance"]
    (label,) = selected("ranking: sign-distance, status: heuristic", rankings)
    assert label == fr.ranking("sign-distance").label


def test_agree_takes_grids_too(selected):
    assert selected("agree: [yager, liou-wang]") == ["yager", *GRID]


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("2*a1 + a4", "is not among the rankings"),  # as a glob, it would match 2.5*a1 + a4
        ("adamo", "adamo is not among the rankings"),
        ("graded-mean", "graded-mean is not among the rankings"),
        ("liou-wang(optimism=0.5)", "is not among the rankings"),
        ("liou-wong", "did you mean 'liou-wang'"),
        ("mean-*", "matches no ranking"),
    ],
)
def test_a_text_that_selects_nothing_is_refused(selected, written, said):
    with pytest.raises(fr.InputError, match=rf"e\.yaml:3: .*{said}"):
        selected(f"ranking: '{written}', status: optimal")
