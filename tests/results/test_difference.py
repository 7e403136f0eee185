"""`diff` counts what differs between two runs, and leads with the verdicts."""

import json
import re

import pytest
from oracles import CASES, PAPER, rows_of

STUDY = """
rankings: [yager, core-midpoint, support-midpoint, liou-wang(optimism=0)]
problems: {{generate: production, rows: 3, columns: 6, count: 40, fuzzify: {{spread: {spread}}}}}
"""
MEASURE = """
import fuzzyrank as fr

@fr.hookimpl
def fuzzyrank_register_measures(register):
    register("size", lambda solution: {value}, better="lower")
"""


@pytest.fixture
def run(write, cli):
    def run(out, study, status=0):
        cli("run", write("e.yaml", study), "--out", out, "--no-report", status=status)

    return run


@pytest.fixture
def diff(cli):
    def diff(*options, status=1):
        return json.loads(cli("diff", "a", "b", "--json", *options, status=status).stdout)

    return diff


def of_kind(found, kind):
    return [each for each in found["differences"] if each["kind"] == kind]


@pytest.mark.slow
def test_verdicts_are_counted_and_listed_first(run, cli, diff):
    run("a", STUDY.format(spread=0.3))
    run("b", STUDY.format(spread=0.7))
    pairs = zip(rows_of("a/changes.csv"), rows_of("b/changes.csv"), strict=True)
    expected = {
        (old["problem"], old["ranking"], old["verdict"], new["verdict"])
        for old, new in pairs
        if old["verdict"] != new["verdict"]
    }
    assert 10 < len(expected) <= 40

    said = cli("diff", "a", "b", status=1).stdout
    assert said.splitlines()[2].split() == ["verdicts", str(len(expected))]
    assert set(re.findall(r"  (\S+), (\S+): verdict (\w+) -> (\w+)", said)) == expected
    assert said.index(": verdict ") < said.index(": rank ")

    found = diff()
    verdicts = of_kind(found, "verdict")
    assert {(v["problem"], v["ranking"], v["before"], v["after"]) for v in verdicts} == expected
    assert found["differences"][: len(expected)] == verdicts
    assert sum(found["counts"].values()) == len(found["differences"]) > said.count(" -> ")

    ranks = found["counts"]["rank"]
    assert f"and {ranks - 10} more, which --all lists" in said
    everything = cli("diff", "a", "b", "--all", status=1).stdout
    assert sum(" -> " in line for line in everything.splitlines()) == len(found["differences"])


def test_a_changed_status_hides_its_numbers_but_not_its_verdict(run, write, diff):
    for out, highest in (("a", 2), ("b", 9)):
        write("p.yaml", f"notation: corners\nmax: (-3, -2, {highest}) x + y\nst: [y <= 1]")
        run(out, "rankings: [core-midpoint, support-midpoint]\nproblems: p.yaml")
    changes = [(each["kind"], each["before"], each["after"]) for each in diff()["differences"]]
    assert changes == [("verdict", "same", "status"), ("status", "optimal", "unbounded")]


def test_a_fall_in_feasibility_is_a_difference(run, write, diff):
    # Both right sides have the rank 10, so only the draws tell the two problems apart.
    for out, limit in (("a", "(9, 10, 10, 11)"), ("b", "(1, 12, 13, 14)")):
        write("p.yaml", f"notation: corners\nmax: x\nst: ['x <= {limit}']")
        run(out, "rankings: yager\nproblems: p.yaml\nsimulate: {draws: 200}")
    (found,) = diff()["differences"]
    old, new = (float(rows_of(f"{out}/simulation.csv")[0]["feasible"]) for out in "ab")
    assert found["kind"] == "simulation"
    assert (found["before"]["feasible"], found["after"]["feasible"]) == (old, new)


def test_the_plan_of_a_method_is_compared(run, write, diff):
    # Only the north-west corner rule uses the first cell, so the optimum stays as it is.
    for out, cost, methods in (("a", 5, "least-cost"), ("b", 9, "vogel")):
        write("p.yaml", f"assignment: |\n  who X Y\n  A {cost} 1\n  B 1 5")
        run(out, f"rankings: yager\nproblems: p.yaml\nmethods: [north-west-corner, {methods}]")
    found = diff()
    assert [each["method"] for each in of_kind(found, "only_in_one")] == ["least-cost", "vogel"]
    (total,) = of_kind(found, "method")
    assert (total["before"]["ranked_total"], total["after"]["ranked_total"]) == (10, 14)
    assert len(found["differences"]) == 3


@pytest.mark.parametrize(
    ("old", "new", "differ"),
    [
        ("1", "2", True),
        ("1", "1 + 1e-9", False),
        ("1", "None", True),
        ("1", "float('inf')", True),
        ("float('inf')", "float('inf')", False),
    ],
)
def test_a_measure_is_compared(run, write, diff, old, new, differ):
    for out, value in (("a", old), ("b", new)):
        write(f"{out}.py", MEASURE.format(value=value))
        run(out, f"plugins: {out}.py\nrankings: yager\nproblems: '{PAPER}'\nmeasures: size")
    found = diff(status=int(differ))
    assert [each["measure"] for each in found["differences"]] == ["size"] * differ


def test_the_worst_case_is_compared(run, write, diff):
    for out, highest in (("a", 4), ("b", 5)):
        write("p.yaml", f"notation: corners\nmax: 3 x + (1, 1, {highest}) y\nst: [x + y <= 1]")
        run(out, "rankings: yager\nproblems: p.yaml\nworst_case: true")
    (found,) = diff()["differences"]
    assert (found["before"]["worst_case_regret"], found["after"]["worst_case_regret"]) == (1, 2)


def test_a_table_that_only_one_run_has_is_named(run, cli):
    study = f"rankings: yager\nproblems: '{CASES}/four-crops.yaml'\n"
    run("a", study)
    run("b", f"{study}simulate: {{draws: 10}}")
    said = cli("diff", "a", "b").stdout
    assert said == "No differences. Only b has simulation.csv, so that table was not compared.\n"


def test_another_plan_with_the_same_objective_counts_only_with_plans(run, write, diff):
    for out, (x, y) in (("a", (1, 2)), ("b", (2, 1))):
        write("p.yaml", f"max: x + y\nst: [x <= {x}, y <= {y}]")
        run(out, "rankings: yager\nproblems: p.yaml")
    assert diff(status=0)["differences"] == []
    (found,) = diff("--plans")["differences"]
    assert (found["before"], found["after"]) == ({"x": 1, "y": 2}, {"x": 2, "y": 1})
