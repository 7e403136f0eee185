"""A saved problem loads as the same problem.

`save` checks its own work with `first_difference`. These tests do not rely on that: they solve both
problems, and compare the exact answers.
"""

import json
import random
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import jsonschema
import numpy as np
import pytest
import yaml
from oracles import ROOT

import fuzzyrank as fr
from fuzzyrank.errors import collecting_warnings
from fuzzyrank.formats.problem_schema import problem_schema
from fuzzyrank.model.sameness import first_difference

FOLDERS = ("experiments/problems", "fuzzyrank", "plugins/*/src", "tests/cases", "tests/release")
SHIPPED = sorted(
    path.relative_to(ROOT).as_posix()
    for folder in FOLDERS
    for suffix in ("yaml", "lp")
    for path in ROOT.glob(f"{folder}/**/*.{suffix}")
    if {"problems", "cases"} & set(path.relative_to(ROOT).parts)
)
RANKINGS = ("yager", "liou-wang(optimism=0.8)", "a1 + 2 a2")
SHAPES = {
    # Each has its options, its count of corners, and what follows the corners.
    "spreads": ({"notation": "spreads"}, 4, ()),
    "corners": ({"notation": "corners"}, 4, ()),
    "triangles": ({"notation": "corners"}, 3, ()),
    "intervals": ({}, 2, ()),
    "pentagons": ({"shape": "pentagonal"}, 5, ()),
    "hexagons": ({"shape": "hexagonal", "levels": [0, 0.25, 1]}, 6, ()),
    "octagons": ({"shape": "octagonal", "levels": [0, 0.5, 0.5, 1]}, 8, ()),
    "generalized": ({"shape": "generalized"}, 4, (0.8,)),
    "intuitionistic": ({"shape": "intuitionistic"}, 3, None),
    "degrees": ({"shape": "intuitionistic-degrees"}, 3, (0.7, 0.2)),
    "neutrosophic": ({"shape": "neutrosophic"}, 4, (0.8, 0.2, 0.1)),
}


def answers(problem):
    """Return all that the exact engine says of a problem, under some rankings."""
    with collecting_warnings():
        comparison = fr.compare(problem, RANKINGS, "exact")
    return [solution.to_dict() for solution in comparison]


def reloaded(problem):
    problem.save("saved.yaml")
    with collecting_warnings():
        return fr.load_problem("saved.yaml")


def assert_survives(problem):
    loaded = reloaded(problem)
    text = Path("saved.yaml").read_text(encoding="utf-8")
    for attribute in ("name", "sense", "variables", "rows", "fuzzy_variables", "integer_variables"):
        assert getattr(loaded, attribute) == getattr(problem, attribute)
    assert type(loaded.routes) is type(problem.routes)
    assert answers(loaded) == answers(problem), text
    loaded.save("again.yaml")
    assert Path("again.yaml").read_text(encoding="utf-8") == text
    # Other programs, such as an editor, must find it valid too.
    jsonschema.validate(json.loads(json.dumps(yaml.safe_load(text))), problem_schema())


class Numbers:
    """Seeded numbers of one shape: whole, decimal or thirds, and some of them crisp."""

    def __init__(self, seed, shape):
        self.random = random.Random(seed)
        self.options, self.count, self.degrees = SHAPES[shape]
        self.unit = self.random.choice([1, Fraction(1, 3), 0.001])

    def crisp(self, low=1, high=9):
        return self.random.randint(low, high) + self.unit * self.random.randint(0, 1)

    def fuzzy(self, low=1, high=9):
        if self.random.random() < 0.2:
            return self.crisp(low, high)
        corners = sorted(self.crisp(low, high) for _ in range(self.count))
        if self.options.get("notation") == "spreads":
            return (corners[1], corners[2], self.random.randint(0, 1), self.crisp())
        if self.degrees is None:
            return (corners, [low - 1, corners[1], high + 2])
        return (corners, self.degrees) if self.degrees else corners

    def table(self, rows, columns):
        return [[self.fuzzy() for _ in range(columns)] for _ in range(rows)]


