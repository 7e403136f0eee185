import numpy as np
import pytest

import fuzzyrank as fr
from fuzzyrank.testing import check_ranking

NAMES = ["centroid", "chang", "cheng-distance"]


@pytest.mark.parametrize("corners", [(3, 5, 8, 13), (-4, 1, 1, 2), (-9, -9, -2, -2)])
def test_ranks_match_numerical_integration(corners):
    x = np.linspace(corners[0], corners[3], 200_001)[1:-1]
    membership = np.interp(x, corners, [0, 1, 1, 0])
    area, moment, lift = (np.trapezoid(f * membership, x) for f in (1, x, membership / 2))
    a = fr.Trapezoid.from_corners(*corners)
    expected = [moment / area, moment, np.hypot(moment / area, lift / area)]
    assert [fr.ranking(name)(a) for name in NAMES] == pytest.approx(expected, rel=1e-4)


def test_a_crisp_number_is_its_own_centroid():
    assert fr.ranking("centroid")(fr.Trapezoid(7, 7, 0, 0)) == 7


@pytest.mark.parametrize("name", NAMES)
def test_it_comes_through_the_entry_point_and_is_only_ever_a_heuristic(name):
    assert fr.ranking(name).origin.distribution == "fuzzyrank-nonlinear"
    assert check_ranking(name).kind == "nonlinear"
    problem = fr.Problem.from_arrays([[5, 8, 2, 5]], [[1]], [2], notation="spreads")
    with pytest.raises(fr.InputError, match="allow-nonlinear"):
        fr.solve(problem, name)
    assert fr.solve(problem, name, allow_nonlinear=True).status == "heuristic"
