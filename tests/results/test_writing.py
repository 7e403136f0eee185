import json
from collections import Counter
from fractions import Fraction
from pathlib import Path

import pandas as pd
import pytest
from oracles import CASE_NAMES, CASES, case, rows_of, truth
from scipy.stats import binomtest

import fuzzyrank as fr
from fuzzyrank.results.tally import wilson_interval

LABELS = list(truth("tie")["solutions"])
SUITE = f"['{CASES}/*.yaml', {{generate: assignment, rows: 5, count: 8, fuzzify: {{spread: 0.5}}}}]"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("run")
    (folder / "e.yaml").write_text(
        f"rankings: {LABELS}\nproblems: {SUITE}\natlas: regions\n", encoding="utf-8"
    )
    return fr.run_experiment(folder / "e.yaml", out=folder / "out", report=False)


@pytest.mark.slow
def test_solutions_and_bases_hold_the_true_answers(results):
    bases = results.table("bases").set_index(["problem", "basis", "variable"])["value"]
    solutions = results.table("solutions").query("problem in @CASE_NAMES")
    assert len(solutions) == 15 * 12
    for row in solutions.to_dict("records"):
        expected = truth(row["problem"])["solutions"][row["ranking"]]
        assert row["status"] == expected["status"]
        if row["status"] == "optimal":
            for key, value in ({"rank": expected["rank"]} | expected["objective"]).items():
                assert row[key] == pytest.approx(Fraction(value), rel=1e-11)
            for name, value in (expected.get("x") or {}).items():
                assert bases.get((row["problem"], row["basis"], name), 0) == pytest.approx(
                    Fraction(value)
                )


def test_changes_of_the_four_crops(results):
    rows = [r for r in rows_of(results.folder / "changes.csv") if r["problem"] == "four-crops"]
    assert [list(row.values())[1:10] for row in rows[1:3]] == [
        ["yager", "nasseri", "same", "0", "0", "false", "", "", ""],
        ["core-midpoint", "nasseri", "different", "12.5", "0.131578947368", "true", "x1", "x3", ""],
    ]
    assert {(row["level"], row["violation"]) for row in rows} == {("", "0")}


@pytest.mark.slow
def test_agreement_counts_each_problems_verdicts(write):
    path = write("e.yaml", f"rankings: {LABELS}\nproblems: ['{CASES}/*.yaml']")
    agreement = fr.run_experiment(path, report=False).table("agreement")
    comparisons = [fr.compare(case(name), LABELS) for name in CASE_NAMES]
    assert len(agreement) == 12 * 12
    for row in agreement.to_dict("records"):
        pair = row["ranking"], row["other"]
        counts = Counter(comparison.verdicts.loc[pair] for comparison in comparisons)
        assert Counter({key: row[key] for key in ("same", "tie", "different", "status")}) == counts
        regrets = pd.Series([comparison.relative_regret.loc[pair] for comparison in comparisons])
        assert (row["mean_relative_regret"], row["worst_relative_regret"]) == pytest.approx(
            (regrets.mean(), regrets.max())
        )


def test_the_summary_leaves_out_degeneracy_ties_and_unsupported_cells(results):
    cells = (
        results.table("changes").merge(results.table("solutions")).query("status != 'unsupported'")
    )
    summary = results.table("summary").set_index("ranking")
    for label, rows in cells.groupby("ranking"):
        changed = rows["verdict"].isin(["different", "status"]).sum()
        degenerate = (rows["verdict"].eq("same") & rows["basis_changed"]).sum()
        found = summary.loc[label]
        assert (found["compared"], found["changed"], found["degenerate"]) == (
            len(rows),
            changed,
            degenerate,
        )
        assert found["worst_regret"] == rows["regret"].max()
    assert (summary[["degenerate", "tie", "unsupported", "changed"]].sum() > 0).all()
    assert summary.loc["yager", "equivalent_to"] == "nasseri"


@pytest.mark.parametrize(("hits", "trials"), [(0, 1), (0, 40), (3, 10), (40, 40), (17, 1000)])
def test_the_interval_is_wilsons(hits, trials):
    expected = binomtest(hits, trials).proportion_ci(method="wilson")
    assert wilson_interval(hits, trials, 1) == pytest.approx(tuple(expected))