def program(n, **more):
    return fr.Problem.from_arrays(
        [n.fuzzy(-3), n.fuzzy(), 0, n.fuzzy()],
        A_ub=[*n.table(2, 4), [-1, 0, n.crisp(), 0], [0, 0, 0, 0]],
        b_ub=[n.fuzzy(40, 60), n.fuzzy(40, 60), -1, 5],
        A_eq=[[1, -1, 0, n.crisp()]],
        b_eq=[n.crisp()],
        bounds=[(0, None), (0.5, 30), (0, 4), (0, None)],
        sense=n.random.choice(["max", "min"]),
        **n.options | more,
    )


def signed(n):
    bounds = [(None, None), (None, 0), (-2, 3)]
    rows = [[1, 1, 1], [-1, 0, 0], [0, -1, 0]]
    return fr.Problem.from_arrays([1, n.fuzzy(), 2], rows, [4, 5, 6], bounds=bounds, **n.options)


def table(n, **more):
    costs = n.table(3, 4)
    costs[1][2] = None
    supply = [n.fuzzy(10, 20) for _ in range(3)]
    demand = [n.fuzzy(5, 15) for _ in range(4)]
    return fr.Problem.transportation(costs, supply, demand, **n.options | more)


def arcs(n, has_capacities=True):
    pairs = ["AB", "AC", "BC", "BD", "CD", "EC"]
    capacities = [None, 30, n.fuzzy(20, 30), 25, None, n.fuzzy(20, 30)]
    rows = [(*pair, n.fuzzy(), c) for pair, c in zip(pairs, capacities, strict=True)]
    return [*(row if has_capacities else row[:3] for row in rows), ("A", "D", None), ("B", "E", 9)]


def flow(n, **more):
    supply = {"A": n.fuzzy(5, 9), "E": 4}
    return fr.Problem.network(arcs(n), supply, {"D": n.fuzzy(5, 9), "B": 2}, **n.options | more)


def objectives(n, make):
    first = make([n.fuzzy() for _ in range(4)], "max")
    second = make([n.fuzzy() for _ in range(4)], "min")
    return fr.Problem.with_objectives(
        {"net profit": first, "waste": second},
        weights={"waste": Fraction(2, 3)},
        worst={"waste": 1000},
        compromise="torabi-hassini(gamma=0.4)",
    )


def in_a_file(n, **keys):
    """Return a table with the keys that only a file can add."""
    table(n).save("table.yaml")
    return fr.load_problem(yaml.safe_load(Path("table.yaml").read_text(encoding="utf-8")) | keys)


