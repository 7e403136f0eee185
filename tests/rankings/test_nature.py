"""What is said of a ranking is proved, or is said to rest on samples."""

import json
import math
from fractions import Fraction

import pytest
from scipy.integrate import quad

import fuzzyrank as fr
from fuzzyrank.testing import check_ranking

PLUGINS = '''
    from fuzzyrank import hookimpl

    def toll(a):
        """Yager's index, except in a narrow band that no sample reaches."""
        mean = sum(a.corners) / 4
        return mean - 30 if 731 <= mean <= 733 else mean

    def six(a):
        if len(a.corners) != 6:
            raise ValueError("hexagons only")
        return sum(w * x for w, x in zip((1, 2, 3, 3, 2, 1), a.corners)) / 12

    def relation(a, b):
        return 0.5

    @hookimpl
    def fuzzyrank_register_rankings(register):
        register("toll", toll)
        register("six", six, shapes=["polygonal"])
        register("relation", relation)
'''


@pytest.fixture
def with_plugins(cli, write):
    path = write("plugins.py", PLUGINS)
    return lambda *words, **status: cli(*words, "--plugin", path, **status)


@pytest.mark.slow
def test_nothing_is_called_proved_of_a_plugin(with_plugins, cli, write):
    problem = write("p.yaml", "max: (1, 2) x + (2, 5) y\nst: [x + y <= 1]")
    experiment = write(
        "e.yaml", "plugins: [plugins.py]\nrankings: [yager, toll]\nproblems: [p.yaml]"
    )
    cli("run", experiment, "--out", "out", "--no-report")
    texts = [
        with_plugins("rankings", "toll").stdout,
        with_plugins("compare", problem, "-r", "yager", "-r", "toll").stdout,
        with_plugins("order", "(1, 2)", "(0, 5)", "-r", "yager", "-r", "toll").stdout,
        experiment.with_name("out").joinpath("summary.md").read_text(encoding="utf-8"),
    ]
    for text in texts:
        assert "on every sample" in text
        for claim in ("proved", "never disagree", "same as", "equivalent"):
            assert claim not in text

    described = json.loads(with_plugins("rankings", "toll", "--json").stdout)
    assert described["sampled"]
    proved = [name for name, each in described["axioms"].items() if each["verdict"] == "proved"]
    assert proved == ["independence"]
    lines = with_plugins("rankings", "yager").stdout.splitlines()
    assert [line.split()[0] for line in lines if "toll" in line] == ["matches"]


def test_a_plugin_is_tried_on_every_cost_of_a_small_problem(with_plugins, write):
    terms = " + ".join(
        f"({730 if k == 7 else k}, {734 if k == 7 else k + 1}) x{k}" for k in range(40)
    )
    problem = write("p.yaml", f"min: {terms}\nst: [x0 + x7 >= 1]")
    text = with_plugins("compare", problem, "-r", "yager", "-r", "toll", status=1).stdout
    assert "toll is not additive here" in text
    assert "every sample" not in text


def test_a_step_at_a_round_number_is_found_by_probing():
    def fee(a):
        mean = sum(a.corners) / 4
        return mean - 30 if 100 <= mean <= 120 else mean

    assert fr.ranking(fee).kind == "nonlinear"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formula", "shape", "costs", "best"),
    [
        (
            "(a1+a2+a3+a4)/4*min(1,2*w)",
            "generalized",
            ["(4, 5, 6, 7; 0.2)", "(2, 3, 4, 5; 1)"],
            "y",
        ),
        ("(a1+a4)/2*min(1,90 w)", "generalized", ["(4, 5, 6, 7; 0.001)", "(2, 3, 4, 5; 1)"], "y"),
        ("(a+b+c+d)/4 - max(0, min(a, d - 3 c))", None, ["(10, 10, 10, 50)", "12"], "y"),
        ("(a+d)/2 - 9 max(0, 0.01 - abs(a - 777))", None, ["(777, 779)", "777.95"], "y"),
        ("min((a+d)/2, 1e20)", None, ["(1, 3)", "1"], "x"),
    ],
)
def test_a_kink_that_few_samples_reach_makes_a_formula_nonlinear(
    write, formula, shape, costs, best
):
    head = f"shape: {shape}" if shape else "notation: corners"
    path = write("p.yaml", f"{head}\nmax: {costs[0]} x + {costs[1]} y\nst: [x + y <= 1]")
    solution = fr.solve(fr.load_problem(path), formula)
    assert (solution.status, solution.x[best]) == ("heuristic", 1)
    found = check_ranking(formula, kind="nonlinear", shape=shape)
    assert found.axioms["addition"].verdict != "proved"


