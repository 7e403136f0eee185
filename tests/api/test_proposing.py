"""A method is never trusted: whatever it returns is read with care, and then judged."""

import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from oracles import ENGINES
from scipy.optimize import linprog

import fuzzyrank as fr

TABLE = fr.Problem.transportation([[1, (2, 4)], [None, 5]], [10, 10], [4, 8])
THIRDS = fr.Problem.from_arrays([[1, 3], 1], A_ub=[[3, 3]], b_ub=[10])


def judged(problem, returned, engine="auto"):
    return fr.solve(problem, "yager", engine, method=lambda crisp: returned)


@pytest.mark.parametrize(
    "plan",
    [
        [[4, 6], [0, 2]],
        [4, 6, 0, 2],
        np.array([[4, 6], [0, 2]]),
        np.array([[4, 6], [np.nan, 2]]),
        np.array([[4, 6], [0, 2]], dtype=np.float32),
        [[Fraction(4), 6.0], [None, np.int64(2)]],
        {("S1", "D1"): 4, ("S1", "D2"): 6, ("S2", "D2"): 2},
        pd.DataFrame([[2, 0], [6, 4]], ["S2", "S1"], ["D2", "D1"]),
        "x11 = 4, x12 = 6, x22 = 2",
    ],
)
def test_every_form_that_check_takes(plan):
    solution = judged(TABLE, plan)
    assert (solution.status, solution.verdict, solution.ranked_total) == (
        "heuristic",
        "optimal",
        32,
    )


@pytest.mark.parametrize(
    ("plan", "words"),
    [
        (None, "not NoneType"),
        (42, "not int"),
        (object(), "not object"),
        ("nonsense", "no column for D1"),
        ([[4, 6]], "the problem's table is"),
        ([[4, 6], [2]], "the problem's table is"),
        (np.full((2, 2), np.nan), "x[S1,D1] is nan"),
        ([[4, np.inf], [0, 2]], "x[S1,D2] is inf"),
        ([[4, 1e308], [0, 1e308]], "outside the range"),
        ([[4, 6j], [0, 2]], "returned no plan"),
        ({"x[S3,D1]": 1}, "unknown variable"),
        (np.zeros((2, 2, 2, 2)), "returned no plan"),
    ],
)
def test_nonsense_is_an_error_that_names_the_method(plan, words):
    solution = judged(TABLE, plan)
    assert (solution.status, solution.verdict, solution.x) == ("error", "error", None)
    assert solution.message.startswith("the method <lambda> returned no plan")
    assert words in solution.message


@pytest.mark.parametrize("engine", ENGINES)
def test_floats_have_a_tolerance_on_every_engine(engine):
    for noise in (0, 1e-15, 1e-11, -1e-11):
        assert judged(THIRDS, [10 / 3 * (1 + noise), noise], engine).verdict == "optimal"
    assert judged(THIRDS, [10 / 3 * (1 + 1e-7), 0], engine).verdict == "infeasible"
    assert judged(THIRDS, [10 / 3 * (1 - 1e-7), 0], engine).verdict == "suboptimal"
    assert judged(THIRDS, [10 / 3, -1e-7], engine).verdict == "infeasible"


def test_exact_amounts_are_judged_exactly_and_printed_digits_get_no_allowance():
    hair = Fraction(1, 10**15)
    assert judged(THIRDS, [Fraction(10, 3), 0]).verdict == "optimal"
    assert judged(THIRDS, [Fraction(10, 3) + hair, 0]).verdict == "infeasible"
    assert judged(THIRDS, [Fraction(10, 3) - hair, 0]).verdict == "suboptimal"
    assert fr.check(THIRDS, "x1 = 3.33", "yager").verdicts == {"yager": "optimal"}
    assert judged(THIRDS, "x1 = 3.33").regret == pytest.approx(2 / 300)


def test_a_large_shared_cost_hides_no_loss_of_whole_amounts():
    problem = fr.Problem.from_arrays([10**12, 2, 1], A_ub=[[1, 0, 0], [0, 1, 1]], b_ub=[1, 1])
    assert judged(problem, np.array([1.0, 0.0, 1.0])).regret == 1


@pytest.mark.slow
@pytest.mark.parametrize("engine", ENGINES)
def test_scipys_own_optimum_is_called_optimal(engine):
    def by_scipy(crisp):
        arrays = crisp.A_ub, crisp.b_ub, crisp.A_eq, crisp.b_eq, crisp.bounds
        return linprog(-crisp.c, *arrays, integrality=crisp.integrality).x

    for seed in range(12):
        random = np.random.default_rng(seed)
        problem = fr.Problem.from_arrays(
            np.sort(random.integers(1, 30, (6, 3))),
            random.integers(1, 9, (4, 6)),
            np.sort(random.integers(20, 60, (4, 3))),
            notation="corners",
            integrality=[seed % 2, 0] * 3,
        )
        rankings = ["nasseri", "adamo(level=0.3)", "centroid"]
        rows = fr.compare(problem, rankings, engine, methods=by_scipy).methods
        assert rows["verdict"].tolist() == ["optimal"] * 3, seed


def test_a_method_that_goes_wrong_spoils_only_its_own_rows():
    def vandal(crisp):
        crisp.table.costs[:] = 0
        crisp.table.supply[:] = 0
        crisp.c[:] = 0
        sys.exit(3)

    def picky(crisp):
        raise fr.Unsupported("it needs a square table")

    def looks(crisp):
        assert crisp.table.supply.tolist() == [10, 10]
        assert crisp.c.any()
        return [[4, 6], [0, 2]]

    rows = fr.compare(TABLE, ["yager", "nasseri"], methods=[vandal, picky, looks]).methods
    assert rows["verdict"].tolist() == ["error", "unsupported", "optimal"] * 2
    assert rows["ranking"].tolist() == ["yager"] * 3 + ["nasseri"] * 3
    assert rows["message"][0].startswith("the method vandal raised SystemExit at test_proposing.py")
    assert rows["message"][1] == "it needs a square table"


def test_the_verdict_is_about_the_plan_if_the_problem_has_no_optimum():
    unbounded = fr.Problem.from_arrays([1, 1], A_ub=[[1, -1]], b_ub=[1])
    assert judged(unbounded, [1, 0]).verdict == "suboptimal"
    assert judged(unbounded, [1, 0]).regret is None
    assert judged(unbounded, [2, 0]).verdict == "infeasible"
    assert judged(fr.Problem.from_arrays([1], A_ub=[[1]], b_ub=[-1]), [0]).verdict == "infeasible"
    stopped = fr.solve(THIRDS, method=lambda crisp: [0, 0], time_limit=0)
    assert (stopped.status, stopped.regret) == ("error", None)


def test_a_path_may_be_given_by_its_nodes():
    roads = fr.Problem.network([(1, 2, 1), (2, 3, 1), (1, 3, 5)], path=(1, 3))
    assert judged(roads, [1, 2, 3]).verdict == "optimal"
    assert judged(roads, np.array([0.0, 0.0, 1.0])).regret == 3
