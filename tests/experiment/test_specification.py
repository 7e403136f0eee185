import numpy as np
import pytest
from oracles import PAPER, generated
from scipy.optimize import LinearConstraint, milp

import fuzzyrank as fr
from fuzzyrank.experiment.specification import load_experiment
from fuzzyrank.model.fuzzify import Fuzziness

GOOD = "rankings: [nasseri, yager]\nproblems:\n  - p.yaml\n"


@pytest.fixture(autouse=True)
def _problem(write):
    write("p.yaml", PAPER.read_bytes())


def test_grids_flow_lists_and_overlaps(write):
    path = write(
        "e.yaml",
        """
        Baseline: adamo(level=1/2)
        RANKINGS: [mean-value(optimism=0, spread=1), {liou-wang: {optimism: [0.1, 1e-1, 1/3]}},
          {mean-value: {optimism: {from: 0, to: 1, steps: 3}, spread: 1}}]
        problems: "*.yaml"
        """,
    )
    experiment = load_experiment(path)
    assert experiment.labels == (
        "adamo(level=0.5)",
        "mean-value(optimism=0, spread=1)",
        "liou-wang(optimism=0.1)",
        "liou-wang(optimism=1/3)",
        "mean-value(optimism=0.5, spread=1)",
        "mean-value(optimism=1, spread=1)",
    )
    assert [member.name for member in experiment.problems] == ["nasseri-2007"]


def test_variants_are_named_by_what_varies(write):
    write("m.lp", "Maximize\n x\nSubject To\n x <= 1\nEnd\n")
    path = write(
        "e.yaml",
        """
        rankings: [nasseri]
        problems:
          - {model: "*.lp", fuzzify: {spread: [0.1, 0.3], seed: 1}}
          - m.lp
          - {generate: diet, rows: [2, 3], count: 2, fuzzify: {spread: 0.3}}
          - {generate: assignment, rows: 2, seed: [1, 2], fuzzify: {spread: 0.3}}
        """,
    )
    assert [member.name for member in load_experiment(path).problems] == [
        "m(spread=0.1)", "m(spread=0.3)", "m", "diet-2x2-001", "diet-2x2-002", "diet-3x3-001",
        "diet-3x3-002", "assignment-2x2-001(seed=1)", "assignment-2x2-001(seed=2)",
    ]  # fmt: skip


@pytest.mark.slow
@pytest.mark.parametrize(
    ("text", "line", "message"),
    [
        (GOOD + "engin: auto", 4, "did you mean 'engine'"),
        (GOOD + "engine: hihgs", 4, "did you mean 'highs'"),
        (GOOD + "atlas: [line]", 4, "single value"),
        (GOOD + "time_limit: 1:30", 4, "not a number"),
        (GOOD + "format: 2", 4, "upgrade fuzzyrank"),
        (GOOD + "plugins: [none.py]", 4, "cannot read the plugin"),
        (GOOD + "rankings: [yager]", 4, "also given on line 1"),
        (GOOD.replace("yager", "yagr"), 1, "did you mean 'yager'"),
        (GOOD.replace("yager", "{adamo: {levl: 1}}"), 1, "did you mean 'level'"),
        (GOOD.replace("yager", "{adamo: {level: []}}"), 1, "one or more values"),
        (GOOD.replace("yager", "{adamo: {level: {from: 0, to: 1}}}"), 1, "all three keys"),
        (
            GOOD.replace("yager", "{adamo: {level: {from: 0, to: 1, steps: 1e9}}}"),
            1,
            "whole number",
        ),
        (GOOD.replace("yager", "{adamo: {level: {from: 0, to: 1, steps: 9000}}}"), 1, "limit of"),
        ("rankings: []\nproblems: [p.yaml]", 1, "needs 'rankings'"),
        ("rankings: [nasseri]", 1, "needs 'problems'"),
        (GOOD + "  - none/*.yaml", 4, "matches no file"),
        (GOOD + "  - ./p.yaml", 4, "two problems are named 'nasseri-2007'"),
        (GOOD + "  - {generate: dite}", 4, "did you mean 'diet'"),
        (GOOD + "  - {genrate: diet}", 4, "did you mean 'generate'"),
        (GOOD + "  - {generate: diet, rows: 0}", 4, "whole number"),
        (GOOD + "  - {generate: diet, rows: 9999, fuzzify: {spread: 1}}", 4, "limit of"),
        (GOOD + "  - {generate: diet, count: 1e12}", 4, "limit of"),
        (GOOD + "  - {generate: diet, fuzzify: {spread: -1}}", 4, "negative"),
        (GOOD + "  - {model: p.yaml, costs: none.csv}", 4, "no file"),
        (GOOD + "expect: [{problem: nasseri-2007}]", 4, "expectation is empty"),
        (GOOD + "expect: [{agree: [yager, yager]}]", 4, "two or more"),
        (GOOD + "expect: [{agree: [yager, magnitude]}]", 4, "not among the rankings"),
        (GOOD + "expect: [{problem: naseri-2007, rank: 1}]", 4, "did you mean 'nasseri-2007'"),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_a_fault_stops_the_run_before_any_work(write, cli, tmp_path, text, line, message):
    write("e.yaml", text)
    error = cli("run", "e.yaml", status=2).stderr
    assert error.startswith(f"error: e.yaml:{line}: ")
    assert message in error
    assert not (tmp_path / "results").exists()


def test_a_dry_run_sizes_the_work_and_reads_every_file(write, cli, tmp_path):
    write("e.yaml", GOOD + "  - {generate: diet, count: 7, fuzzify: {spread: 1}}")
    assert "8 problems under 2 rankings, 16 solutions" in cli("run", "e.yaml", "--dry-run").stdout
    write("p.yaml", "max: {x: [1, 2, 3]}")
    assert "p.yaml:1: " in cli("run", "e.yaml", "--dry-run", status=2).stderr
    assert not (tmp_path / "results").exists()


@pytest.mark.slow
@pytest.mark.parametrize(
    "family",
    ["production", "transportation", "assignment", "diet", "knapsack", "facility-location"],
)
@pytest.mark.parametrize("size", [(1, 1), (1, 4), (5, 2), (6, 6), (4, 9)])
def test_generated_problems_always_have_the_optimum_that_scipy_finds(family, size):
    for instance in range(4):
        problem = generated(family, *size, 3, instance, Fuzziness(0.2, 3))
        matrix = np.zeros((len(problem.rows), len(problem.variables)))
        matrix[problem.matrix.row, problem.matrix.column] = problem.matrix.value
        sign = -1 if problem.sense == "max" else 1
        worst = np.array([cost.corners[0] for cost in problem.costs.values()])
        rows = LinearConstraint(matrix, problem.row_lower, problem.row_upper)
        best = milp(
            sign * worst,
            integrality=np.isin(problem.variables, problem.integer_variables),
            constraints=rows,
            bounds=(problem.lower, problem.upper),
            options={"mip_rel_gap": 0},
        ).fun
        assert fr.solve(problem, "weights(a1=1, a2=0, a3=0, a4=0)").rank == pytest.approx(
            sign * best
        )
