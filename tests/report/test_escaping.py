import base64
import json
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pandas as pd
import pytest
from oracles import PAPER, rows_of

import fuzzyrank as fr

NAMES = ["<b>R&D", "$x_1^$", "[red]", "=1+1", '-a|b\\c%{#~"', "@blé 小麦", "NA", "'=x"]


def problem(name, first, second):
    content = {
        "name": name,
        "notation": "corners",
        "max": {first: [-19, -9, -8, -7], second: [-12, -11, -10, -1]},
        "s.t.": {name: f"`{first}` + `{second}` = 1"},
    }
    return json.dumps(content, ensure_ascii=False)


@pytest.fixture
def out(write, cli):
    for k, name in enumerate(NAMES):
        write(f"p{k}.yaml", problem(name, name, NAMES[k - 1]))
    write(
        "e.yaml",
        "name: <i>$a^$\nrankings: [nasseri, core-midpoint]\nproblems: p*.yaml\natlas: regions",
    )
    cli("run", "e.yaml", "--out", "out")
    return Path("out")


@pytest.mark.slow
def test_in_spreadsheets_and_in_the_report(out):
    for path in out.glob("*.csv"):
        cells = {cell for row in rows_of(path) for cell in row.values()}
        assert not [c for c in cells if re.match("[=+@-]", c) and not re.fullmatch("-[0-9.]+", c)]
    assert pd.read_csv(out / "solutions.csv")["rank"][0] == -17
    assert list(fr.Results(out).table("problems")["problem"]) == NAMES
    assert (out / "problems.csv").read_bytes().startswith(b"\xef\xbb\xbfproblem")  # for Excel

    page = (out / "report.html").read_text(encoding="utf-8")
    assert "<h3>&lt;b&gt;R&amp;D</h3>" in page
    assert not re.search("<[bi]>", page)
    pictures = [base64.b64decode(data) for data in re.findall('base64,([^"]+)', page)]
    labels = {text for picture in pictures for text in ElementTree.fromstring(picture).itertext()}
    assert {"<b>R&D", "$x_1^$"} <= labels


def test_in_the_terminal_markdown_and_plots(write, cli):
    path = write("p.yaml", problem("[red]\x1b[2J", "$x_1^$", "<b>a|b"))
    text = cli("compare", path, "--plot", "p.svg").stdout
    assert "\n[red]\\x1b[2J (max" in text
    assert {"$x_1^$", "<b>a|b"} <= set(ElementTree.parse("p.svg").getroot().itertext())
    assert r"\<b\>a\|b = 1" in cli("compare", path, "--format", "markdown").stdout


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(out, cli):
    commands = [("solve", PAPER, "--trace"), ("solve", PAPER, "--trace", "--engine", "float")]
    for k in range(len(NAMES)):
        commands += [
            ("solve", f"p{k}.yaml", "--trace"),
            ("compare", f"p{k}.yaml"),
            ("atlas", f"p{k}.yaml"),
        ]
    body = "".join(cli(*command, "--format", "latex").stdout for command in commands)
    assert r"\textless{}b\textgreater{}R\&D" in body
    assert r"\fbox{$\frac{7}{3}$}" in body
    Path("all.tex").write_text(
        r"\documentclass{article}\usepackage{amsmath, array, booktabs, graphicx}\begin{document}"
        f"\n{body}\n{(out / 'summary.tex').read_text(encoding='utf-8')}\\end{{document}}",
        encoding="utf-8",
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "all.tex"]
    compiled = subprocess.run(command, capture_output=True, check=False)
    assert compiled.returncode == 0, compiled.stdout[-800:]


@pytest.mark.parametrize("character", ["\x1b", "\x9b", "\u202e", "\u200f"])
@pytest.mark.parametrize("command", ["solve", "compare", "atlas"])
def test_csv_cannot_drive_a_terminal(cli, write, command, character):
    name = f"a\\u{ord(character):04x}b"
    path = write("p.yaml", f'max:\n  "{name}": (1, 3)\nst:\n  - "`{name}` <= 1"')
    text = cli(command, path, "--format", "csv").stdout
    assert character not in text
    assert ascii(f"a{character}b")[1:-1] in text
