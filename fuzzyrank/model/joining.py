"""Joining problems that have the same constraints into one problem with several objectives.

Variables and constraints are matched by their names, so their order may differ. Nothing else may.
"""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from numbers import Real
from typing import Any

from fuzzyrank.arguments import require_type
from fuzzyrank.errors import InputError, listing, located, quoted, unknown
from fuzzyrank.fuzzy.arithmetic import as_fraction
from fuzzyrank.fuzzy.array import FuzzyArray
from fuzzyrank.model.feasibility import as_stated, with_feasibility
from fuzzyrank.model.objectives import MultiobjectiveProblem, Objective, problem_fields
from fuzzyrank.model.problem import Problem, network_of, require_problem, style_of
from fuzzyrank.model.sameness import bounds_of, constraints_of

_MAKE_ALIKE = "the objectives share their constraints, so make the two alike"
# The fields of a problem that say how its constraints are read, as a user calls them.
_SETTINGS = ("feasibility", "row_ranking", "unscaled", "level", "fuzzy_variables")


def joined(objectives: Sequence[Objective], problems: Sequence[Problem]) -> Problem:
    """Return the problem with the constraints of the first problem, and the costs of each.

    The problems must have passed `require_same_constraints`.
    """
    first = as_stated(problems[0])
    costs = [_costs_in_order(problem, first.variables) for problem in problems]
    own: dict[str, Any] = {
        "sense": "max",
        "constant": 0,
        "cost_array": reduce(FuzzyArray.then, costs),
        "notation": next((problem.notation for problem in problems if problem.notation), None),
    }
    tables = [each.routes for each in map(as_stated, problems) if each.routes]
    if tables:  # the user must hear of a doubt about the layout of any of them
        is_rebuilt = any(routes.is_rebuilt for routes in tables)
        is_in_doubt = any(routes.is_in_doubt for routes in tables)
        routes = replace(tables[0], is_rebuilt=is_rebuilt, is_in_doubt=is_in_doubt)
        first = replace(first, routes=routes)
    described = tuple(
        replace(objective, constant=problem.constant)
        for objective, problem in zip(objectives, problems, strict=True)
    )
    problem = MultiobjectiveProblem(**problem_fields(first) | own, objectives=described)
    return with_feasibility(problem, problems[0].feasibility)


def _costs_in_order(problem: Problem, variables: Sequence[str]) -> FuzzyArray:
    position = {name: j for j, name in enumerate(problem.variables)}
    costs = problem.cost_array[[position[name] for name in variables]]
    # Drawn numbers carry their exact midpoints apart, and a longer array has no place for those.
    return costs if costs.midpoints is None else costs.in_corners(exact=True)


def require_several(names: Collection[str], remedy_for_one: str) -> None:
    """Raise InputError unless there are at least two objectives."""
    if len(names) == 1:
        raise InputError(
            f"a compromise needs two or more objectives, and there is only {quoted(*names)}; add "
            f"another, or {remedy_for_one}"
        )
    if not names:
        raise InputError("there are no objectives; give two or more, each under its name")


def require_same_constraints(problems: Mapping[str, Problem]) -> None:
    """Raise InputError for the first difference between two problems, given by objective."""
    for difference in _Pair(problems).differences():
        raise InputError(f"{difference}; {_MAKE_ALIKE}")


