"""Does the choice of ranking function change the optimal decision, and by how much?"""

from fuzzyrank.analysis.atlas.result import Atlas, atlas
from fuzzyrank.analysis.comparison import Comparison, compare, solve
from fuzzyrank.analysis.solution import Solution
from fuzzyrank.errors import FuzzyrankError, FuzzyrankWarning, InputError
from fuzzyrank.formats.problem_file import load_problem
from fuzzyrank.problem import Problem
from fuzzyrank.rankings.hookspec import hookimpl
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.registry import ranking
from fuzzyrank.trapezoid import Trapezoid
from fuzzyrank.version import __version__

__all__ = [
    "Atlas",
    "Comparison",
    "FuzzyrankError",
    "FuzzyrankWarning",
    "InputError",
    "Problem",
    "Ranking",
    "Solution",
    "Trapezoid",
    "__version__",
    "atlas",
    "compare",
    "hookimpl",
    "load_problem",
    "ranking",
    "solve",
]
