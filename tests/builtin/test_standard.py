"""Papers cite the suite `standard`, so its numbers never change."""

import hashlib
from collections import Counter

import numpy as np
import pytest

import fuzzyrank as fr
from fuzzyrank.fuzzy.arithmetic import exact_text

# Papers cite these problems, so this value is never edited.
CHECKSUM = "c3e7f82e9e40f7963d0d9887ef6ce8079e72f5ee4b9465b9770dd27cdf4668ef"


def as_text(problem):
    """Every name and number of a problem, in a form that depends on no library."""
    matrix = problem.matrix
    arrays = problem.row_lower, problem.row_upper, problem.lower, problem.upper
    numbers = [corner for cost in problem.costs.values() for corner in cost.corners]
    numbers += [value for array in arrays for value in array.tolist()]
    for entry in sorted(
        zip(matrix.row.tolist(), matrix.column.tolist(), matrix.value.tolist(), strict=True)
    ):
        numbers += entry
    names = (
        problem.name,
        problem.sense,
        *problem.variables,
        *problem.rows,
        *problem.integer_variables,
    )
    return " ".join([*names, *map(exact_text, numbers)])


@pytest.mark.slow
def test_its_numbers_are_pinned():
    text = "\n".join(map(as_text, fr.load_suite("standard").values()))
    assert hashlib.sha256(text.encode()).hexdigest() == CHECKSUM


@pytest.mark.slow
def test_it_has_every_family_spread_and_skew():
    problems = fr.load_suite("standard")
    families = Counter(name.partition(",")[0] for name in problems)
    assert list(families.values()) == [36] * 6

    def mean(words, value):
        chosen = [problem for name, problem in problems.items() if words in name]
        return np.mean([float(value(a)) for problem in chosen for a in problem.costs.values()])

    for skew in (-0.5, 0, 0.5):  # the mean spread is 1/3, and the mean draw is 1/2
        lean = mean(f"skew={skew},", lambda a: (a.beta - a.alpha) / a.lower)
        assert lean == pytest.approx(skew / 3, abs=0.02)
    for spread in (0.1, 0.3, 0.6):
        width = mean(f"spread={spread},", lambda a: 2 * (a.alpha + a.beta) / (a.lower + a.upper))
        assert width == pytest.approx(spread, rel=0.05)
    assert mean("core=0)", lambda a: a.upper - a.lower) == 0
    answers = {(each.status, each.engine) for each in map(fr.solve, list(problems.values())[::5])}
    assert answers == {("optimal", "exact")}