@pytest.mark.parametrize(
    ("formula", "weights"),
    [
        ("max(a, d)", (0, 0, 0, 1)),
        ("min(a, b, c, d) + abs(a - d)/4", (0.75, 0, 0, 0.25)),
        ("w (a + d)/2 + 1 - 1", (0.5, 0, 0, 0.5)),
    ],
)
def test_a_formula_whose_max_never_switches_is_proved_additive(formula, weights):
    found = check_ranking(formula)
    assert found.weights == weights
    assert found.axioms["addition"].verdict == "proved"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formula", "shape", "axiom"),
    [
        ("(a1+a2+a3+a4)/4*min(1,2*w)", "generalized", "disjoint supports"),
        ("(a+b+c+d)/4 + (d-a)/(1+d-a)", None, "disjoint supports"),
        ("(a+b+c+d)/4 + min(d-a, 0.003)", None, "disjoint supports"),
        ("(a+b+c+d)/4 - max(0, min(a, d - 3 c))", None, "addition"),
        ("(a+2b+2c+d)/6 - (d-a)^2/(6(1+d-a))", None, "addition"),
        ("(a+d)/2 + max(0, d - 40000)", None, "addition"),
        ("(a+d)/2 + max(0, d - 40000)", None, "scaling"),
        ("(a+d)/2 + max(0, d - 40000)", None, "negation"),
        ("(a+d)/2 * (1 - max(0, u - 0.95))", "intuitionistic-degrees", "disjoint supports"),
        ("min((a+d)/2, 1000)", None, "crisp numbers"),
        ("min((a+d)/2, 1000)", None, "addition"),
        ("(a+d)/2 - 2 max(0, a - 7000)", None, "crisp numbers"),
    ],
)
def test_a_counterexample_is_found_and_is_one(formula, shape, axiom):
    rank = fr.ranking(formula)
    a, b, *more = check_ranking(formula, shape=shape).axioms[axiom].numbers

    def order(first, second):
        return (rank(first) > rank(second)) - (rank(first) < rank(second))

    if axiom in ("disjoint supports", "crisp numbers"):
        assert a.support[0] > b.support[1]
        assert order(a, b) != 1
    elif axiom == "addition":
        assert order(a, b) != order(a + more[0], b + more[0])
    elif axiom == "scaling":
        assert order(a, b) != order(a * more[0], b * more[0])
    else:
        assert order(a, b) != order(-b, -a)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("formula", "holding"),
    [
        ("(a + b + c + d)^3", ["disjoint supports", "addition", "scaling", "negation"]),
        ("(a + b + c + d)^(1/3)", ["disjoint supports", "addition", "scaling", "negation"]),
        ("centroid", ["disjoint supports", "scaling", "negation", "crisp numbers"]),
    ],
)
def test_rounding_makes_no_counterexample(formula, holding):
    axioms = check_ranking(formula).axioms
    assert {axioms[name].verdict for name in holding} == {"no counterexample found"}


@pytest.mark.slow
def test_a_fall_in_rank_far_from_the_small_numbers_is_found():
    assert check_ranking("(a + d)/2 - max(0, d - 500)").monotone is False


@pytest.mark.slow
def test_a_share_says_how_many_pairs_had_a_value(cli):
    words = "assess", "(a + 4 b + c)/6", "-r", "yager"
    pairs = json.loads(cli(*words, "--json").stdout)["pairs_compared"]["yager"]
    assert 500 <= pairs < 510  # half are triangles, and a few trapezoids have no core
    assert f"order {pairs} random pairs alike" in cli(*words, "--table", "agreement").stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("shape", "parts"),
    [
        ("generalized", ["w"]),
        ("intuitionistic-degrees", ["w", "u"]),
        ("neutrosophic", ["T", "I", "F"]),
        ("intuitionistic", ["b1", "b4"]),
        ("hexagonal", ["a2", "a5"]),
        ("heptagonal", ["a2", "a3", "a5", "a6"]),
    ],
)
def test_each_part_of_a_shape_varies_in_some_test_set(shape, parts):
    for part in parts:
        # A set in which the support and the core are the same, so only this part can decide.
        sets = fr.assess(f"a1 + {part}", [], shape=shape).sets.values()
        assert any(
            len({(a.support, a.core) for a in each.numbers.values()}) == 1
            and each.ranks.iloc[0].nunique() > 1
            for each in sets
        )


