"""Each kind of LaTeX compiles in the classes that journals use, and fits their pages."""

import re
import shutil
import subprocess
from pathlib import Path

import paper
import pytest
from click.testing import CliRunner
from oracles import ROOT
from paper import NASSERI

from fuzzyrank.cli import fuzzyrank

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")

CLASSES = [
    "[10pt]{article}",
    "[12pt]{article}",
    "[twocolumn]{article}",
    "[preprint,12pt]{elsarticle}",
    "[5p,twocolumn]{elsarticle}",
]
WIDE = "notation: corners\ntransportation: |\n  " + "\n  ".join(
    [" ".join(f"WAREHOUSE_{'W' * 3 * j}{j}" for j in range(12)) + " supply"]
    + [
        f"Orléans{i} " + " ".join(f"({i}, {i + j}.5, {90 + 7 * j % 5})" for j in range(12)) + " 7"
        for i in range(40)
    ]
    + ["demand" + " 23" * 12]
)
LONG = """
    notation: corners
    max: {NAME: [-123457/7, -12345/11, 1234567/13, 123456789/17], 变量变量: [1, 2, 3, 4]}
    subject_to: 3 NAME + 变量变量 <= 7
    """.replace("NAME", "a_long_name" + "_that_goes_on" * 6)


def faults_of(texts, document_class="[twocolumn]{article}"):
    """Compile some outputs with only the packages that the first one names."""
    packages = re.match(r"% Needs (.*)\n", texts[0])[1]
    body = "\n".join(texts)
    Path("page.tex").write_text(
        f"\\documentclass{document_class}{packages}\\begin{{document}}\n{body}\n\\end{{document}}",
        encoding="utf-8",
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "page.tex"]
    log = subprocess.run(
        command, capture_output=True, text=True, errors="replace", encoding="utf-8"
    ).stdout
    return re.findall(r"^(?:!|Overfull|LaTeX Warning: Float too large).*", log, re.MULTILINE)


def latex(cli, *arguments):
    return cli(*arguments, "--format", "latex").stdout


@needs_latex
def test_a_table_that_is_too_wide_is_noticed():
    assert faults_of(["% Needs \n\\begin{tabular}{l}" + "wide " * 40 + "\\end{tabular}"])


@pytest.mark.slow
@needs_latex
def test_a_paper_of_every_kind_of_output(cli):
    texts = [latex(cli, *command) for command in paper.commands(cli)]
    whole = "".join(texts)
    labels = re.findall(r"\\label\{(.*)\}", whole)
    tables = whole.count("\\toprule")
    assert tables > 70
    assert tables == whole.count("\\begin{table") == whole.count("\\caption{") == len(set(labels))
    about_the_tool = r"engine|pivots|understood|(?<!\w)-\{?\}?-[a-z]{2}|\.csv"
    assert re.findall(about_the_tool, whole) == []
    as_text = r"(?<![\w=(.])[a-z][0-9]\b(?![=.'])|\\textless\{\}= (?!1/2)"
    assert re.findall(as_text, re.sub(r"\\label.*", "", whole)) == []

    has_elsarticle = not subprocess.run(["kpsewhich", "elsarticle.cls"], check=False).returncode
    for each in CLASSES if has_elsarticle else CLASSES[:3]:
        assert faults_of(texts, each) == [], each


@pytest.mark.slow
@needs_latex
def test_the_answers_to_shipped_and_to_awkward_problems(write, cli):
    problems = [*sorted(paper.EXAMPLES.glob("*/*.yaml"))[::3], write("long.yaml", LONG)]
    commands = [
        ["solve", "--show", "--trace"],
        ["compare"],
        ["atlas", "--row-ranking", "yager", "--line-only"],
    ]
    texts = [
        CliRunner().invoke(fuzzyrank, [*c, str(p), "--format", "latex"]).stdout
        for p in problems
        for c in commands
    ]
    texts = list(filter(None, texts))
    assert len(texts) > 2 * len(problems)
    texts.append(latex(cli, "compare", write("wide.yaml", WIDE), "--show"))
    numbers = [f"({k}, {2 * k + 0.25}, {60 - k})" for k in range(20)]
    texts.append(latex(cli, "order", *numbers, "--notation", "corners"))
    cli("run", ROOT / "experiments" / "published.yaml", "--out", "out", "--no-report", "-j", 1)
    texts.append(Path("out/summary.tex").read_text(encoding="utf-8"))
    for each in ("[12pt]{article}", "[twocolumn]{article}"):
        assert faults_of(texts, each) == [], each


def test_a_tableau_is_one_float_that_spans_two_columns(cli):
    text = latex(cli, "solve", NASSERI, "--trace", "--table", "tableau-2")
    assert text.count("\\toprule") == 1
    assert "\\begin{table*}" in text
    assert r"basis & $x_{1}$ & $x_{2}$ & slack($r_{1}$) & slack($r_{2}$) &" in text
    assert r"$\tilde{z}$ & $(-4, \frac{5}{3}, \frac{19}{3}, 6)$ & $\tilde{0}$ &" in text


def test_a_problem_is_set_as_mathematics(cli):
    lines = latex(cli, "solve", NASSERI, "--table", "problem").splitlines()
    assert r"\item[maximize] $(5, 8, 2, 5) x_{1} + (6, 10, 2, 6) x_{2}$" in lines
    assert r"\item[subject to] $2 x_{1} + 3 x_{2} \le 6$ \quad ($r_{1}$)" in lines
    assert r"\item[] $x_{1}, x_{2} \ge 0$" in lines


@pytest.mark.slow
def test_a_transportation_table_is_never_split_but_a_list_is(cli, write):
    result = cli("solve", write("wide.yaml", WIDE), "--table", "table", "--format", "latex")
    assert result.stdout.count("\\toprule") == 1
    assert "too small to read" in result.stderr

    numbers = [f"({k}, {2 * k + 0.25}, {60 - k})" for k in range(20)]
    text = latex(cli, "order", *numbers, "--notation", "corners", "-r", "yager", "--table", "ranks")
    assert text.count("\\toprule") == text.count("\nyager & ") == text.count("(continued)") + 1 > 1
    ranks = [float(rank) for rank in re.findall(r"& \$([0-9.]+)\$", text)]
    assert ranks == [(k + 2 * (2 * k + 0.25) + 60 - k) / 4 for k in range(20)]


@needs_latex
@pytest.mark.slow
def test_names_with_special_characters_stay_text(cli, write):
    text = latex(cli, "solve", write("odd.yaml", paper.with_odd_names()), "--show")
    assert faults_of([text], "{article}") == []
    if shutil.which("pdftotext"):
        subprocess.run(["pdftotext", "-layout", "page.pdf"], check=True)
        printed = Path("page.txt").read_text(encoding="utf-8")
        for name in ("<b>R&D", "[red]", "=1+1", "a <= 1/2", "x--y", "-a|b\\c%{#"):
            assert name in printed
