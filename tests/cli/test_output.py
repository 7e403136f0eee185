"""--output and --table, on every command that takes a format."""

import csv
import io
import json
import re
from pathlib import Path

import paper
import pytest
from paper import NASSERI

from fuzzyrank.cli import fuzzyrank

COMMANDS = {
    "solve": [NASSERI],
    "compare": [NASSERI],
    "check": [NASSERI, "--plan", "x1 = 1"],
    "atlas": [NASSERI],
    "order": ["é = (1, 3)", "(0, 5)"],
    "assess": ["a1 + 2 a4", "-r", "yager"],
    "report": ["out"],
}
FLAGS = {
    "txt": ["--format", "text"],
    "md": ["--format", "markdown"],
    "TEX": ["--format", "latex"],
    "csv": ["--format", "csv"],
    "json": ["--json"],
}


@pytest.fixture
def out(cli, write):
    write("study.yaml", f"rankings: [yager, core-midpoint]\nproblems: {json.dumps(str(NASSERI))}")
    cli("run", "study.yaml", "--out", "out", "--no-report")


def test_these_are_all_the_commands_that_take_a_format():
    commands = fuzzyrank.commands.items()
    assert {name for name, c in commands if "form" in [p.name for p in c.params]} == set(COMMANDS)


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
def test_the_file_has_in_utf_8_what_the_format_prints(cli, out, command):
    for suffix, flags in FLAGS.items():
        arguments = command, *COMMANDS[command]
        assert cli(*arguments, "--output", f"a.{suffix}").stdout == f"Wrote a.{suffix}\n"
        text = Path(f"a.{suffix}").read_bytes().decode("utf-8")
        printed = cli(*arguments, *flags).stdout
        mark = "\ufeff" if suffix == "csv" and not printed.isascii() else ""  # for Excel
        assert text == mark + printed


@pytest.mark.slow
@pytest.mark.parametrize("command", COMMANDS)
def test_an_unknown_table_lists_the_names_and_each_gives_one_table(cli, out, command):
    arguments = command, *COMMANDS[command], "--format", "latex"
    error = cli(*arguments, "--table", "?", status=2).stderr
    names = re.search("its tables are (.*)", error)[1].split(", ")
    everything = cli(*arguments, "--table", "all").stdout
    for name in [*names[:3], names[-1]]:
        _, block = cli(*arguments, "--table", name).stdout.split("\n\n")
        assert block in everything
    assert everything.count("\n\n") == len(names)


def test_one_table_as_text_and_as_csv(cli):
    text = cli("solve", NASSERI, "--table", "plan").stdout
    assert text.splitlines()[0] == "The plan for nasseri-2007 under nasseri:"
    assert len(text.splitlines()) == 6

    text = cli("solve", NASSERI, "--trace", "--table", "tableau-1", "--format", "csv").stdout
    _, objective, ranks, *_ = csv.reader(io.StringIO(text))
    assert objective[1] == "(-8, -5, 5, 2)"
    assert ranks[:3] == ["rank", "-14.5", "-18"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--output", "a.doc"], ".txt, .md, .tex, .csv, .json or .docx"),
        (["--output", "a.md", "--format", "latex"], "leave out --format latex"),
        (["--output", "a.md", "--json"], "leave out --json"),
        (["--format", "docx"], "--output tables.docx"),
        (["--json", "--table", "plan"], "JSON has no tables"),
        (["--output", "a.csv", "--table", "all"], "CSV holds one table"),
        (["--output", "a.tex", "--table", "tableau-1"], "its tables are solution, plan, prices"),
    ],
)
def test_what_is_refused_writes_nothing(cli, flags, message):
    assert message in cli("solve", NASSERI, *flags, status=2).stderr
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize(
    ("arguments", "name"),
    [
        (["solve", "table.csv"], "table.csv"),
        (["solve", "points.yaml"], "table.csv"),
        (["solve", "points.yaml", "--costs", "costs.csv"], "./costs.csv"),
        (["check", "table.csv", "--plan", "plan.txt"], "plan.txt"),
        (["order", "numbers.txt"], "numbers.txt"),
        (["report", "out"], "out/summary.tex"),
        (["report", "out"], "out/run.json"),
    ],
)
def test_an_input_is_never_overwritten(cli, write, out, arguments, name):
    write("table.csv", "from,D1,D2,supply\nS1,1,2,5\ndemand,2,3")
    write("points.yaml", "transportation: table.csv")
    write("costs.csv", 'variable,a1,a2,a3,a4\n"x[S1,D1]",1,2,3,4')
    write("plan.txt", "2 3")
    write("numbers.txt", "(1, 2)\n(0, 4)")
    before = Path(name).read_bytes()
    assert "an input of the command" in cli(*arguments, "--output", name, status=2).stderr
    assert Path(name).read_bytes() == before


def test_how_the_input_was_read_is_told_but_is_no_part_of_the_paper(cli, write):
    path = write("jobs.txt", "who cut sew\nAnn 1 5\nBo 5 1")
    assert "taken for an assignment" in cli("solve", path).stdout
    result = cli("solve", path, "--output", "a.tex")
    assert "taken for an assignment" in result.stderr
    assert "taken for" not in Path("a.tex").read_text(encoding="utf-8")


@pytest.mark.parametrize("suffix", ["tex", "md", "txt", "csv"])
def test_check_reads_a_plan_that_was_written_alone(cli, write, suffix):
    how = write("plants.yaml", paper.PLANTS), "-r", "yager"
    cli("solve", *how, "--table", "plan", "--output", f"plan.{suffix}")
    assert "The plan is optimal" in cli("check", *how, "--plan", f"plan.{suffix}").stdout


def test_a_word_file_is_not_taken_for_text(cli, write):
    problem = write("small.yaml", "{max: x, st: x <= 1}")
    cli("solve", problem, "--output", "plan.docx")
    refusal = cli("check", problem, "--plan", "plan.docx", status=2).stderr
    assert "plan.docx: a Word file is not read" in refusal
