"""Values with labels are matched by their labels, in whatever order they come."""

import pandas as pd
import pytest
from scipy.optimize import linprog

import fuzzyrank as fr

COSTS = pd.DataFrame([[5, 5, 8], [4, 6, 3]], ["Port", "Mill"], ["North", "East", "South"])
SUPPLY = {"Mill": 40, "Port": 30}
DEMAND = {"East": 30, "North": 25, "South": 15}
PLAN = {"x[Port,East]": 30, "x[Mill,North]": 25, "x[Mill,South]": 15}


def shipped(problem):
    return {name: amount for name, amount in fr.solve(problem, "yager").x.items() if amount}


@pytest.mark.parametrize("kind", [pd.Series, dict])
def test_supplies_and_demands_go_to_their_labels(kind):
    assert shipped(fr.Problem.transportation(COSTS, kind(SUPPLY), kind(DEMAND))) == PLAN
    names = {"sources": list(COSTS.index), "destinations": list(COSTS.columns)}
    problem = fr.Problem.transportation(COSTS.to_numpy(), kind(SUPPLY), kind(DEMAND), **names)
    assert shipped(problem) == PLAN


def test_fuzzy_supplies_in_a_frame_go_by_its_rows_and_its_titles():
    supply = pd.DataFrame({"high": [41, 32], "low": [39, 28], "mode": [40, 30]}, ["Mill", "Port"])
    problem = fr.Problem.transportation(COSTS, supply, DEMAND, notation="corners")
    assert shipped(problem) == PLAN


def test_a_table_follows_names_that_are_its_labels_in_another_order():
    problem = fr.Problem.transportation(COSTS, [40, 30], DEMAND, sources=["Mill", "Port"])
    assert shipped(problem) == PLAN


def test_a_table_that_gets_new_names_keeps_its_labels_for_its_margins():
    problem = fr.Problem.transportation(COSTS, pd.Series(SUPPLY), DEMAND, sources=["P", "M"])
    assert shipped(problem) == {"x[P,East]": 30, "x[M,North]": 25, "x[M,South]": 15}


def test_a_sorted_series_keeps_the_default_labels_of_its_table():
    supply = pd.Series([30, 40]).sort_values(ascending=False)
    problem = fr.Problem.transportation(pd.DataFrame(COSTS.to_numpy()), supply, [25, 30, 15])
    assert shipped(problem) == {"x[S1,D2]": 30, "x[S2,D1]": 25, "x[S2,D3]": 15}


def test_the_keys_of_a_dict_name_a_table_without_names():
    problem = fr.Problem.transportation([[1], [2]], {"Port": 3, "Mill": 4}, [5])
    assert shipped(problem) == {"x[Port,D1]": 3, "x[Mill,D1]": 2}


def test_labels_that_do_not_match_are_named():
    with pytest.raises(fr.InputError, match=r"lacks 'Mill', and it has the unknown 'Mil'"):
        fr.Problem.transportation(COSTS, pd.Series({"Mil": 40, "Port": 30}), DEMAND)
    with pytest.raises(fr.InputError, match="lacks 'Mill', and it repeats 'Port'"):
        fr.Problem.transportation(COSTS, pd.Series([30, 40], ["Port", "Port"]), DEMAND)
    with pytest.warns(fr.FuzzyrankWarning, match=r"labels \(a, b\) are not those of the sources"):
        problem = fr.Problem.transportation(COSTS, pd.Series({"a": 30, "b": 40}), DEMAND)
    assert shipped(problem) == PLAN


