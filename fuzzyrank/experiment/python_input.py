"""An experiment that a Python caller gives as a dict, which may hold functions and `Problem`s.

Each function is registered under a name, and its label takes its place in the dict. From there on,
the dict is read as a file is.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, ValuesView
from dataclasses import replace
from functools import partial
from itertools import count
from typing import Any

from fuzzyrank.errors import InputError, located
from fuzzyrank.formats.given_costs import path_or_table
from fuzzyrank.formats.problem_keys import FORM_SPELLINGS
from fuzzyrank.formats.python_tree import PythonValue, given_keys, place_within, tree_of
from fuzzyrank.formats.yaml_tree import MAX_DEPTH, Fields, as_fields, fold_key
from fuzzyrank.model.problem import Problem
from fuzzyrank.plugin.entry import PYTHON_FUNCTION, Entry, parameters_of
from fuzzyrank.plugin.function import entry_of_python
from fuzzyrank.plugin.label import as_argument, write_label
from fuzzyrank.plugin.python_functions import NamedFunction, PythonFunctions
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.registry import installed

IN_PYTHON = "experiment"  # what a dict is called, where a file would be named

# The keys under which a function may stand, with the kind of function that each takes.
_KIND_UNDER = {
    **dict.fromkeys(("rankings", "baseline", "row_ranking", "ranking", "agree"), "ranking"),
    **dict.fromkeys(("methods", "method"), "method"),
    **dict.fromkeys(("measures", "measure"), "measure"),
    "generate": "generator",
}


def tree_and_functions(content: Mapping[str, Any]) -> tuple[Fields, PythonFunctions | None]:
    """Return the tree of a caller's experiment, and the functions in it, if it has any."""
    given = given_keys(content)
    problems: list[Any] = []
    for key, value in given.items():
        if fold_key(str(key)) == "problems":
            given[key] = problems = _entries_of_problems(value, place_within(IN_PYTHON, key))
    reader = _Reader(problems)
    tree = tree_of(reader.plain(given, "", IN_PYTHON), IN_PYTHON, is_indexed=True)
    functions = PythonFunctions.of(reader.functions) if reader.functions else None
    return as_fields(tree, "an experiment"), functions


def _entries_of_problems(value: Any, place: str) -> list[Any]:
    """Return the value of `problems` as a list. It may be a dict of `Problem`s, by their names."""
    may_have_names = isinstance(value, Mapping) and value and "model" not in value
    if may_have_names and all(isinstance(each, Problem) for each in value.values()):
        return [replace(problem, name=str(name)) for name, problem in value.items()]
    is_a_list = isinstance(value, list | tuple | ValuesView | Iterator)
    entries = list(value) if is_a_list else [value]
    for k, entry in enumerate(entries):
        keys = {fold_key(str(key)) for key in entry} if isinstance(entry, Mapping) else set()
        if "generate" not in keys and keys & (FORM_SPELLINGS - {"model"}):
            raise InputError(
                "this dict is a whole problem; pass it through load_problem first",
                place_within(place, k),
            )
    return entries