def test_the_atlas_in_an_experiment(results):
    problems = results.table("problems").set_index("problem")
    assert list(problems.loc["four-crops", ["can_matter", "breakpoints"]]) == [True, 3]
    assert list(problems.loc["nasseri-2007", ["can_matter", "distinct_answers"]]) == [False, 1]
    breakpoints = results.table("breakpoints").query("problem == 'four-crops'")
    assert list(breakpoints["exact"]) == ["1/11", "9/44", "3/11"]
    assert results.table("regions").query("problem == 'four-crops'")[
        "share"
    ].sum() == pytest.approx(1)


@pytest.mark.slow
def test_the_order_of_rankings_changes_no_row(results, write):
    path = write(
        "e.yaml", f"baseline: nasseri\nrankings: {LABELS[::-1]}\nproblems: {SUITE}\natlas: regions"
    )
    other = fr.run_experiment(path, report=False).folder
    for name in ("solutions", "bases", "changes", "agreement", "summary", "problems", "regions"):
        first, second = (
            sorted((f / f"{name}.csv").read_text(encoding="utf-8").splitlines())
            for f in (results.folder, other)
        )
        assert first == second


def test_one_failing_problem_does_not_stop_the_others(write, cli):
    write("bad.yaml", "max: {x: 1}\ns.t.: [x < 1]")
    write("e.yaml", f"rankings: [nasseri, yager]\nproblems: [bad.yaml, '{CASES}/tie.yaml']")
    assert "bad.yaml:2: " in cli("run", "e.yaml", "--out", "out", status=1).stdout
    assert [r["status"] for r in rows_of("out/solutions.csv")] == ["error"] * 2 + ["optimal"] * 2
    pair = rows_of("out/agreement.csv")[1]
    assert (pair["problems"], pair["same"], pair["failed"]) == ("1", "1", "1")
    assert [r["decision_changed"] for r in rows_of("out/problems.csv")] == ["", "false"]
    assert (
        json.loads(Path("out/run.json").read_text(encoding="utf-8"))["problems"]["unfinished"] == 1
    )


@pytest.mark.slow
@pytest.mark.parametrize("names", [["1.1", "1.10"], ["01", "1"], ["TRUE", "true"], ["-1", "-1.0"]])
def test_names_that_look_like_one_number_stay_two(write, cli, names):
    for number, name in enumerate(names):
        write(f"p{number}.yaml", f"name: '{name}'\nmax: {{x: 1}}\nsubject_to: [x <= 1]")
    results = fr.run_experiment(write("e.yaml", "rankings: yager\nproblems: p*.yaml"))
    assert list(results.table("solutions")["problem"]) == names
    cli("diff", results.folder, results.folder)


def test_a_region_has_the_change_that_its_witness_makes(write):
    farm = CASES / "four-crops.yaml"
    study = f"baseline: yager\nproblems: '{farm}'\natlas: regions\nrankings: "
    regions = rows_of(
        fr.run_experiment(write("e.yaml", f"{study}yager"), report=False).folder / "regions.csv"
    )
    witnesses = [row["witness"] for row in regions]
    folder = fr.run_experiment(write("e.yaml", f"{study}{witnesses}"), report=False).folder
    changes = {row["ranking"]: row for row in rows_of(folder / "changes.csv")}
    assert sum(bool(row["entered"]) for row in regions) == len(regions) - 1 > 1
    for row in regions:
        for column in ("entered", "left", "flipped"):
            assert row[column] == changes[row["witness"]][column]


def test_the_fuzzy_numbers_of_the_constraints_are_counted_by_their_place(write):
    write(
        "p.yaml",
        """
        notation: corners
        max: x + y
        subject_to:
          a: (1, 2, 4) x + (1, 2, 3) y <= 9
          b: x + (2, 3, 5) y <= (7, 8, 10)
          c: x <= (3, 4, 6)
        tolerances: {a: [1, 2, 4], b: 1}
        level: 0.5
        """,
    )
    results = fr.run_experiment(write("e.yaml", "rankings: yager\nproblems: p.yaml"), report=False)
    columns = ["fuzzy_coefficients", "fuzzy_right_sides", "fuzzy_tolerances"]
    assert results.table("problems")[columns].iloc[0].tolist() == [3, 2, 1]
