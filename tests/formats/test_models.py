import gzip
import json

import pytest
from oracles import ENGINES

import fuzzyrank as fr

FREE_MPS = """\
NAME demo
OBJSENSE
    MAX
ROWS
 N profit
 L cap
 G floor
 E link
COLUMNS
 x profit 3 cap 1
 x floor 1
 y profit 2 cap 1
 y link 1
 z profit -1 link -1
 f profit 1
 m profit -1 floor 1
RHS
 rhs profit -10 cap 8
 rhs floor -2 link 7
RANGES
 range floor 4
BOUNDS
 LO b x 1
 UP b x 5
 FR b z
 FX b f 2
 MI b m
 UP b m 0
ENDATA
"""
# x = 5, y = 3, z = -4, f = 2, m = -7, and the constant is 10.
OPTIMUM = 15 + 6 + 4 + 2 + 7 + 10

LP = """\
Maximize
 profit: 3 x + 2 y - z + f - m + 10
Subject To
 cap: x + y <= 8
 floor: x + m >= -2
 link: y - z = 7
Bounds
 1 <= x <= 5
 z free
 f = 2
 -inf <= m <= 0
End
"""

FIXED_MPS = """\
NAME          SPACES
ROWS
 N  COST
 G  ROW 1
COLUMNS
    MY VAR    COST               2.0   ROW 1              1.0
RHS
    RHS       ROW 1              3.0
ENDATA
"""


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("name", ["m.mps", "m.MPS.gz", "m.lp", "m.lp.gz"])
def test_sense_constant_ranges_and_bounds(write, name, engine):
    data = (LP if ".lp" in name else FREE_MPS).encode()
    path = write(name, gzip.compress(data) if name.endswith(".gz") else data)
    solution = fr.solve(fr.load_problem(path), "yager", engine)
    assert (solution.rank, solution.x) == (OPTIMUM, {"x": 5, "y": 3, "z": -4, "f": 2, "m": -7})


@pytest.mark.parametrize("sense", ["OBJSENSE MAXIMIZE", "OBJSENSE MAX", "OBJSENSE\n maximise"])
def test_the_sense_however_it_is_written(write, sense):
    path = write("m.mps", FREE_MPS.replace("OBJSENSE\n    MAX", sense))
    assert fr.solve(fr.load_problem(path), "yager").rank == OPTIMUM


def test_a_range_binds(write):
    solution = fr.solve(
        fr.load_problem(write("m.mps", FREE_MPS.replace("m profit -1", "m profit 1")))
    )
    assert solution.x["x"] + solution.x["m"] == 2


def test_fixed_format_with_spaces_in_names(write):
    assert fr.solve(fr.load_problem(write("m.mps", FIXED_MPS))).x == {"MY VAR": 3}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.lp", LP.replace("End", "General\n y\nEnd"), "integer variables (y)"),
        ("m.lp", LP.replace("End", "Semi-continuous\n x\nEnd"), "semi-continuous variables (x)"),
        ("m.lp", LP.replace("+ 10", "+ [ -2 y^2 ] / 2"), "quadratic"),
        ("m.lp", LP.replace("x + y <= 8", "x + [ y^2 ] <= 8"), "uadratic"),
        ("m.lp", LP.replace("End", "SOS\n s1: S1:: x:1 y:2\nEnd"), "SOS"),
        ("m.mps", FREE_MPS.replace("ENDATA", "QCMATRIX cap\n y y 1\nENDATA"), "uadratic"),
        ("m.mps", FREE_MPS.replace("ENDATA", " BV b y\nENDATA"), "integer variables (y)"),
        ("m.mps", FREE_MPS.replace("x floor 1", "x flor 1"), "flor"),
        ("m.mps", FREE_MPS.replace("cap 8", "cap 8,5"), "8,5"),
        ("m.mps", FREE_MPS.replace("x floor 1", "x floor abc"), "abc"),
        ("m.mps", FREE_MPS.replace("UP b x", "UP b xx"), "m.mps:24: unknown variable 'xx'"),
        ("m.mps", FREE_MPS.replace("MAX", "BEST"), "m.mps:3: unknown objective sense"),
        ("m.mps", FIXED_MPS.replace("2.0", "2,5"), "m.mps:6: '2,5' is not a number"),
        ("m.mps", FIXED_MPS.replace("3.0", "abc"), "m.mps:8: 'abc' is not a number"),
        ("m.lp", LP.replace("x + y <= 8", "x + y + 2 <= 8"), "constant"),
        ("m.mps", FREE_MPS[:150], "reader says"),
        ("m.mps", "", "m.mps"),
        ("m.lp", "this is no model", "m.lp"),
    ],
    ids=lambda value: value[-12:],
)
def test_nothing_is_dropped_in_silence(write, cli, name, text, message):
    assert message in cli("solve", write(name, text), status=2).stderr


def test_the_relaxation_must_be_asked_for(write, cli):
    model = write("m.lp", LP.replace("<= 8", "<= 8.5").replace("End", "General\n y\nEnd"))
    assert json.loads(cli("solve", model, "--relax", "--json").stdout)["x"]["y"] == 3.5
    assert fr.solve(fr.load_problem(write("p.yaml", "model: m.lp\nrelax: true"))).x["y"] == 3.5


def test_fuzzy_costs_come_alike_from_options_and_from_a_problem_file(write, cli):
    write("m.mps", FREE_MPS)
    write("c.csv", "variable,a1,a2,a3,a4\nx,1,2,3,8\n")
    for options, keys in [
        (["--costs", "c.csv"], "costs: c.csv"),
        (["--spread", 0.3, "--seed", 4], "fuzzify: {spread: 0.3, seed: 4}"),
    ]:
        direct = json.loads(cli("solve", "m.mps", *options, "--json").stdout)
        assert direct == json.loads(
            cli("solve", write("m.yaml", f"model: m.mps\n{keys}"), "--json").stdout
        )
        assert direct["objective"]["beta"] > 0
    assert (
        fr.solve(fr.load_problem("m.mps", fuzzify={"spread": 0.3, "seed": 4})).to_dict() == direct
    )
    with pytest.raises(fr.InputError, match="did you mean 'spread'"):
        fr.load_problem("m.mps", fuzzify={"spred": 0.3})
    assert "keep one" in cli("solve", "m.mps", "--costs", "c.csv", "--spread", 1, status=2).stderr


def test_arithmetic_that_the_lp_format_takes_for_a_name_is_warned_of(write):
    def load(row):
        return fr.load_problem(write("m.lp", f"max\nobj: x + y\nst\nc: {row} <= 4\nend\n"))

    for row, name in (("2 (x + y)", r"\(x"), ("x/2 + y", "x/2")):
        with pytest.warns(fr.FuzzyrankWarning, match=f"'{name}' is read as one variable"):
            load(row)
    assert load("x + y + ship(1,2)").variables[-1] == "ship(1,2)"
