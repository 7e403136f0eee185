"""Fractions where they help a reader, and decimals elsewhere."""

from fractions import Fraction as F

import pytest
from oracles import ROOT

import fuzzyrank as fr
from fuzzyrank.fuzzy.style import Style
from fuzzyrank.report.document import Table

PROBLEMS = ROOT / "experiments" / "problems"


@pytest.mark.parametrize(
    ("value", "usual", "exact"),
    [
        (F(267, 7), "267/7", "267/7"),
        (F(-29, 2), "-29/2", "-29/2"),
        (F(651, 2), "325.5", "651/2"),
        (F(2650, 3), "883.333", "2650/3"),
        (F(55029, 50), "1100.58", "55029/50"),
        (F(635750, 1929), "329.575", "329.575"),
        (F(123456789), "123456789", "123456789"),
    ],
)
def test_a_fraction_stays_only_while_it_is_short(value, usual, exact):
    assert (Style().text(value), Style(exact=True).text(value)) == (usual, exact)


def test_the_values_of_one_fuzzy_number_are_written_alike():
    number = fr.Trapezoid.from_corners(F(1, 3), 5, F(651, 2))
    assert Style(notation="corners", triangles=True).text(number) == "(0.333333, 5, 325.5)"


@pytest.mark.parametrize(
    ("column", "is_exact", "written"),
    [
        ([86, F(265, 3)], False, ["86", "88.3333"]),
        ([0, F(6, 7), F(10, 7)], False, ["0", "6/7", "10/7"]),
        ([F(1, 3), 0.25], True, ["0.333333", "0.25"]),
        ([860, F(2650, 3)], True, ["860", "2650/3"]),
    ],
)
def test_a_column_that_is_compared_mixes_no_fractions_with_other_numbers(column, is_exact, written):
    table = Table(
        ["rank"], [[cell] for cell in column], "r", is_exact=is_exact, name="", caption=""
    )
    assert [cell for (cell,) in table.written(Style()).rows] == written


def test_the_commands_print_no_long_fraction(cli):
    ranks = cli("compare", PROBLEMS / "farm.yaml").stdout
    assert "883.333" in ranks
    assert "2650/3" not in ranks
    table = PROBLEMS / "published" / "kaur-kumar-transport.yaml"
    assert "/" not in cli("solve", table, "-r", "centroid").stdout
    assert "/" not in cli("compare", table, "-r", "centroid", "--method", "vogel").stdout


def test_a_reader_who_writes_fractions_gets_fractions(write, cli):
    path = write("p.yaml", "max: 1000/3 x\nsubject_to: x <= 2")
    assert "objective  2000/3\n" in cli("solve", path).stdout