class _Pair:
    """Two problems that are to be joined, each with the name of its objective."""

    def __init__(self, problems: Mapping[str, Problem]) -> None:
        self._names = list(map(quoted, problems))
        self._given = list(problems.values())
        self._problems = list(map(as_stated, self._given))

    def differences(self) -> Iterator[str]:
        """Yield a clause for each difference. Each test relies on those before it to have passed.

        The parts of a table come first, because its user wrote those, and not its constraints.
        """
        first, second = self._problems
        kinds = [each.routes.kind if each.routes else "written out" for each in self._problems]
        yield from self._unequal("the form of the problem", kinds)
        if first.routes and second.routes:
            yield from self._in_routes()
        yield from self._only_in_one("the variable", first.variables, second.variables)
        yield from self._only_in_one(
            "the integer variable", first.integer_variables, second.integer_variables
        )
        for setting in _SETTINGS:
            values = [getattr(each, setting) or "not given" for each in self._given]
            yield from self._unequal(f"'{setting}'", values)
        yield from self._only_in_one("the constraint", first.rows, second.rows)
        limits = "the capacity or a bound" if network_of(first) else "a bound"
        yield from self._changed(f"{limits} of", bounds_of(first), bounds_of(second))
        yield from self._changed("the constraint", constraints_of(first), constraints_of(second))

    def _in_routes(self) -> Iterator[str]:
        """Yield the differences in the names, the margins and the forbidden routes of tables."""
        first, second = (each.routes for each in self._problems)
        assert first is not None
        assert second is not None
        yield from self._only_in_one("the source", first.sources, second.sources)
        yield from self._only_in_one("the destination", first.destinations, second.destinations)
        yield from self._only_in_one("the route", first.variables, second.variables)
        first_margins, second_margins = map(_margins, self._problems)
        style = style_of(self._problems[0])
        for title, amount in first_margins.items():
            other = second_margins[title]
            if amount != other:
                yield from self._unequal(title, [style.text(amount), style.text(other)])
        forbidden = [
            [name for name, (_, upper) in bounds_of(each).items() if upper == 0]
            for each in self._problems
        ]
        yield from self._only_in_one("the forbidden route", *forbidden)

    def _unequal(self, what: str, values: Sequence[object]) -> Iterator[str]:
        if values[0] != values[1]:
            first, second = self._names
            yield f"{what} is {values[0]} for {first}, but {values[1]} for {second}"

    def _only_in_one(self, what: str, first: Sequence[str], second: Sequence[str]) -> Iterator[str]:
        """Yield which names only one of the two problems has."""
        in_both = set(first) & set(second)
        clauses = []
        for objective, names in zip(self._names, (first, second), strict=True):
            own = [name for name in names if name not in in_both]
            if own:
                plural = "s" if len(own) > 1 else ""
                clauses.append(f"only {objective} has {what}{plural} {listing(own, 4)}")
        if clauses:
            yield ", and ".join(clauses)

    def _changed(
        self, what: str, first: Mapping[str, object], second: Mapping[str, object]
    ) -> Iterator[str]:
        for name, value in first.items():
            if value != second[name]:
                yield f"{what} {name} differs between {' and '.join(self._names)}"


def _margins(problem: Problem) -> dict[str, Any]:
    """Return each supply and each demand of a table, under a title such as "the supply of S1"."""
    routes = problem.routes
    assert routes is not None
    titles = [f"the supply of {name}" for name in routes.sources]
    titles += [f"the demand of {name}" for name in routes.destinations]
    return dict(zip(titles, routes.margins(problem.row_upper, problem.terms), strict=True))


def joined_from_python(problems: Any, weights: Any, best: Any, worst: Any) -> Problem:
    """Check the arguments of `Problem.with_objectives`, and join its problems."""
    require_type("objectives", problems, Mapping, "a dict such as {'cost': p, 'time': q}")
    with located("objectives"):
        for name, problem in problems.items():
            if not (isinstance(name, str) and name.strip()):
                raise InputError(f"the name of an objective is a text; it cannot be {name!r}")
            require_problem(problem)
            if isinstance(problem, MultiobjectiveProblem):
                raise InputError(f"{quoted(name)} has several objectives itself; give each alone")
        require_several(problems, "solve that problem as it is")
        first, *others = problems
        for name in others:
            require_same_constraints({first: problems[first], name: problems[name]})

    weights = _by_objective("weights", weights, problems)
    best = _by_objective("best", best, problems)
    worst = _by_objective("worst", worst, problems)
    objectives = []
    for name, problem in problems.items():
        objective = Objective(
            name=name,
            sense=problem.sense,
            weight=weights.get(name, Fraction(1)),
            best=best.get(name),
            worst=worst.get(name),
        )
        with located("weights"):
            objective.require_positive_weight()
        with located("best"):
            objective.require_best_beyond_worst()
        objectives.append(objective)
    with located("objectives"):
        return joined(objectives, list(problems.values()))


def _by_objective(argument: str, given: Any, names: Collection[str]) -> dict[str, Fraction]:
    """Return a caller's numbers for some of the objectives, by their names."""
    require_type(argument, given, Mapping | None, "a dict by objective, such as {'cost': 2}")
    numbers = {}
    for name, value in (given or {}).items():
        if name not in names:
            raise unknown("objective", str(name), names, argument)
        if isinstance(value, bool) or not (isinstance(value, Real) and math.isfinite(value)):
            raise InputError(
                f"give a finite crisp number for {quoted(name)}, not {value!r}", argument
            )
        numbers[name] = as_fraction(value)
    return numbers
