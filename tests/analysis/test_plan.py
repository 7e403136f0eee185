"""A plan that no solver made is judged as a vertex is."""

import numpy as np
import pytest
from oracles import case

import fuzzyrank as fr
from fuzzyrank.analysis.plan import Plan
from fuzzyrank.analysis.regret import regrets_of
from fuzzyrank.fuzzy.array import FuzzyArray


def typed(record, numbers):
    layout = record.crisp.layout
    form = record.answers.plans[0].form
    return Plan.of_columns(layout, form, layout.apply(FuzzyArray.of(numbers)))


@pytest.mark.parametrize("engine", ["exact", "float"])
@pytest.mark.parametrize("name", ["four-crops", "free-variable", "nonpositive-variable", "tie"])
def test_a_vertex_typed_again_gets_the_same_regrets(name, engine):
    record = fr.compare(case(name), engine=engine).record
    plans = record.answers.plans
    again = [typed(record, map(fr.Trapezoid.from_corners, p.values.values())) for p in plans]
    regrets = regrets_of(record.crisp, record.answers, again)
    assert [plan.basis for plan in again] == [None] * len(plans)
    np.testing.assert_allclose(regrets.regret[:, len(plans) :], record.decisions.plan_regret)
    assert (regrets.optimal[:, len(plans) :] == record.decisions.optimal).all()


def test_a_plan_inside_the_region_has_regret_and_one_outside_a_violation():
    problem = fr.Problem.from_arrays([[1, 3], [2, 6]], A_ub=[[1, 1]], b_ub=[10])
    record = fr.compare(problem, ["yager"]).record
    plans = [typed(record, map(fr.Trapezoid.from_corners, x)) for x in ([5, 5], [0, 20])]
    regrets = regrets_of(record.crisp, record.answers, plans)
    assert regrets.regret[0, 1] == 40 - (5 * 2 + 5 * 4)
    assert regrets.violation[0, 1:3].tolist() == [0, 0.5]


def test_fuzzy_amounts_come_back_from_their_steps():
    problem = fr.Problem.from_arrays(
        [[1, 2, 3, 4], 1], [[1, 1]], [10], notation="corners", fuzzy_variables=["x1"]
    )
    numbers = [fr.Trapezoid.from_corners(1, 2, 4, 7), fr.Trapezoid.from_corners(3)]
    plan = typed(fr.compare(problem).record, numbers)
    assert plan.values == {"x1": numbers[0], "x2": 3}
    assert plan.objective.corners == (1 + 3, 4 + 3, 12 + 3, 28 + 3)
