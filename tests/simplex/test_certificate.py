"""An engine that lies is never believed."""

import numpy as np
import pytest
from oracles import ENGINES, case

import fuzzyrank as fr
from fuzzyrank.experiment.generators import Generated
from fuzzyrank.fuzzify import Fuzziness
from fuzzyrank.simplex.engine import Infeasible, Unbounded
from fuzzyrank.simplex.highs import Highs
from fuzzyrank.simplex.tableau import Tableau

LIES = {
    "a wrong point": (
        "point",
        lambda truth: lambda self: (truth(self)[0], truth(self)[1] * 1.000001),
    ),
    "wrong duals": ("duals", lambda truth: lambda self, costs: truth(self, costs) * 1.000001),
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


def test_a_bad_warm_start_is_solved_again_cold(monkeypatch):
    truth, calls = Highs.maximise, []

    def stale_once(self, *arguments):
        calls.append(arguments)
        return None if len(calls) == 2 else truth(self, *arguments)

    monkeypatch.setattr(Highs, "maximise", stale_once)
    ranks = fr.compare(case("four-crops"), ["core-midpoint", "support-midpoint"], "highs").ranks
    assert (ranks.tolist(), len(calls)) == ([100, 117.5], 3)


def test_auto_falls_back_on_another_engine(monkeypatch):
    problem = Generated("production", 5, 8, 0, 1, Fuzziness(spread=0.3)).make("p")
    sound = fr.solve(problem)
    monkeypatch.setattr(Tableau, "duals", LIES["wrong duals"][1](Tableau.duals))
    rescued = fr.solve(problem)
    assert (sound.engine, rescued.engine) == ("float", "highs")
    assert rescued.rank == pytest.approx(sound.rank)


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


def test_the_work_follows_the_bases_and_not_the_rankings(monkeypatch):
    truth, calls = Tableau.maximise, []
    monkeypatch.setattr(Tableau, "maximise", lambda *a: calls.append(a) or truth(*a))
    rankings = [f"linear(skew={k}/199)" for k in range(100)]
    assert (
        fr.compare(case("four-crops"), rankings, "float").solutions["basis"].nunique()
        == len(calls)
        == 4
    )


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize(
    ("rows", "upper", "x"),
    [([[1e-12, 0]], 5, [5, 5]), ([[1e-14, 0], [0, 1]], None, [1e14, 1])],
)
def test_entries_that_highs_would_drop_still_count(engine, rows, upper, x):
    problem = fr.Problem.from_arrays([1, 1], rows, [1] * len(rows), bounds=(0, upper))
    assert list(fr.solve(problem, engine=engine).x.values()) == pytest.approx(x)
