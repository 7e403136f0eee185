from fractions import Fraction as F

import openpyxl
import pytest

from fuzzyrank import InputError, Trapezoid
from fuzzyrank.formats.cost_table import read_costs

VARIABLES = ["x", "blé", "other"]
COSTS = {"x": Trapezoid(F(5, 2), 3, F(3, 2), 1), "blé": Trapezoid(-2, -2, 1, 1002)}
CLEAN = "variable,a1,a2,a3,a4\nx,1,2.5,3,4\nblé,-3,-2,-2,1000\n"


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace("2.5", '"2,5"'),
        CLEAN.replace("1000", '"1,000.0"').replace("-", "−"),
        "Costs for 2026, in euros\n\n" + CLEAN.replace("\n", "\n,,,,\n\n"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Note, BETA ,Upper,Variable,alpha,lower\nhi,1,3,x,1.5,2.5\n,1002,-2,blé,1,-2\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_one_table_however_it_is_saved(write, text, encoding):
    assert read_costs(write("c.csv", text.encode(encoding)), VARIABLES) == COSTS


def test_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (
        ["Costs"],
        [],
        ["Variable", "A1", "A2", "A3", "A4"],
        ["x", 1, 2.5, "3", 4],
        ["blé", -3, -2, -2, 1e3],
    ):
        book.active.append(row)
    book.save(tmp_path / "c.xlsx")
    assert read_costs(tmp_path / "c.xlsx", VARIABLES) == COSTS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("blé", "ble"), "c.csv:3: unknown variable 'ble'; did you mean 'blé'"),
        (CLEAN.replace("blé", "x"), "c.csv:3: 'x' has a cost in an earlier row"),
        (CLEAN.replace("2.5", ""), "c.csv:2: the cell under 'a2' is empty"),
        (CLEAN.replace("2.5", "2,5"), "c.csv:2: it has more cells than the header"),
        (CLEAN.replace("2.5", "9"), "c.csv:2: the corners .* out of order"),
        (CLEAN.replace("2.5", "NaN"), "c.csv:2: 'NaN' is not a number"),
        ("variable;a1;a2;a3;a4\nx;1;2;3;4.000\n", "c.csv:2: '4.000' may have a decimal mark or"),
        (CLEAN.replace("a4", "a5"), "c.csv:1: the header has no a4"),
        (CLEAN.replace("variable", "name"), "c.csv:1: no row names the columns"),
    ],
)
def test_a_fault_names_its_row(write, text, message):
    with pytest.raises(InputError, match=message):
        read_costs(write("c.csv", text), VARIABLES)


def test_a_damaged_workbook(write):
    with pytest.raises(InputError, match="cannot read the workbook"):
        read_costs(write("c.xlsx", CLEAN), VARIABLES)