class _Reader:
    """A walk through a caller's dict, which replaces each object in it by a name."""

    def __init__(self, entries: list[Any]) -> None:
        self.functions: list[NamedFunction] = []
        self._tables: dict[int, str] = {}  # the name of each table of costs, by its id
        models = [each.get("model") if isinstance(each, Mapping) else each for each in entries]
        self._problems = _with_distinct_names([p for p in models if isinstance(p, Problem)])

    def plain(self, value: Any, key: str, place: str, depth: int = 0) -> Any:
        """Return a value that stands under this key, in a form that `tree_of` takes."""
        if depth > MAX_DEPTH:
            return value  # `tree_of` refuses it
        if isinstance(value, Problem):
            if id(value) not in self._problems or key not in ("problems", "model", "problem"):
                raise InputError(
                    "a Problem is an entry of 'problems', alone or as in {'model': problem, "
                    "'widen': [1, 2]}; give each one an entry of its own",
                    place,
                )
            problem = self._problems[id(value)]
            return PythonValue.of(problem, str(problem.name), place)
        if key == "costs":
            name = self._tables.setdefault(id(value), f"table-{len(self._tables) + 1}")
            return path_or_table(value, place, name)
        if callable(value) and key in _KIND_UNDER:
            with located(place):
                return self._label(_KIND_UNDER[key], value)

        if isinstance(value, list | tuple):
            return [
                self.plain(each, key, place_within(place, k), depth + 1)
                for k, each in enumerate(value)
            ]
        if not isinstance(value, Mapping) or key in ("x", "optimal_plan"):  # those name variables
            return value
        return self._plain_dict(value, key, place, depth + 1)

    def _plain_dict(
        self, given: Mapping[Any, Any], key: str, place: str, depth: int
    ) -> dict[Any, Any]:
        """Return a dict that stands under this key, in a form that `tree_of` takes.

        Under a key such as `rankings`, it gives each name or function its grid of parameters.
        """
        fields = {}
        for own_key, each in given.items():
            name = self.plain(own_key, key, place, depth) if callable(own_key) else own_key
            inner = place_within(place, name)
            if key not in _KIND_UNDER:
                fields[name] = self.plain(each, fold_key(str(name)), inner, depth)
            elif callable(each):
                raise InputError(
                    f"a function has its own name; put it in a list under '{key}'", inner
                )
            else:
                fields[name] = each
        return fields

    def _label(self, kind: str, function: Callable[..., object]) -> str:
        """Return the label of a function or of a `Ranking`, and register the function."""
        arguments: dict[str, Any] = {}
        if isinstance(function, Ranking):
            if function.origin.distribution != PYTHON_FUNCTION:
                return function.source
            arguments = dict(function.rule.arguments)
            function = function.rule.function
        # With partial(mine, k=1) and partial(mine, k=2), the labels are mine(k=1) and mine(k=2).
        if isinstance(function, partial) and _only_sets_parameters(function):
            arguments = function.keywords | arguments
            function = function.func
        written = {key: as_argument(value) for key, value in arguments.items()}
        return write_label(self._name(kind, function), written)

    def _name(self, kind: str, function: Callable[..., object]) -> str:
        """Return the name under which a function is registered. The first call registers it."""
        registry = installed()
        registered = registry.plugins.entries(kind)
        if kind == "ranking":
            registered = registry.entries + registry.other_names
        own = [each for each in self.functions if each.kind == kind]
        known: list[NamedFunction | Entry] = [*own, *registered]
        for each in known:
            if each.function == function:
                return each.name

        entry = entry_of_python(kind, function)
        stem = entry.name.strip("<>")  # as in <lambda>
        if any(each.name == stem for each in registered):
            raise InputError(
                f"there is a {kind} called {stem} already; call your function my_{stem}"
            )
        taken = {each.name for each in own}
        names = (f"{stem}-{number}" if number > 1 else stem for number in count(1))
        name = next(name for name in names if name not in taken)
        try:
            replace(entry, name=name).require_valid()
        except ValueError as error:
            raise InputError(str(error)) from None
        self.functions.append(NamedFunction(kind, name, function))
        return name


def _only_sets_parameters(function: partial[object]) -> bool:
    """Return whether a label of the inner function could say all that a partial function adds."""
    are_parameters = function.keywords.keys() <= parameters_of(function.func).keys()
    return are_parameters and not function.args and not hasattr(function, "better")


def _with_distinct_names(problems: list[Problem]) -> dict[int, Problem]:
    """Return each problem under its id. Those that share a name get a number after it.

    All problems that are made in Python have the same name, unless their author sets another.
    """
    by_id = {id(problem): problem for problem in problems}
    namesakes = Counter(problem.name for problem in by_id.values())
    numbers: Counter[str] = Counter()
    for key, problem in by_id.items():
        if namesakes[problem.name] > 1:
            numbers[problem.name] += 1
            by_id[key] = replace(problem, name=f"{problem.name}-{numbers[problem.name]}")
    return by_id