@pytest.mark.slow
def test_a_quadrature_is_told_how_to_become_linear():
    def integral(**tolerances):
        return lambda a: quad(lambda h: math.sqrt(h) * sum(a.cut(h)), 0, 1, **tolerances)[0]

    why = check_ranking(integral()).counterexamples["additive"]
    assert "linear only to" in why
    assert "epsabs=0, epsrel=1e-13" in why
    assert fr.ranking(integral(epsabs=0, epsrel=1e-13, full_output=True)).kind == "linear"


@pytest.mark.slow
@pytest.mark.parametrize("flags", [[], ["--shape", "hexagonal"], ["--shape", "polygonal"]])
def test_a_plugin_for_hexagons_alone_is_described_on_hexagons(with_plugins, flags):
    result = with_plugins("rankings", "six", *flags)
    assert "linear on hexagonal numbers" in result.stdout
    assert result.stderr == ""


def test_check_ranking_takes_a_shape():
    found = check_ranking("graded-mean", kind="linear", shape="hexagonal")
    assert found.weights == tuple(Fraction(w, 24) for w in (1, 6, 5, 5, 6, 1))
    with pytest.raises(fr.InputError, match="not defined for hexagonal"):
        check_ranking("three-point", shape="hexagonal")


def test_a_relation_between_two_numbers_is_named_as_one(with_plugins):
    message = with_plugins("rankings", "relation", status=2).stderr
    assert "relation between two numbers" in message
    assert "of_set=True" in message
    assert "TypeError" not in message


def test_a_plain_function_ranks_hexagons_and_a_refusal_is_named():
    hexagons = ["(1, 2, 3, 4, 5, 9)", "(2, 3, 4, 5, 6, 7)"]
    ordered = fr.order(hexagons, [lambda a: sum(a.corners)], shape="hexagonal")
    assert ordered.ranks.iloc[0].tolist() == [24, 27]
    with pytest.warns(fr.FuzzyrankWarning, match="three-point: it is not defined for hexagonal"):
        fr.order(hexagons, ["three-point"], shape="hexagonal")


def test_a_rank_with_thousands_of_digits_is_rounded(cli):
    long = "0." + "123456789" * 5
    assert (
        f"{(1 + float(long)) ** 100:.6g}" in cli("order", long, "(1, 2)", "-r", "(a4+1)^100").stdout
    )
    ordered = fr.order([Fraction(long)], [lambda a: (a.upper + 1) ** 100])
    assert f"{(1 + float(long)) ** 100:.6g}" in ordered._repr_html_()


def test_a_long_sum_of_powers_goes_on_in_floats():
    formula = "+".join(f"1/(a4+{k})^100" for k in range(1, 60))
    rank = fr.ranking(formula)(fr.Trapezoid.from_corners(Fraction(1, 7)))
    assert isinstance(rank, float)
    assert rank == pytest.approx(sum((1 / 7 + k) ** -100 for k in range(1, 60)))


@pytest.mark.parametrize(
    ("formula", "plain"),
    [("max(a1, b1) + a4", "a1 + a4"), ("min(a1, b1) + abs(a4 - b4)", "b1 + b4 - a4")],
)
def test_a_max_across_two_blocks_has_the_weights_that_it_has_on_valid_numbers(formula, plain):
    found, expected = (check_ranking(each, shape="intuitionistic") for each in (formula, plain))
    assert found.weights == expected.weights


def test_a_formula_that_reads_a_degree_only_rarely_is_not_said_to_ignore_it(cli):
    words = "order", "<(1, 2, 3); 0.01, 0.99>", 1, "--shape", "intuitionistic-degrees", "-r"
    assert "ignores" not in cli(*words, "(a + d) * (1 - max(0, u - 0.95))").stdout
    assert "ignores the degrees" in cli(*words, "a d").stdout