SIDE = {"subject_to": {"fair": "2 <= x[S1,D1] + x[S2,D1] <= 9"}, "bounds": {"x[S3,D1]": [0, 0]}}
KINDS = {
    "program": program,
    "signed": signed,
    "integers": lambda n: program(n, integrality=[1, 0, 1, 0]),
    "level": lambda n: program(n, tolerances={"r1": n.fuzzy(), "r5": 1}, level=0.3),
    "werners": lambda n: program(n, tolerances={"r2": 3}, level="werners"),
    "goal": lambda n: program(n, tolerances={"r2": 3}, goal={"value": 20, "tolerance": 9}),
    "table": table,
    "named table": lambda n: table(n, sources=["New York", "No. 2", "東京"], sense="max"),
    "unscaled table": lambda n: table(n, unscaled=True),
    "side constraints": lambda n: in_a_file(n, **SIDE, integer="all", row_ranking="yager"),
    "soft table": lambda n: in_a_file(n, tolerances={"supply[S1]": 4}, level=0.5),
    "assignment": lambda n: fr.Problem.assignment(n.table(3, 2), **n.options),
    "flow": flow,
    "undirected flow": lambda n: flow(n, undirected=True),
    "unscaled flow": lambda n: flow(n, unscaled=True),
    "path": lambda n: fr.Problem.network(arcs(n, False), path=("A", "D"), sense="max", **n.options),
    "objectives": lambda n: objectives(
        n, lambda c, sense: fr.Problem.from_arrays(c, [[1, 2, 3, 4]], [9], sense=sense, **n.options)
    ),
    "objectives of tables": lambda n: objectives(
        n,
        lambda c, sense: fr.Problem.transportation(
            [[*c[:2], None], [*c[2:], 1]], [9, 9], [4, 5, 6], sense=sense, **n.options
        ),
    ),
    "objectives of paths": lambda n: objectives(
        n,
        lambda c, sense: fr.Problem.network(
            list(zip("AABC", "BCDD", c, strict=True)), path=("A", "D"), sense=sense, **n.options
        ),
    ),
}
# These are only for trapezoids.
FURTHER_KINDS = {
    "fuzzy variables": lambda n: fr.Problem.from_arrays(
        [n.fuzzy(), n.fuzzy(), 1],
        [[n.fuzzy(), 2, 1], [-1, 1, 0]],
        [n.fuzzy(40, 60), 30],
        fuzzy_variables=["x1", "x2"],
        **n.options,
    ),
    "fuzzy amounts": lambda n: fr.Problem.transportation(
        n.table(2, 2), [(4, 6), 5], [3, (6, 8)], fuzzy_variables="all", **n.options
    ),
    "fuzzy flow": lambda n: fr.Problem.network(
        arcs(n), {"A": (4, 6)}, {"D": (4, 6)}, fuzzy_variables="all", **n.options
    ),
    "feasibility": lambda n: fr.load_problem(program(n), feasibility="jimenez(degree=0.7)"),
    "feasible table": lambda n: fr.load_problem(table(n), feasibility="jimenez(degree=0.3)"),
    "drawn": lambda n: fr.load_problem(
        {"max": "3 x + 2.1 y - 4", "st": ["1 <= x + y <= 4", "x - y >= -2"]},
        fuzzify={
            "spread": 0.3,
            "core": 0.1,
            "rhs": 0.2,
            "matrix": 0.1,
            "seed": n.random.randrange(99),
        },
    ),
}


def test_the_shipped_files_are_found():
    assert len(SHIPPED) > 80


@pytest.mark.slow
@pytest.mark.parametrize("path", SHIPPED)
def test_a_shipped_problem_survives(path):
    with collecting_warnings():
        problem = fr.load_problem(ROOT / path)
    assert_survives(problem)


@pytest.mark.parametrize("kind", KINDS | FURTHER_KINDS)
def test_a_problem_of_each_kind_survives(kind):
    assert_survives((KINDS | FURTHER_KINDS)[kind](Numbers(0, "corners")))


@pytest.mark.slow
@pytest.mark.parametrize("shape", SHAPES)
def test_every_kind_survives_in_every_shape(shape):
    kinds = KINDS if "shape" in SHAPES[shape][0] else KINDS | FURTHER_KINDS
    for seed, make in enumerate(kinds.values(), start=1):
        with collecting_warnings():
            problem = make(Numbers(f"{shape} {seed}", shape))
        assert_survives(problem)


@pytest.mark.slow
def test_generated_problems_survive():
    for problem in list(fr.load_suite("standard").values())[::19]:
        assert_survives(problem)


def test_the_file_is_as_a_person_would_write_it():
    costs = [[(1, 4, 9), 2.5], [None, (Fraction(1, 3), 1, 2)]]
    fr.Problem.transportation(costs, [10, 5], [7, 8], notation="corners").save("table.yaml")
    assert Path("table.yaml").read_text(encoding="utf-8") == (
        "name: transportation\n"
        "notation: corners\n"
        "sense: min\n"
        "transportation: |\n"
        "  from   | D1        | D2          | supply\n"
        "  S1     | (1, 4, 9) | 2.5         | 10\n"
        "  S2     | -         | (1/3, 1, 2) | 5\n"
        "  demand | 7         | 8\n"
    )


