from fractions import Fraction

import pytest

import fuzzyrank as fr


@pytest.mark.parametrize(
    ("corners", "options", "typed"),
    [
        ((1, 3, 5, 6, 8, 10), {"shape": "hexagonal"}, "(1, 3, 5, 6, 8, 10)"),
        ((1, 2, 4), {"shape": "generalized", "degrees": {"w": Fraction(1, 2)}}, "(1, 2, 4; 0.5)"),
        ((1, 2, 4), {"shape": "generalized"}, "(1, 2, 4; 1)"),
        (range(8), {"shape": "octagonal", "levels": [0, 0.2, 0.7, 1]}, "(0, 1, 2, 3, 4, 5, 6, 7)"),
    ],
)
def test_from_corners_gives_the_number_that_a_user_types(corners, options, typed):
    declared = {key: value for key, value in options.items() if key != "degrees"}
    assert (
        fr.FuzzyNumber.from_corners(*corners, **options)
        == fr.order([typed], "yager", **declared).numbers["A"]
    )


@pytest.mark.parametrize(
    ("corners", "options"),
    [
        ((1, 3, 2, 6, 8, 10), {"shape": "hexagonal"}),
        ((1, 2, 3), {"shape": "hexagonal"}),
        ((1,), {"shape": "hexagonal"}),
        ((1, 2, 3), {"shape": "round"}),
        ((1, 2, 3), {"shape": "generalized", "degrees": {"u": 0.5}}),
        ((1, 2, 3), {"shape": "generalized", "degrees": {"w": 2}}),
    ],
)
def test_from_corners_refuses_what_is_no_such_number(corners, options):
    with pytest.raises(fr.InputError):
        fr.FuzzyNumber.from_corners(*corners, **options)
