"""Transportation and assignment tables against SciPy."""

import json
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linear_sum_assignment, linprog

import fuzzyrank as fr

WEIGHTS = {
    "yager": np.array([1, 1, 1, 1]) / 4,
    "core-midpoint": np.array([0, 1, 1, 0]) / 2,
    "liou-wang(optimism=1)": np.array([0, 0, 1, 1]) / 2,
}
TABLE = """
    notation: corners
    transportation: |
      from    D1               D2             D3             supply
      S1      (1, 4, 9, 19)    (1, 2, 5, 9)   (2, 5, 8, 18)  10
      S2      (8, 9, 12, 26)   (3, 5, 8, 12)  (7, 9, 13, 28) 14
      S3      (11, 12, 20, 27) (0, 5, 10, 15) (4, 5, 8, 11)  15
      demand  15               14             10
"""


def corners(random, *shape):
    return np.sort(random.integers(1, 20, (*shape, 4)))


def with_a_dummy(costs, supply, demand, forbidden):
    """The least cost as a textbook finds it: a free dummy row or column balances the table."""
    gap = supply.sum() - demand.sum()
    supply = np.append(supply, max(-gap, 0))
    demand = np.append(demand, max(gap, 0))
    m = len(supply)
    n = len(demand)
    sums = np.vstack([np.kron(np.eye(m), np.ones(n)), np.kron(np.ones(m), np.eye(n))])
    bounds = [(0, 0 if no else None) for no in np.pad(forbidden, (0, 1)).ravel()]
    costs = np.pad(costs, (0, 1)).ravel()
    return linprog(costs, A_eq=sums, b_eq=np.r_[supply, demand], bounds=bounds)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(30))
def test_random_tables_agree_with_linprog(seed):
    random = np.random.default_rng(seed)
    m, n = random.integers(1, 5, 2)
    sign = (1, -1)[seed % 2]
    costs = corners(random, m, n)
    forbidden = random.random((m, n)) < 0.2
    supply = corners(random, m) * n
    demand = corners(random, n) * m
    if seed % 3 == 0:
        supply, demand = (margin[:, [1, 1, 1, 1]] for margin in (supply, demand))
    cells = [
        [None if no else c for c, no in zip(*row, strict=True)]
        for row in zip(costs, forbidden, strict=True)
    ]
    problem = fr.Problem.transportation(
        cells, supply, demand, notation="corners", sense="min" if sign > 0 else "max"
    )
    comparisons = [fr.compare(problem, WEIGHTS, engine) for engine in ("exact", "float", "highs")]
    for comparison in comparisons:
        assert comparison.verdicts.equals(comparisons[0].verdicts)
        for solution, w in zip(comparison, WEIGHTS.values(), strict=True):
            truth = with_a_dummy(sign * costs @ w, supply @ w, demand @ w, forbidden)
            assert solution.status == ("optimal" if truth.success else "infeasible")
            if truth.success:
                assert float(solution.rank) == pytest.approx(sign * truth.fun)
                gap = (supply.sum(axis=0) - demand.sum(axis=0)) @ w
                assert float(sum(solution.left_over.values())) == pytest.approx(abs(gap))
                assert all(row.startswith("supply") == (gap > 0) for row in solution.left_over)


@pytest.mark.parametrize("seed", range(12))
def test_random_assignments_agree_with_linear_sum_assignment(seed):
    random = np.random.default_rng(seed)
    costs = corners(random, *random.integers(1, 8, 2))
    sense = ("min", "max")[seed % 2]
    problem = fr.Problem.assignment(costs, notation="corners", sense=sense)
    for solution, w in zip(fr.compare(problem, WEIGHTS), WEIGHTS.values(), strict=True):
        best = (costs @ w)[linear_sum_assignment(costs @ w, maximize=sense == "max")].sum()
        assert float(solution.rank) == pytest.approx(best)
        assert set(solution.x.values()) <= {0, 1}


def test_the_smaller_side_may_depend_on_the_ranking():
    problem = fr.Problem.transportation([[1]], [(4, 5, 12)], [6], notation="corners")
    comparison = fr.compare(problem, ["core-midpoint", "yager", "adamo(level=6/7)"])
    assert [s.left_over for s in comparison] == [{"demand[D1]": 1}, {"supply[S1]": F(1, 2)}, {}]
    assert comparison.verdicts.iloc[0].tolist() == ["same", "different", "shifted"]


def test_a_data_frame_gives_its_names():
    frame = pd.DataFrame([[1, np.inf], [3, 4]], ["Ann", "Bo"], ["a", "b"])
    solution = fr.solve(fr.Problem.assignment(frame))
    assert solution.x == {"x[Ann,a]": 1, "x[Ann,b]": 0, "x[Bo,a]": 0, "x[Bo,b]": 1}
    assert "<td>Ann</td>" in solution._repr_html_()


def test_the_answer_has_the_shape_of_the_table(write, cli):
    write("t.yaml", TABLE)
    assert fr.solve(fr.load_problem("t.yaml"), "yager").objective.corners == (117, 205, 352, 613)
    assert "Nothing is left over" in cli("solve", "t.yaml").stdout
    write("t.yaml", TABLE.replace("  10\n      S2", "  12\n      S2"))
    text, markdown, latex = (
        cli("solve", "t.yaml", "--format", form).stdout for form in ("text", "markdown", "latex")
    )
    assert "Supply left over: 2 at S3." in text
    assert "| S2 | 3 | 11 | 0 | 0 |" in markdown
    assert r"$S_{3}$ & $0$ & $3$ & $10$ & $2$ \\" in latex
    assert json.loads(cli("solve", "t.yaml", "--json").stdout)["left_over"] == {"supply[S3]": 2}


def test_compare_shows_only_the_routes_that_change(write, cli):
    write(
        "t.yaml", "notation: corners\nassignment:\n  a b c\n  A (0,1,9) 2 -\n  B 2 2 -\n  C - - 1"
    )
    text = cli("compare", "t.yaml", "-r", "yager", "-r", "core-midpoint").stdout
    routes = [line.split() for line in text.splitlines() if line.startswith("x[")]
    assert [" ".join(line) for line in routes] == [
        "x[A,a] 0 1",
        "x[A,b] 1 0",
        "x[B,a] 1 0",
        "x[B,b] 0 1",
    ]
    assert fr.atlas(fr.load_problem("t.yaml"), engine="exact").breakpoints == [F(1, 7)]


def test_nan_in_a_table_is_refused_with_the_way_to_forbid_a_route():
    with pytest.raises(fr.InputError, match=r"costs\[0, 1\]: .*math\.inf to forbid"):
        fr.Problem.assignment(np.array([[1, np.nan], [2, 3]]))
    assert fr.solve(fr.Problem.assignment(np.array([[1, np.inf], [2, 3]])), "yager").rank == 4
