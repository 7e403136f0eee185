"""An answer is reported only if it passes the certificate."""

import json
from fractions import Fraction

import numpy as np
import pytest
from oracles import ENGINES, case, generated

import fuzzyrank as fr
from fuzzyrank.model.fuzzify import Fuzziness
from fuzzyrank.simplex.engine import Breakdown, Infeasible, Unbounded
from fuzzyrank.simplex.engines.highs import Highs
from fuzzyrank.simplex.engines.tableau import Tableau
from fuzzyrank.simplex.selection import ENGINE_TABLE

LIES = {
    "a wrong point": ("point", lambda truth: lambda self: (truth(self)[0], truth(self)[1][::-1])),
    "wrong duals": ("duals", lambda truth: lambda self, costs: truth(self, costs) * [1, 0]),
    "an early stop": (
        "maximise",
        lambda truth: lambda self, cost, *rest: truth(self, -cost, *rest),
    ),
    "a false ray": ("maximise", lambda _: lambda self, cost, *rest: Unbounded(np.ones(len(cost)))),
    "a false infeasibility": ("maximise", lambda _: lambda *_: Infeasible(np.array([-1.0, -1.0]))),
}


@pytest.mark.parametrize("lie", LIES)
@pytest.mark.parametrize(("engine", "kind"), [("float", Tableau), ("highs", Highs)])
def test_a_false_answer_is_an_error(monkeypatch, lie, engine, kind):
    method, make = LIES[lie]
    monkeypatch.setattr(kind, method, make(getattr(kind, method)))
    solution = fr.solve(case("nasseri-2007"), engine=engine)
    assert (solution.status, solution.x, solution.rank) == ("error", None, None)


@pytest.mark.parametrize(("engine", "kind"), [("float", Tableau), ("highs", Highs)])
def test_an_inaccurate_answer_is_fitted_again(monkeypatch, engine, kind):
    point = kind.point
    duals = kind.duals
    monkeypatch.setattr(kind, "point", lambda self: (point(self)[0], point(self)[1] * 1.000001))
    monkeypatch.setattr(kind, "duals", lambda self, costs: duals(self, costs) * 1.000001)
    solution = fr.solve(case("nasseri-2007"), engine=engine)
    assert list(solution.x.values()) == pytest.approx([6 / 7, 10 / 7], rel=1e-12)


def test_a_bad_warm_start_is_solved_again_cold(monkeypatch):
    truth = Highs.maximise
    calls = []

    def stale_once(self, *arguments):
        calls.append(arguments)
        return None if 2 <= len(calls) <= 5 else truth(self, *arguments)

    monkeypatch.setattr(Highs, "maximise", stale_once)
    ranks = fr.compare(case("four-crops"), ["core-midpoint", "support-midpoint"], "highs").ranks
    assert (ranks.tolist(), len(calls)) == ([100, 117.5], 6)


def test_auto_falls_back_on_another_engine(monkeypatch):
    problem = generated("production", 5, 8, 0, 1, Fuzziness(spread=0.3))
    sound = fr.solve(problem)
    monkeypatch.setattr(Tableau, "duals", lambda self, costs: costs[:, :5] * 0)
    rescued = fr.solve(problem)
    assert (sound.engine, rescued.engine) == ("float", "highs")
    assert rescued.rank == pytest.approx(sound.rank)


@pytest.mark.slow
def test_rationals_are_the_last_resort(monkeypatch):
    problem = generated("production", 60, 120, 0, 1, Fuzziness(spread=0.3))
    sound = fr.solve(problem)
    for kind in (Tableau, Highs):
        truth = kind.duals
        monkeypatch.setattr(
            kind, "duals", lambda self, c, truth=truth: truth(self, c) * int(c.dtype == object)
        )
    rescued = fr.solve(problem)
    assert (sound.engine, rescued.engine) == ("float", "exact")
    assert float(rescued.rank) == pytest.approx(sound.rank)


@pytest.mark.parametrize("engine", ENGINES)
def test_every_engine_honours_the_time_limit(engine):
    comparison = fr.compare(case("four-crops"), engine=engine, time_limit=0)
    assert {solution.status for solution in comparison} == {"timeout"}
    assert (comparison.verdicts == "").all(axis=None)


