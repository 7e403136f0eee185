"""basis_changes.csv says in one table what changes.csv, solutions.csv and bases.csv say."""

from pathlib import Path

import pandas as pd
import pytest
from joined_tables import basis_changes_from_the_other_tables
from oracles import CASES, ROOT, rows_of

import fuzzyrank as fr

FARM = ROOT / "experiments" / "problems" / "farm.yaml"


@pytest.fixture
def run(write):
    return lambda text: fr.run_experiment(write("e.yaml", text), "out", report=False)


def test_the_farm(run):
    rankings = "[graded-mean, yager, support-midpoint, liou-wang(optimism=1)]"
    run(f"baseline: yager\nrankings: {rankings}\nproblems: '{FARM}'")
    # yager grows hops and wheat. support-midpoint grows barley and flax, with labour to spare.
    assert rows_of("out/basis_changes.csv") == [
        {
            "problem": "farm",
            "baseline_basis": "hops; wheat",
            "graded-mean": "same",
            "support-midpoint": "in: barley, slack(labour); out: hops, wheat; bound: flax",
            "liou-wang(optimism=1)": "in: barley; out: wheat; bound: flax",
        }
    ]


@pytest.mark.slow
def test_every_kind_of_verdict_agrees_with_the_other_tables(run, write):
    write("bad.yaml", "max: {x: 1}\ns.t.: [x < 1]")
    results = run(f"""
        baseline: support-midpoint
        rankings: [yager, support-midpoint, three-point, centroid, adamo(level=0), core-midpoint]
        problems:
          - '{CASES}/*.yaml'
          - '{CASES}/rows/*.yaml'
          - '{FARM}'
          - bad.yaml
          - {{generate: knapsack, rows: 2, columns: 8, count: 5, fuzzify: {{spread: 0.8}}}}
          - {{generate: assignment, rows: 25, count: 2, fuzzify: {{spread: 0.9}}}}
    """)
    written = rows_of("out/basis_changes.csv")
    assert written == basis_changes_from_the_other_tables(results.folder)
    starts = {cell.partition(":")[0] for row in written for cell in list(row.values())[2:]}
    assert starts >= {"same", "tie", "shifted", "status", "in", "bound", ""}


@pytest.mark.parametrize(
    ("pairs", "basis", "change"),
    [
        (15, "a0; a1; a2", "in: b0, b1, b2"),
        (16, "a0; a1; a2", "in: 16 variables; out: 16 variables"),
        (30, "a0; a1; a2", "in: 30 variables; out: 30 variables"),
        (31, "31 variables", "in: 31 variables; out: 31 variables"),
    ],
)
def test_a_cell_with_over_30_names_gives_counts(run, write, pairs, basis, change):
    objective = " + ".join(f"(0, 1, 9) a{k} + 2 b{k}" for k in range(pairs))
    constraints = [f"a{k} + b{k} <= 1" for k in range(pairs)]
    write("p.yaml", f"notation: corners\nmax: {objective}\nsubject_to: {constraints}")
    run("rankings: [yager, core-midpoint]\nproblems: p.yaml")
    (row,) = rows_of("out/basis_changes.csv")
    assert row["baseline_basis"].startswith(basis)
    assert row["core-midpoint"].startswith(change)


def test_any_label_is_a_safe_title_and_is_read_back(run):
    labels = ["mean-value(optimism=1, spread=1)", "-a1 + 3 a4", "é = a1 + a2", "problem = a4"]
    results = run(f"baseline: yager\nrankings: {labels}\nproblems: '{FARM}'")
    titles = [*labels[:2], "é", "problem (ranking)"]
    assert list(results.table("basis_changes")) == ["problem", "baseline_basis", *titles]
    assert results.table("basis_changes", ["-a1 + 3 a4"]).iloc[0, 0].startswith("in: ")
    assert Path("out/basis_changes.csv").read_bytes().startswith(b"\xef\xbb\xbfproblem,")
    assert list(pd.read_csv("out/basis_changes.csv"))[3] == "'-a1 + 3 a4"


def test_a_run_of_one_ranking_has_only_the_basis(run):
    run(f"rankings: yager\nproblems: '{FARM}'")
    assert rows_of("out/basis_changes.csv") == [
        {"problem": "farm", "baseline_basis": "hops; wheat"}
    ]
