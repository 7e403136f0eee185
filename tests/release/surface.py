"""The public surface of the installed fuzzyrank, as plain data.

To pin a release, run this file with that release and no plugin installed, and save what it prints.
"""

import inspect
import json
from operator import attrgetter
from pathlib import Path

from click.testing import CliRunner

import fuzzyrank as fr
from fuzzyrank.cli import fuzzyrank

RELEASES = Path(__file__).parent

FUNCTIONS = [
    "load_problem", "Problem.from_arrays", "ranking", "solve", "compare", "atlas",
    "run_experiment", "testing.check_ranking", "Trapezoid", "Trapezoid.from_spreads",
    "Trapezoid.from_corners", "Trapezoid.cut", "Trapezoid.membership", "Ranking.is_equivalent",
    "Results", "Results.table", "plot.atlas_line", "plot.atlas_square", "plot.memberships",
    "plot.feasible_region", "plot.run_figure", "order", "Problem.transportation",
    "Problem.assignment", "Problem.network", "check", "simulate", "assess", "FuzzyNumber.cut",
    "FuzzyNumber.membership",
]  # fmt: skip
COMMANDS = [
    ("solve", "paper.yaml"),
    ("solve", "signs.yaml", "--ranking", "support-midpoint", "--engine", "float"),
    ("compare", "zero.yaml"),
    ("atlas", "zero.yaml"),
    ("atlas", "signs.yaml"),
    ("rankings",),
    ("rankings", "adamo(level=0.5)"),
    ("solve", "plants.yaml"),
    ("solve", "soft.yaml"),
    ("compare", "mill.yaml"),
    ("compare", "plants.yaml"),
    ("atlas", "fully.yaml"),
    ("order", "(1, 3)", "(0, 5)"),
    ("solve", "hexagons.yaml", "--ranking", "yager"),
    ("solve", "depots.yaml"),
    ("solve", "roads.yaml"),
    ("compare", "hexagons.yaml", "--ranking", "yager", "--ranking", "centroid"),
    ("compare", "depots.yaml", "--simulate", "10"),
    ("check", "depots.yaml", "--plan", "north = 1, x = 3", "--objective", "(11, 13, 33)"),
    ("assess", "a1 + 2 a4", "--ranking", "yager"),
]


def key_paths(value, path=""):
    """Every key in nested JSON, as in solutions.objective.lower."""
    if isinstance(value, list):
        return {found for item in value for found in key_paths(item, path)}
    if isinstance(value, dict):
        inner = (key_paths(item, f"{path}{key}.") for key, item in value.items())
        return {path + key for key in value}.union(*inner)
    return set()


def parameters(name):
    found = inspect.signature(attrgetter(name)(fr)).parameters.values()
    return [[p.name, p.kind.name, repr(p.default)] for p in found if not p.name.startswith("_")]


def problem_file(name):
    (path,) = RELEASES.glob(f"*/problems/{name}")
    return path


def json_keys(command):
    words = [str(problem_file(word)) if word.endswith(".yaml") else word for word in command]
    return sorted(key_paths(json.loads(CliRunner().invoke(fuzzyrank, [*words, "--json"]).stdout)))


def flags(command):
    """Each spelling of each flag, alone and with each of its choices."""
    return sorted(
        f"{flag} {choice}".strip()
        for parameter in command.params
        for flag in parameter.opts
        for choice in ("", *getattr(parameter.type, "choices", ()))
    )


def surface():
    problem = fr.load_problem(problem_file("zero.yaml"))
    comparison, atlas = fr.compare(problem), fr.atlas(problem)
    frames = {
        "solutions": comparison.solutions,
        "soft solutions": fr.compare(fr.load_problem(problem_file("soft.yaml"))).solutions,
        "intervals": atlas.intervals,
        "regions": atlas.regions,
        "pairs": fr.order([(1, 3), (0, 5)]).pairs,
        "simulation": fr.simulate(comparison, 10),
        "checked rankings": fr.check(problem, list(comparison[0].x.values())).rankings,
    }
    return {
        "names": {module.__name__: module.__all__ for module in (fr, fr.plot, fr.testing)},
        "parameters": {name: parameters(name) for name in FUNCTIONS},
        "flags": {name: flags(command) for name, command in fuzzyrank.commands.items()},
        "json": {" ".join(command): json_keys(command) for command in COMMANDS},
        "frames": {name: list(frame) for name, frame in frames.items()},
    }


if __name__ == "__main__":
    sections = (
        f' "{title}": {{\n' + ",\n".join(f"  {json.dumps({k: v})[1:-1]}" for k, v in part.items())
        for title, part in surface().items()
    )
    print("{\n" + "\n },\n".join(sections) + "\n }\n}")
