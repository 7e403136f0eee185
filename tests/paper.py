"""A paper that is made of every kind of output, for the tests of LaTeX and of Word."""

import json
from pathlib import Path

from oracles import ROOT

PROBLEMS = ROOT / "experiments" / "problems"
EXAMPLES = ROOT / "fuzzyrank" / "builtin" / "problems"
PUBLISHED = EXAMPLES / "published"

NASSERI = PROBLEMS / "nasseri-2007.yaml"

ODD_NAMES = ["<b>R&D", "$x_1^$", "[red]", "=1+1", '-a|b\\c%{#~"', "@blé 小麦", "a <= 1/2", "x--y"]
FORMULA = "mine = sqrt((a^2 + b^2 + c^2 + d^2)/4)"
CENTROID = "centre = ((c^2 + cd + d^2) - (a^2 + ab + b^2))/(3(c + d - a - b))"
PLANTS = """notation: corners
transportation: |
  from    D1            D2          D3          supply
  S1      (1, 4, 9)     (1, 2, 5)   (2, 5, 8)   12
  S2      (8, 9, 12)    (3, 5, 8)   (7, 9, 13)  14
  S3      (11, 12, 20)  (0, 5, 10)  -           15
  demand  15            14          10
"""
STUDY = """rankings: [yager, nasseri, core-midpoint, (a1 + 3 a4)/4, adamo(level=0.5)]
methods: [vogel, north-west-corner]
measures: [relative-max-regret]
problems:
  - {generate: transportation, rows: 3, columns: 4, count: 12, fuzzify: {spread: 0.6}}
"""


def with_odd_names():
    """Return a problem file in which every name holds markup."""
    return json.dumps(
        {
            "name": ODD_NAMES[0],
            "notation": "corners",
            "max": {name: [k, 9, 10, 12 + k * k] for k, name in enumerate(ODD_NAMES[:4])},
            "s.t.": {
                ODD_NAMES[4]: " + ".join(f"`{name}`" for name in ODD_NAMES) + " <= 10",
                ODD_NAMES[7]: f"`{ODD_NAMES[3]}` <= 4",
            },
            "bounds": {name: [0, 7] for name in ODD_NAMES[4:]},
        }
    )


def commands(cli):
    """Write the input files, and return a command for each kind of output."""
    for name, text in {"plants": PLANTS, "study": STUDY, "odd": with_odd_names()}.items():
        Path(f"{name}.yaml").write_text(text, encoding="utf-8")
    cli("run", "study.yaml", "--out", "study", "--no-report", "-j", 1)
    farm = PROBLEMS / "farm.yaml"
    zimmermann = EXAMPLES / "worked-examples" / "zimmermann-1978.yaml"
    two = ["-r", "yager", "-r", "core-midpoint"]
    plans = ["--plan", "1 1 10; 14 0 0; 0 13 0", "--plan", "2 0 10; 13 1 0; 0 13 0"]
    return [
        ["solve", NASSERI, "--show", "--ranked", "--trace"],
        ["solve", "plants.yaml", "-r", "yager", "--show", "--trace", "--start", "least-cost"],
        ["solve", PUBLISHED / "hexagonal.yaml", "-r", "a3 + a4", "--show", "--ranked"],
        ["solve", PUBLISHED / "fuzzyops-path.yaml", "-r", "yager", "--show"],
        ["solve", PUBLISHED / "pylexflp.yaml", "--show"],
        ["solve", PUBLISHED / "gflp.yaml", "--show"],
        ["solve", zimmermann, "--show"],
        ["solve", "odd.yaml", "--show"],
        ["compare", farm, "--simulate", 100],
        ["compare", "plants.yaml", *two, "--method", "vogel", "--measure", "max-regret"],
        ["compare", "odd.yaml", *two],
        ["check", farm, "--plan", "hops = 20, wheat = 60", *two, "--measure", "max-regret"],
        ["check", "plants.yaml", *two, *plans, "--method", "vogel"],
        ["check", zimmermann, "--plan", "x1 = 1, x2 = 1", "-r", "yager"],
        ["atlas", farm],
        ["order", "(0, 4, 5)", "R&D = (2, 3, 9)", "(1/3, 3, 7)", "--notation", "corners"],
        ["assess", FORMULA, "--digits", 3],
        ["assess", CENTROID, "-r", "yager", "-r", "chen", "--table", "all", "--digits", 3],
        ["report", "study"],
    ]
