import re
from fractions import Fraction

import pytest
from oracles import CASES, ROOT

PAPER = ROOT / "experiments" / "problems" / "nasseri-2007.yaml"  # in its own notation

# The three tableaux of Nasseri et al., cell by cell. The paper calls the slacks x3 and x4.
# It prints no ratios, so those follow below.
TABLEAUX = """
basis | x1 | x2 | slack(r1) | slack(r2) | right side
z̃ | (-8, -5, 5, 2) | (-10, -6, 6, 2) | 0̃ | 0̃ | 0̃
ℜ | -29/2 | -18 | | | 0
slack(r1) | 2 | **3** | 1 | 0 | 6
slack(r2) | 5 | 4 | 0 | 1 | 10
basis | x1 | x2 | slack(r1) | slack(r2) | right side
z̃ | (-4, 5/3, 19/3, 6) | 0̃ | (2, 10/3, 2/3, 2) | 0̃ | (12, 20, 4, 12)
ℜ | -5/2 | | 6 | | 36
x2 | 2/3 | 1 | 1/3 | 0 | 2
slack(r2) | **7/3** | 0 | -4/3 | 1 | 2
basis | x1 | x2 | slack(r1) | slack(r2) | right side
z̃ | 0̃ | 0̃ | (-2/7, 30/7, 30/7, 38/7) | (-5/7, 12/7, 18/7, 19/7) | (90/7, 148/7, 32/7, 90/7)
ℜ | | | 32/7 | 15/14 | 267/7
x2 | 0 | 1 | 5/7 | -2/7 | 10/7
x1 | 1 | 0 | -4/7 | 3/7 | 6/7
"""
RATIOS = ["ratio", "2", "5/2", "ratio", "3", "6/7"]
CELLS = [[cell.strip() for cell in line.split("|")] for line in TABLEAUX.strip().splitlines()]


def test_every_cell_of_the_papers_tableaux_in_its_place(cli):
    lines = cli("solve", PAPER, "--trace", "--format", "markdown").stdout.splitlines()
    rows = [[c.strip() for c in line.split("|")[1:-1]] for line in lines if "---" not in line]
    assert [row[:6] for row in rows if len(row) >= 6] == CELLS
    assert [row[6] for row in rows if len(row) == 7 and row[6]] == RATIOS


def test_the_terminal_shows_the_same_cells(cli):
    text = cli("solve", PAPER, "--trace").stdout
    rows = [re.split(r"\s{2,}", line) for line in text.splitlines()]
    plain = {"z̃": "z~", "0̃": "0~", "ℜ": "rank", "**3**": "[3]", "**7/3**": "[7/3]"}
    expected = [[plain.get(cell, cell) for cell in row if cell] for row in CELLS]
    assert [row[:6] for row in rows if len(row) > 3 and "--" not in row[0]] == expected
    assert "Tableau 1: x2 enters, slack(r1) leaves." in text


def test_the_price_row_is_shown_only_where_it_differs_from_the_ranks(cli):
    trap = CASES / "tableau-trap.yaml"
    assert "\nprice " in cli("solve", trap, "--trace", "-r", "adamo(level=0)").stdout
    assert "\nprice " not in cli("solve", trap, "--trace").stdout


def test_other_stages_and_endings_are_named(cli):
    assert "(phase one): infeasible" in cli("solve", CASES / "infeasible.yaml", "--trace").stdout
    unbounded = cli(
        "solve", CASES / "sometimes-unbounded.yaml", "--trace", "-r", "support-midpoint"
    )
    assert "nothing stops x2" in unbounded.stdout
    assert "to its other bound" in cli("solve", CASES / "bounds-only.yaml", "--trace").stdout


def test_the_trace_starts_with_the_formula_and_the_scale_is_explained_once(cli):
    text = cli("solve", PAPER, "--trace").stdout
    first, second, *_ = text.splitlines()
    assert first.endswith("is (a1 + a2 + a3 + a4) / 2.")
    assert second == "In spreads, that is lower + upper - 1/2 alpha + 1/2 beta."
    assert text.count("sum to 2") == 1
    assert "sum to" not in cli("solve", PAPER, "--trace", "-r", "yager").stdout
    assert "centre of the area" in cli("solve", PAPER, "--trace", "-r", "centroid").stdout
    assert "R = a1 a4." in cli("solve", PAPER, "--trace", "-r", "mine = a1 a4").stdout


@pytest.mark.parametrize("engine", ["exact", "float"])
@pytest.mark.parametrize("name", ["four-crops", "badly-scaled", "infeasible", "degenerate"])
def test_the_pivot_has_the_least_ratio_and_each_is_a_quotient_of_printed_cells(cli, name, engine):
    command = ("solve", CASES / f"{name}.yaml", "--trace", "--engine", engine)
    compared = 0
    for block in cli(*command, "--format", "markdown").stdout.split("\n\n"):
        rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in block.splitlines()]
        pivots = [(row, j) for row in rows for j, cell in enumerate(row) if cell.startswith("**")]
        for pivot_row, column in pivots:
            limiting = [row for row in rows[2:] if row[-1]]
            for row in limiting:
                quotient = Fraction(row[-2]) / Fraction(row[column].strip("*"))
                assert float(Fraction(row[-1])) == pytest.approx(float(quotient), rel=1e-4)
            assert Fraction(pivot_row[-1]) == min(Fraction(row[-1]) for row in limiting)
            compared += 1
    assert compared


def test_the_ranked_linear_program_is_the_one_that_was_solved(cli, write):
    text = """
        notation: corners
        maximize: (1, 3, 4, 5) x1 + (0, 1, 2) x2 + (1, 2, 7) y + 3
        subject_to:
          labour: (1, 2, 3) x1 + (0, 1, 4) x2 <= (8, 12, 16)
          wood: 2 <= 5 x1 - (1.5, 2, 3) x2 - y <= 12
        bounds: {y: [-3, 0]}
    """
    lines = cli("solve", write("p.yaml", text), "--ranked").stdout.splitlines()
    assert lines[2:6] == [
        "maximize  6.5 x1 + 2 x2 + 6 y + 6",
        "labour    2 x1 + 1.5 x2 <= 12",
        "wood      2 <= 5 x1 - 2.125 x2 - y <= 12",
        "bounds    -3 <= y <= 0",
    ]
    assert "was divided by 2" in lines[8]


def test_the_ranked_table_is_the_papers_and_is_printed_once(cli):
    command = ("solve", PAPER.parent / "published" / "hexagonal.yaml", "-r", "a3 + a4", "--ranked")
    rows = [line.split() for line in cli(*command, "--unscaled").stdout.splitlines()]
    assert ["S1", "7", "11", "29", "14", "11"] in rows
    assert ["demand", "19", "11", "7", "13"] in rows
    assert cli(*command, "--trace").stdout.count("The ranked table") == 1


def test_fuzzy_variables_have_no_ranked_problem(cli):
    path = PAPER.parent / "published" / "pylexflp.yaml"
    assert "Leave it out" in cli("solve", path, "--ranked", status=2).stderr
