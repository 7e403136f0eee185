"""Does the choice of ranking function change the optimal decision, and by how much?"""

import importlib as _importlib
import typing as _typing

from fuzzyrank.api.atlas import Atlas, atlas
from fuzzyrank.api.check import Check, check
from fuzzyrank.api.comparison import Comparison, compare, simulate, solve
from fuzzyrank.api.crisp_problem import CrispProblem, CrispTable, defuzzify
from fuzzyrank.api.order import Order, order
from fuzzyrank.api.solution import Solution
from fuzzyrank.api.suites import load_suite
from fuzzyrank.assessment import Assessment, assess
from fuzzyrank.errors import FuzzyrankError, FuzzyrankWarning, InputError, Unsupported
from fuzzyrank.formats.problem_file import load_problem
from fuzzyrank.fuzzy.arithmetic import Number
from fuzzyrank.fuzzy.number import FuzzyNumber
from fuzzyrank.fuzzy.trapezoid import Trapezoid
from fuzzyrank.model.problem import Problem
from fuzzyrank.plugin.hookspec import (
    RegisterGenerator,
    RegisterMeasure,
    RegisterMethod,
    RegisterRanking,
    RegisterSuite,
    hookimpl,
)
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.registry import ranking
from fuzzyrank.version import __version__

if _typing.TYPE_CHECKING:
    from fuzzyrank import plot as plot
    from fuzzyrank import testing as testing
    from fuzzyrank.api.results import Results
    from fuzzyrank.run import run_experiment
else:

    def __getattr__(name):
        """Import a name that needs heavy libraries on its first use, so that the start is quick."""
        if name in ("plot", "testing"):
            return _importlib.import_module(f"fuzzyrank.{name}")
        if name in ("Results", "run_experiment"):
            return getattr(_importlib.import_module("fuzzyrank.run"), name)
        raise AttributeError(f"module 'fuzzyrank' has no attribute {name!r}")


__all__ = [
    "Assessment",
    "Atlas",
    "Check",
    "Comparison",
    "CrispProblem",
    "CrispTable",
    "FuzzyNumber",
    "FuzzyrankError",
    "FuzzyrankWarning",
    "InputError",
    "Number",
    "Order",
    "Problem",
    "Ranking",
    "RegisterGenerator",
    "RegisterMeasure",
    "RegisterMethod",
    "RegisterRanking",
    "RegisterSuite",
    "Results",
    "Solution",
    "Trapezoid",
    "Unsupported",
    "__version__",
    "assess",
    "atlas",
    "check",
    "compare",
    "defuzzify",
    "hookimpl",
    "load_problem",
    "load_suite",
    "order",
    "ranking",
    "run_experiment",
    "simulate",
    "solve",
]
