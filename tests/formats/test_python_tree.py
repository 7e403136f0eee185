"""A dict, and costs that are no file, give the problem that the files would give."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

import fuzzyrank as fr

CRISP = {"maximize": "4 wheat + 3 corn + hay", "subject_to": ["wheat + corn + hay <= 10"]}
COSTS = {"wheat": (0, 4, 4, 5), "corn": (2, 3, 3, 9)}
FRAME = pd.DataFrame(COSTS.values(), list(COSTS), ["a1", "a2", "a3", "a4"])


def corners(problem):
    return {name: cost.corners for name, cost in problem.costs.items()}


def test_the_problem_of_the_paper_may_be_a_dict():
    problem = fr.load_problem(
        {
            "notation": "spreads",
            "maximize": {"x1": np.array([5, 8, 2, 5]), "x2": "(6, 10, 2, 6)"},
            "subject_to": """
                2 x1 + 3 x2 <= 6
                5 x1 + 4 x2 <= 10
            """,
            "bounds": {"x1": (0, None), "x2": [Fraction(1, 3), np.inf]},
            "level": None,
        }
    )
    assert problem.name == "problem"
    assert fr.solve(problem).rank == Fraction(267, 7)


@pytest.mark.parametrize("notation", [None, "spreads", "corners"])
def test_a_trapezoid_is_the_same_number_in_every_notation(notation):
    a = fr.Trapezoid(5, 8, 9, 10)  # these four values would be corners too
    assert fr.load_problem({"notation": notation, "max": {"x": a}}).costs["x"] == a
    assert fr.load_problem(CRISP, costs={"hay": a}, notation=notation).costs["hay"] == a


def test_a_table_is_one_text():
    table = """
        from    D1         D2  supply
        S1      (1, 2, 9)  3   10
        demand  4          6
    """
    problem = fr.load_problem({"notation": "corners", "transportation": table})
    assert fr.solve(problem, "yager").rank == 4 * Fraction(14, 4) + 6 * 3


@pytest.mark.parametrize(
    ("costs", "notation"),
    [
        (COSTS, "corners"),
        ({name: str(a) for name, a in COSTS.items()}, "corners"),
        (pd.Series(COSTS), "corners"),
        (pd.DataFrame({"variable": list(COSTS), "cost": map(str, COSTS.values())}), "corners"),
        (FRAME, None),
        (FRAME.T, None),
        (
            FRAME.drop(columns="a3").set_axis(["low", "mode", "high"], axis=1).assign(unit="kg"),
            None,
        ),
        (FRAME[["a4", "a2", "a1", "a3"]].iloc[::-1].assign(remark="dry"), None),
        (FRAME.rename_axis("variable").reset_index(), None),
        (pd.DataFrame(COSTS.values(), list(COSTS)), "corners"),
        (
            pd.DataFrame(
                [[4, 4, 4, 1], [3, 3, 1, 6]], list(COSTS), ["lower", "upper", "alpha", "beta"]
            ),
            None,
        ),
    ],
)
def test_costs_are_matched_by_name_and_the_others_stay(costs, notation):
    expected = COSTS | {"hay": (1, 1, 1, 1)}
    assert corners(fr.load_problem(CRISP, costs=costs, notation=notation)) == expected


def test_a_column_of_values_is_not_dropped_without_a_word():
    with pytest.warns(fr.FuzzyrankWarning, match="the column 'w' is not used"):
        fr.load_problem(CRISP, costs=FRAME.assign(w=0.5))
    generalized = fr.load_problem(CRISP, costs=FRAME.assign(w=0.5), shape="generalized")
    assert generalized.costs["corn"].degrees == {"w": 0.5}


def test_the_costs_of_a_model_may_stand_in_the_dict(write):
    model = write("farm.lp", "Maximize\n 4 wheat + 3 corn\nSubject To\n wheat + corn <= 10\nEnd\n")
    assert corners(fr.load_problem({"model": model, "costs": FRAME})) == COSTS


def test_a_problem_is_changed_as_its_file_would_be(write):
    path = write("farm.yaml", "{maximize: 4 wheat + 3 corn + hay, st: wheat + corn + hay <= 10}")
    crisp = fr.load_problem(CRISP)
    fuzzify = {"spread": 0.3, "seed": 2}
    assert (
        fr.load_problem(crisp, fuzzify=fuzzify).costs
        == fr.load_problem(path, fuzzify=fuzzify).costs
    )
    assert corners(crisp)["hay"] == (1, 1, 1, 1)


def itself():
    content = {"maximize": "x"}
    content["bounds"] = content
    return content


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ({}, {}, "^problem: a problem needs an objective"),
        (CRISP | {"subjekt_to": []}, {}, r"^problem\['subjekt_to'\]: unknown key"),
        ({"max": "x", "st": ["x <= 1", "x <"]}, {}, r"^problem\['st'\]\[1\]: in 'x <'"),
        ({"max": "x", "st": "x <= 1\nx +"}, {}, r"^problem\['st'\]:2: "),
        ({"max": "x", "st": {"x <= 1"}}, {}, r"^problem\['st'\]: a set cannot stand here"),
        ({"max": {1: 2, "1": 3}}, {}, "'1' is given twice"),
        ({"max": {"x": float("nan")}}, {}, r"^problem\['max'\]\['x'\]: "),
        ({"max": "x", "bounds": {"x": (0, fr.Trapezoid(1, 2, 0, 0))}}, {}, "a Trapezoid"),
        ({"assignment": "w A B\nP 1 2\nQ 3 ?"}, {}, r"^problem\['assignment'\]:3: "),
        ({"assignment": [[1, 2], [3, 4]]}, {}, "go to Problem.assignment"),
        (itself(), {}, "nests deeper"),
        (CRISP, {"costs": {"whaet": 1}}, r"^costs\['whaet'\]: .*did you mean 'wheat'"),
        (CRISP, {"costs": COSTS}, r"^costs\['wheat'\]: .*needs a notation"),
        (CRISP, {"costs": {"hay": {"low": 1, "mode": 2, "high": 3}}}, "cannot be a dict here"),
        (CRISP, {"costs": {"hay": {1, 2, 8}}, "notation": "spreads"}, "cannot be a set here"),
        (CRISP, {"costs": {"hay": set(range(6))}, "shape": "hexagonal"}, "cannot be a set here"),
        ({"transportation": FRAME}, {}, "pass a DataFrame to Problem.transportation"),
        (CRISP, {"costs": {}}, "^costs: there are no costs"),
        (CRISP, {"costs": [1, 2, 3]}, "^costs: expected a DataFrame, a dict or a path"),
        (CRISP, {"costs": FRAME.reset_index(drop=True)}, "does not name the variables"),
        (CRISP, {"costs": FRAME.iloc[[0, 0]]}, "in an earlier row too"),
        (CRISP, {"costs": FRAME[["a1", "a4"]]}, "its columns do not name the values"),
        (CRISP, {"costs": FRAME, "notation": "spreads"}, "its columns are in corners"),
        (CRISP, {"costs": FRAME.replace(9, np.nan)}, r"^costs\['corn'\]: "),
        (fr.load_problem(CRISP), {"sense": "min"}, "a sense of its own"),
    ],
)
def test_an_error_names_the_way_to_the_value(content, options, message):
    with pytest.raises(fr.InputError, match=message):
        fr.load_problem(content, **options)