def test_a_large_model_goes_to_highs_and_the_dense_engines_refuse_it():
    from scipy.sparse import eye_array

    n = 20_000
    problem = fr.Problem.from_arrays(np.ones(n), eye_array(n), np.full(n, 2))
    solution = fr.solve(problem, "yager")
    assert (solution.engine, solution.rank) == ("highs", 2 * n)
    for engine in ("exact", "float"):
        with pytest.raises(fr.InputError, match=r"too large .* use highs"):
            fr.solve(problem, engine=engine)


def test_the_pivots_follow_the_bases_and_not_the_rankings():
    def pivots(count):
        rankings = [f"linear(skew={k}/{2 * count})" for k in range(count + 1)]
        comparison = fr.compare(case("four-crops"), rankings, "float")
        assert comparison.solutions["basis"].nunique() == 4
        return max(solution.pivots for solution in comparison)

    assert pivots(400) == pivots(100) > 0


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("rows", "upper", "x"),
    [([[1e-12, 0]], 5, [5, 5]), ([[1e-14, 0], [0, 1]], None, [1e14, 1])],
)
def test_entries_that_highs_would_drop_still_count(engine, rows, upper, x):
    problem = fr.Problem.from_arrays([1, 1], rows, [1] * len(rows), bounds=(0, upper))
    assert list(fr.solve(problem, engine=engine).x.values()) == pytest.approx(x)


def test_no_certified_answer_is_lost_to_another_rankings_failure(monkeypatch):
    """Each engine fails for other rankings, and the problem is too large for rationals."""

    def failing(kind, fails):
        truth = kind.maximise

        def maximise(self, cost, *rest):
            if fails(cost[0]):
                raise Breakdown("it was told to fail")
            return truth(self, cost, *rest)

        monkeypatch.setattr(kind, "maximise", maximise)

    # The first cost has the rank 1, 2 or 3, and each rank has a solution of its own.
    costs = [[1, 2, 2, 3], *[0] * 99]
    rows = np.eye(100)
    rows[0, :3] = 1
    costs[1:3] = [[0, 3, 3, 3], [0, 0, 0, 4]]
    problem = fr.Problem.from_arrays(costs, rows, np.ones(100), notation="corners")
    rankings = ["weights(a1=1, a2=0, a3=0, a4=0)", "core-midpoint", "adamo(level=0)"]
    failing(Tableau, lambda rank: rank in (2, 3))
    failing(Highs, lambda rank: rank in (1, 3))
    monkeypatch.setitem(ENGINE_TABLE, "exact", ENGINE_TABLE["exact"]._replace(capacity=0))
    monkeypatch.setattr("fuzzyrank.simplex.selection.EXACT_CELLS", 0)
    monkeypatch.setattr("fuzzyrank.simplex.selection.SPARSE_CROSSOVER", 20_000)
    found = [(s.status, s.rank, s.x and s.engine) for s in fr.compare(problem, rankings)]
    assert found == [("optimal", 1, "float"), ("optimal", 3, "highs"), ("error", None, None)]


@pytest.mark.parametrize("engine", ["auto", *ENGINES])
@pytest.mark.parametrize("factor", [10**90, Fraction(1, 10**90)])
def test_a_result_that_no_float_can_hold_is_an_error(write, cli, engine, factor):
    def chain(length):
        rows = [f"x{k + 1} <= {factor} x{k}" for k in range(length)]
        return write("p.yaml", f"max: {{x{length}: 1}}\nsubject_to: {['x0 <= 1', *rows]}")

    if engine in ("auto", "exact"):
        assert fr.solve(fr.load_problem(chain(3)), engine=engine).rank == 2 * factor**3
    if engine == "exact" or factor > 1:
        said = cli("solve", chain(5), "--engine", engine, "--json", status=1).stderr
        assert "rescale" in said


def test_an_exact_result_of_thousands_of_digits_is_printed(write, cli):
    factor = "1." + "3" * 900
    rows = [f"x{k + 1} <= {factor} x{k}" for k in range(6)]
    problem = write("p.yaml", f"max: {{x6: 1}}\nsubject_to: {['x0 <= 1', *rows]}")
    answer = json.loads(cli("solve", problem, "--engine", "exact", "--json").stdout)
    assert answer["rank"] == pytest.approx(2 * (4 / 3) ** 6)
    assert len(answer["exact"]["rank"]) > 10_000
