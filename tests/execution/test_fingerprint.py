"""A stored answer is reused only by the code that computed it."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from oracles import plugin_source, rows_of, tables_in

import fuzzyrank as fr

# The peak of x lies between 700 and 800, where probing has no sample.
FORMULA = "def bonus(a):\n    return max(a.alpha, a.beta) + {} * (700 < a.lower < 800)\n"


@pytest.fixture
def run(write):
    write("p.yaml", "notation: spreads\nmax: {x: [750, 1, 2], y: 900}\ns.t.: [x + y = 1]")

    def run(text="rankings: [yager, mine]\nallow_nonlinear: true"):
        """Run in a new process. Return the count of solved problems, and the last lower end."""
        write("e.yaml", f"{text}\nproblems: p.yaml")
        command = ["-B", "-m", "fuzzyrank", "run", "e.yaml", "--out", "out", "--no-report"]
        subprocess.run([sys.executable, *command], check=True, capture_output=True)
        solved = fr.Results("out").run["problems"]["solved"]
        return solved, rows_of("out/solutions.csv")[-1]["lower"]

    return run


def with_windows_line_ends(path):
    path.write_bytes(path.read_bytes().replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))


@pytest.mark.slow
def test_an_edit_to_the_solver_is_noticed_at_the_same_version(run):
    # Python finds this copy first, since it is in the working folder.
    package = Path(shutil.copytree(Path(fr.__file__).parent, "fuzzyrank"))
    assert run("rankings: yager") == (1, "900")
    solver = package / "simplex" / "engines" / "tableau.py"
    with_windows_line_ends(solver)
    assert run("rankings: yager") == (0, "900")
    solver.write_bytes(solver.read_bytes() + b"EDITED = True\n")
    assert run("rankings: yager") == (1, "900")


@pytest.mark.slow
@pytest.mark.parametrize("module", ["formula", "parts/deep/formula"])
def test_an_edit_to_any_module_of_a_plugin_is_noticed(run, write, install, module):
    late_import = f"def bonus(a):\n import {module.replace('/', '.')} as m\n return m.bonus(a)"
    install("mine", plugin_source("mine", "a.lower + bonus(a)", late_import))
    formula = write(f"site/{module}.py", FORMULA.format(0))
    assert run() == (1, "900")
    with_windows_line_ends(formula)
    assert run() == (0, "900")
    formula.write_text(FORMULA.format(1000), encoding="utf-8")
    assert run() == (1, "750")


@pytest.mark.slow
def test_code_that_was_edited_after_it_was_loaded_stores_nothing_for_reuse(run, write, install):
    install("mine", plugin_source("mine", "a.lower + bonus(a)", "from late import bonus"))
    formula = write("site/late.py", FORMULA.format(0))
    write("e.yaml", "rankings: [yager, mine]\nallow_nonlinear: true\nproblems: p.yaml")
    fr.ranking("mine")
    formula.write_text(FORMULA.format(1000), encoding="utf-8")
    os.utime(formula, (time.time(),) * 2)
    with pytest.warns(fr.FuzzyrankWarning, match="restart Python"):
        fr.run_experiment("e.yaml", "out", report=False)
    assert rows_of("out/solutions.csv")[-1]["lower"] == "900"
    assert run() == (1, "750")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "function", "key"),
    [
        ("methods", "lambda crisp: [formula.K, 1 - formula.K]", "methods: mine"),
        ("measures", "lambda solution: formula.K, better='lower'", "measures: mine"),
        ("generators", "lambda rng: fr.Problem.assignment([[formula.K]])", ""),
    ],
)
def test_an_edit_to_an_installed_plugin_of_any_kind_is_noticed(write, install, kind, function, key):
    hook = f"@fr.hookimpl\ndef fuzzyrank_register_{kind}(register):\n"
    install("mine", f"import formula, fuzzyrank as fr\n{hook}    register('mine', {function})")
    write("p.yaml", "max: x + 2 y\ns.t.: [x + y = 1]")
    write("e.yaml", f"rankings: yager\n{key}\nproblems: {'p.yaml' if key else '{generate: mine}'}")
    tables = []
    for k, solved in ((0, 1), (0, 0), (1, 1)):
        write("site/formula.py", f"K = {k}")
        command = ["-B", "-m", "fuzzyrank", "run", "e.yaml", "--out", "out", "--no-report"]
        subprocess.run([sys.executable, *command], check=True, capture_output=True)
        assert fr.Results("out").run["problems"]["solved"] == solved
        tables.append(tables_in("out"))
    assert tables[0] == tables[1] != tables[2]