def test_the_arguments_of_from_arrays_are_matched_with_each_other():
    c = pd.Series({"wheat": 3, "hops": 5, "rye": 4})
    matrix = pd.DataFrame([[1, 2, 3], [4, 1, 2]], ["land", "cash"], c.index)
    rhs = pd.Series({"land": 10, "cash": 17})
    bounds = pd.Series({"wheat": (0, 9), "hops": (0, 2.5), "rye": (1, 9)})
    whole = pd.Series({"wheat": 1, "hops": 0, "rye": 0})
    best = linprog(-c, matrix, [12, 17], bounds=bounds.tolist(), integrality=whole)
    for tolerances in (
        pd.Series({"cash": 0, "land": 2}),
        {"land": 2},
        pd.Series({"r2": 0, "r1": 2}),
    ):
        problem = fr.Problem.from_arrays(
            c,
            matrix.sort_index(axis=1),
            rhs.sort_index(),
            bounds=bounds.sort_index(),
            integrality=whole.sort_index(),
            tolerances=tolerances,
            level=0,
        )
        assert list(fr.solve(problem, "yager").x.values()) == pytest.approx(best.x)


def test_labels_that_are_the_names_of_the_variables_keep_their_meaning():
    problem = fr.Problem.from_arrays(
        pd.Series({"x2": 5, "x1": 1}), [pd.Series({"x2": 2, "x1": 1})], [8]
    )
    assert shipped(problem) == {"x2": 4}


def test_the_columns_of_arcs_go_by_their_titles():
    arcs = pd.DataFrame({"to": ["B", "C", "C"], "from": ["A", "B", "A"], "capacity": [4, 9, 9]})
    arcs["cost"] = [1, 1, 5]
    problem = fr.Problem.network(arcs, pd.Series({"A": 6}), pd.Series({"C": 6}))
    assert shipped(problem) == {"x[A,B]": 4, "x[B,C]": 4, "x[A,C]": 2}
    with pytest.raises(fr.InputError, match="its columns are to, from, capacity, toll"):
        fr.Problem.network(arcs.rename(columns={"cost": "toll"}), path=("A", "C"))


def test_labels_name_the_numbers_to_order():
    series = pd.Series({"B": (0, 2), "A": (5, 7)})
    frame = pd.DataFrame({"high": [2, 7], "mode": [1, 6], "low": [0, 5]}, ["B", "A"])
    for numbers in (series, frame):
        assert fr.order(numbers, "yager").ranks.iloc[0].to_dict() == {"B": 1, "A": 6}


def test_a_list_is_in_the_order_of_the_labels_beside_it():
    problem = fr.Problem.from_arrays(pd.Series({"x2": 1, "x1": 3}), [[1, 1], [0, 1]], [10, 4])
    assert shipped(problem) == {"x2": 6, "x1": 4}


def test_a_frame_may_have_its_names_in_a_column_or_a_column_for_each_variable():
    matrix = pd.DataFrame({"a": [1, 1], "b": [1, 0]})
    costs = pd.DataFrame({"variable": ["b", "a"], "low": [0, 2], "mode": [1, 3], "high": [2, 4]})
    for c in (costs, costs.set_index("variable").T):
        assert fr.solve(fr.Problem.from_arrays(c, matrix, [10, 4]), "yager").rank == 18
    bounds = pd.DataFrame({"b": [1, 9], "a": [0, 4]})
    problem = fr.Problem.from_arrays(pd.Series({"a": 3, "b": 1}), [[1, 1]], [10], bounds=bounds)
    assert fr.solve(problem, "yager").rank == 18


def test_keys_that_number_the_rows_do_so_in_any_order():
    assert shipped(fr.Problem.transportation([[1], [2]], {2: 4, 1: 3}, [5])) == {
        "x[1,D1]": 3,
        "x[2,D1]": 2,
    }


def test_a_column_that_holds_no_costs_and_a_name_of_another_row_are_named():
    with pytest.warns(fr.FuzzyrankWarning, match="the column 'worker' is read as costs"):
        fr.Problem.assignment(pd.DataFrame({"worker": [1, 2], "J1": [9, 8]}))
    with pytest.raises(fr.InputError, match="it calls 'Port' 'Mill'"):
        fr.Problem.transportation(COSTS, [30, 40], DEMAND, sources=["Mill", "Farm"])
