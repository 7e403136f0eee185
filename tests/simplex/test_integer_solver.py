"""Integer problems whose numbers are hard for a search in floats, against enumeration."""

import itertools
import json
from fractions import Fraction

import numpy as np
import pytest

import fuzzyrank as fr
from fuzzyrank.simplex import integer_solver

LABELS = ["yager", "core-midpoint", "support-midpoint"]
WEIGHTS = np.array([[1, 1, 1, 1], [0, 2, 2, 0], [2, 0, 0, 2]])


def plan_of(solution):
    return [round(value) for value in solution.x.values()]


def equations(seed):
    """Return costs, a matrix and right sides with five integers, and the least total cost."""
    random = np.random.default_rng(seed)
    costs = random.integers(10, 30, 5)
    matrix = random.choice([-50, -7, -1, 0, 1, 2, 3, 13], (2, 5))
    planted = random.integers(0, 4, 5)
    rhs = matrix @ planted
    # No better plan has a term that costs more than the whole of the planted plan.
    values = [np.arange(costs @ planted // cost + 1) for cost in costs]
    plans = np.stack(np.meshgrid(*values), axis=-1).reshape(-1, 5)
    feasible = plans[(plans @ matrix.T == rhs).all(axis=1)]
    return costs, matrix, rhs, (feasible @ costs).min()


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["exact", "highs"])
@pytest.mark.parametrize("way", ["upper bounds", "rows", "lower bounds"])
def test_a_limit_that_means_no_limit_changes_no_optimum(way, engine):
    for seed in range(60):
        costs, matrix, rhs, least = equations(seed)
        large = 10 ** (9 + 3 * (seed % 3))
        sign = -1 if way == "lower bounds" else 1
        limits = {
            "upper bounds": {"bounds": (0, large)},
            "rows": {"A_ub": np.eye(5), "b_ub": [large] * 5},
            "lower bounds": {"bounds": (-large, 0)},
        }
        problem = fr.Problem.from_arrays(
            sign * costs, A_eq=sign * matrix, b_eq=rhs, sense="min", integrality=1, **limits[way]
        )
        solution = fr.solve(problem, "yager", engine, time_limit=20)
        assert (solution.status, solution.rank) == ("optimal", pytest.approx(least)), seed


@pytest.mark.parametrize("engine", ["exact", "highs"])
def test_a_large_bound_that_the_best_plan_reaches_is_kept(engine):
    # The relaxation has y = 1/2 and x = 0. A whole y needs x = 2e6, or else the dear z.
    problem = fr.Problem.from_arrays(
        [1, -1, 10**7],
        [[-1, 4 * 10**6, -(10**7)], [0, -2, 0]],
        [2 * 10**6, -1],
        bounds=[(0, 1_500_000), (0, 1), (0, 1)],
        sense="min",
        integrality=1,
    )
    assert plan_of(fr.solve(problem, "yager", engine)) == [0, 1, 1]


def knapsack(kind, seed, items=8):
    """Return a problem, and for each ranking the set of its optimal plans."""
    random = np.random.default_rng(seed)
    sizes = random.integers(3, 10, items)
    costs = np.sort(random.integers(1, 10, (items, 4)), axis=1).astype(object)
    if kind == "penalty":
        costs[0] = 10 ** int(random.integers(9, 19))
        sense = -1
        share = (0.5, 0.5, 0.97)[seed % 3]
    else:
        costs += (sizes * 10 ** int(random.integers(8, 12)))[:, None]
        sense = 1
        share = 0.5
    limit = int(share * sizes.sum())
    unit = Fraction(1, (1, 10**4)[seed % 2])
    problem = fr.Problem.from_arrays(
        (costs * unit).tolist(),
        [sense * sizes],
        [sense * limit],
        bounds=(0, 1),
        sense="max" if sense > 0 else "min",
        notation="corners",
        integrality=1,
    )
    plans = np.array(list(itertools.product((0, 1), repeat=items)))
    plans = plans[sense * (plans @ sizes) <= sense * limit]
    values = sense * plans @ costs @ WEIGHTS.T
    return problem, [plans[column == column.max()].tolist() for column in values.T]


@pytest.mark.slow
@pytest.mark.parametrize("engine", ["auto", "highs"])
@pytest.mark.parametrize("kind", ["penalty", "nearly equal"])
def test_big_penalties_and_nearly_equal_costs_agree_with_enumeration(kind, engine):
    for seed in range(25):
        problem, optima = knapsack(kind, seed)
        comparison = fr.compare(problem, LABELS, engine)
        for solution, plans in zip(comparison, optima, strict=True):
            assert plan_of(solution) in plans, seed
        assert comparison[2].unique == (len(optima[2]) == 1), seed
        shares_a_plan = any(plan in optima[0] for plan in optima[2])
        assert (comparison.verdicts.iloc[2, 0] != "different") == shares_a_plan, seed


def test_floats_that_differ_in_their_eleventh_digit_agree_with_enumeration():
    plans = np.array(list(itertools.product((0, 1), repeat=8)))
    for seed in range(10):
        random = np.random.default_rng(seed)
        sizes = random.integers(3, 10, 8)
        extra = random.integers(1, 99, 8)
        costs = np.pi * (sizes + extra * 1e-11)
        problem = fr.Problem.from_arrays(costs, [sizes], [23], bounds=(0, 1), integrality=1)
        whole = sizes * 10**11 + extra
        best = (plans @ whole)[plans @ sizes <= 23].max()
        assert plan_of(fr.solve(problem, "yager")) @ whole == best, seed


def test_the_exact_search_handles_integers_of_both_signs():
    costs = [[10**9 + 1, 10**9 + 3], [10**9, 10**9 + 5]]
    problem = fr.Problem.from_arrays(
        costs, [[2, 2], [2, -2], [-2, 2]], [-3, 5, 5], bounds=(None, None), integrality=1
    )
    solution = fr.solve(problem, "yager")
    assert plan_of(solution) == [-2, 0]
    assert "a search in exact fractions confirmed" in solution.to_dict()["notes"][0]


@pytest.mark.slow
def test_an_answer_says_when_the_numbers_are_too_far_apart_to_trust_it(cli, write):
    sizes = [3 + k * k % 17 for k in range(200)]
    terms = " + ".join(f"{size * 10**9 + k % 7} x{k}" for k, size in enumerate(sizes))
    row = " + ".join(f"{2 * size} x{k}" for k, size in enumerate(sizes))
    rows = "".join(f"  - x{k} + x{k + 1} <= 1\n" for k in range(0, 199, 2))
    path = write("p.yaml", f"max: {terms}\nst:\n  - {row} <= 41\n{rows}binary: all\n")
    for command in (["solve"], ["compare"], ["check", "--plan", "x0 = 1"], ["atlas"]):
        text = cli(*command, path).stdout
        assert text.count("too far apart") == text.count("a better plan may exist") == 1
        assert "rests on" not in text
    answer = json.loads(cli("solve", path, "--json").stdout)
    assert answer["unique"] is None


def test_a_false_residual_of_nnls_skips_no_search(monkeypatch):
    monkeypatch.setattr(integer_solver, "nnls", lambda a, _: (np.ones(a.shape[1]), 0.0))
    problem = fr.Problem.from_arrays([[1, 9], [4, 4]], [[2, 2]], [3], integrality=1)
    assert list(map(plan_of, fr.compare(problem, ["a1", "a4"]))) == [[0, 1], [1, 0]]


@pytest.fixture
def first_search_claims(monkeypatch):
    """Make HiGHS claim this plan in its first search, as a fault in it would."""

    def first_search_claims(plan):
        real = integer_solver.search
        claims = [plan and np.array(plan, dtype=float)]

        def search(*arguments):
            return claims.pop() if claims else real(*arguments)

        monkeypatch.setattr(integer_solver, "search", search)

    return first_search_claims


def choice(rhs=3):
    """Return a problem in which one of three items can be chosen. The third is the best."""
    costs = [[1, 2], [3, 4], [5, 9]]
    return fr.Problem.from_arrays(costs, [[2, 2, 2]], [rhs], bounds=(0, 1), integrality=1)


@pytest.mark.parametrize("claim", [[1, 0, 0], None])
def test_the_plan_given_to_check_refutes_a_claim(first_search_claims, claim):
    first_search_claims(claim)
    checked = fr.check(choice(), "x3 = 1", "yager")
    assert checked.verdicts == {"yager": "optimal"}
    assert checked.comparison[0].rank == 7


@pytest.mark.parametrize("claim", [[1, 0, 0], None])
def test_the_plan_of_a_method_refutes_a_claim(first_search_claims, claim):
    first_search_claims(claim)
    comparison = fr.compare(choice(), "yager", methods=lambda crisp: [0, 0, 1])
    assert comparison[0].rank == 7
    assert comparison.methods["verdict"].tolist() == ["optimal"]


def test_the_plan_of_another_ranking_refutes_an_optimum(first_search_claims):
    first_search_claims([1, 0, 0])
    assert fr.compare(choice(), ["a1", "a4"]).ranks.tolist() == [5, 9]


def test_the_plan_of_another_ranking_refutes_infeasible(first_search_claims):
    first_search_claims(None)
    comparison = fr.compare(choice(rhs=[2.5, 3.5]), ["a1", "a4"])
    assert comparison.ranks.tolist() == [5, 9]


@pytest.mark.parametrize("command", ["solve", "compare"])
def test_a_claim_that_a_later_search_refutes_is_not_printed(
    first_search_claims, cli, write, command
):
    first_search_claims([1, 0])
    path = write("p.yaml", "max: (1, 2) x + (5, 9) y\nst: [2 x + 2 y <= 3]\nbinary: all")
    result = cli(command, path, "-r", "yager", status=1)
    assert "missed the best plan under yager" in result.stderr
    assert result.stdout == ""


def test_no_whole_plan_is_not_called_certain():
    problem = fr.Problem.from_arrays([1], A_eq=[[2]], b_eq=[3], integrality=1)
    solution = fr.solve(problem, "yager")
    assert solution.status == "infeasible"
    assert "cannot certify" in solution.message


@pytest.mark.parametrize("engine", ["auto", "highs"])
def test_a_coefficient_of_1e15_does_not_crash_the_search(engine):
    row = [10**15 - 1, 2 * 10**15, 2 * 10**15]
    problem = fr.Problem.from_arrays(
        [9, 11, 12], [row], [15 * 10**15 - 1], [[7, 6, 1]], [29], (0, 4), sense="min", integrality=1
    )
    assert plan_of(fr.solve(problem, "yager", engine)) == [4, 0, 1]  # by enumeration


def test_costs_that_differ_in_their_eighteenth_digit():
    costs = [10**17 + 1, 10**17 + 2]
    problem = fr.Problem.from_arrays(costs, [[2, 2]], [3], bounds=(0, 1), integrality=1)
    solution = fr.solve(problem, "yager")
    assert (plan_of(solution), solution.unique) == ([0, 1], True)


def test_one_unit_counts_in_a_huge_row_even_if_a_cost_is_a_float():
    problem = fr.Problem.from_arrays(
        [1 / 3, 1], [[-1, -2]], [-(10**12) - 1], bounds=(0, 10**12), sense="min", integrality=1
    )
    assert plan_of(fr.solve(problem, "yager")) == [10**12 - 1, 1]
    (note,) = fr.solve(problem, "yager", "highs").to_dict()["notes"]
    assert note.endswith("use --engine exact")