ODD_NAMES = [
    "a b",
    "1st",
    "x-y",
    "#1",
    "a: b",
    "`q`",
    "-x",
    "yes",
    "e1",
    "é",
    "[a]",
    "a,b",
    "top 5%",
    "A&B",
    "a|b",
]


@pytest.mark.parametrize("name", ODD_NAMES)
def test_an_odd_name_stays(name):
    problem = fr.Problem.from_arrays([(1, 2), 3], [[2, 1]], [4], bounds=(0, 3), integrality=[1, 0])
    assert_survives(
        replace(problem, name=name, variables=(name, "y"), rows=(name,), integer_variables=(name,))
    )
    names = {"sources": [name, "Q"], "destinations": ["P", name]}
    assert_survives(fr.Problem.transportation([[1, 2], [3, 5]], [4, 5], [6, 3], **names))


def test_a_table_that_no_table_can_hold_is_written_out_with_a_warning():
    crisp = fr.Problem.transportation([[1, 2], [3, 5]], [9, 9], [6, 3])
    problem = fr.load_problem(crisp, fuzzify={"spread": 0.3, "matrix": 0.2})
    with pytest.warns(fr.FuzzyrankWarning, match="written out with all its constraints"):
        loaded = reloaded(problem)
    assert loaded.routes is None
    assert fr.solve(loaded, "yager").x == fr.solve(problem, "yager").x


def test_a_file_that_would_be_another_problem_is_not_written(write):
    path = write("old.yaml", "earlier")
    problem = fr.Problem.transportation([[1], [2]], [(4, 6), 5], [3], sources=["**a**", "b  c"])
    with pytest.raises(fr.InputError, match=r"old\.yaml: the problem was not saved, because"):
        problem.save(path)
    assert path.read_text(encoding="utf-8") == "earlier"
    with pytest.raises(fr.InputError, match=r"end the name with \.yaml"):
        problem.save("table.mps")


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"max": "(1, 3) x + 2 y + 1"}, "the objective"),
        ({"max": "(1, 4) x + 2 y"}, "the cost of 'x'"),
        ({"max": "2 y + (1, 3) x"}, "the name of a variable"),
        ({"st": "(1, 2) x + y <= 4.000001"}, "the constraint 'r1'"),
        ({"st": "y <= 4 - (1, 2) x"}, "the constraint 'r1'"),
        ({"st": "(1, 2) x + y = 4"}, "the constraint 'r1'"),
        ({"tolerances": {"r1": 2}}, "the constraint 'r1'"),
        ({"level": 0.5}, "the level"),
        ({"bounds": {"y": [0, 9]}}, "the bounds of 'y'"),
        ({"integer": "y"}, "the list of integer variables"),
        ({"feasibility": "jimenez(degree=0.5)"}, "the rule of feasibility"),
        ({"notation": "corners", "st": "y + (1, 1, 2, 2) x - 1 <= 3"}, ""),
    ],
)
def test_the_check_before_a_write_sees_each_difference(change, words):
    keys = {"max": "(1, 3) x + 2 y", "st": "(1, 2) x + y <= 4", "tolerances": {"r1": 1}}
    assert first_difference(fr.load_problem(keys), fr.load_problem(keys | change)) == words


def test_a_name_that_the_reader_would_tidy_is_refused():
    with pytest.raises(fr.InputError, match="the name of the problem would change"):
        fr.Problem.from_arrays([1], name="no\N{NO-BREAK SPACE}break").save("saved.yaml")


def test_floats_are_saved_with_every_digit():
    costs = np.sort(np.random.default_rng(0).random((3, 4)) * [[1e-9], [1], [1e17]], axis=1)
    problem = fr.Problem.from_arrays(costs, [[0.1, 1 / 3, 1]], [1], notation="corners")
    corners = [cost.corners for cost in reloaded(problem).costs.values()]
    assert np.array(corners, dtype=float).tolist() == costs.tolist()
