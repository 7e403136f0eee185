"""An experiment, read from its file and checked whole before any work starts."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from fuzzyrank.analysis.atlas.atlas_record import MAX_REGIONS
from fuzzyrank.analysis.simulation import Simulation
from fuzzyrank.arguments import require_choice
from fuzzyrank.errors import InputError, located, warn
from fuzzyrank.experiment import schema
from fuzzyrank.experiment.claims import Claim, claim_of
from fuzzyrank.experiment.gates import gates_of
from fuzzyrank.experiment.grid import grid_points, grid_size
from fuzzyrank.experiment.leaves import LabelGrid, as_list
from fuzzyrank.experiment.python_input import IN_PYTHON, tree_and_functions
from fuzzyrank.experiment.suite import Expansion, SuiteProblem
from fuzzyrank.formats.problem_file import check_format
from fuzzyrank.formats.problem_keys import FORM_SPELLINGS
from fuzzyrank.formats.python_tree import tree_of
from fuzzyrank.formats.yaml_tree import (
    Fields,
    Items,
    Node,
    Text,
    as_fields,
    fold_key,
    read_yaml,
)
from fuzzyrank.measures import MeasureSet
from fuzzyrank.model.feasibility import rule_and_row_ranking
from fuzzyrank.model.rule import Rule
from fuzzyrank.model.terms import Level, no_tolerances
from fuzzyrank.plugin.entry import REQUIRED, Entry
from fuzzyrank.plugin.function import PluginFunction
from fuzzyrank.plugin.label import as_argument, with_arguments, write_label
from fuzzyrank.plugin.manager import OwnPlugin, PluginFile, Plugins
from fuzzyrank.rankings.classic import is_classic
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.ranking_set import (
    require_for_solving,
    row_ranking_of,
    with_baseline,
)
from fuzzyrank.rankings.registry import Registry, installed, registry_with
from fuzzyrank.simplex.selection import ENGINES

MAX_RANKINGS = 3000  # agreement.csv has a row for each pair
MAX_FUNCTIONS = 1000  # methods, or measures
# This is the baseline of a run without a file. Unlike nasseri, it ranks a crisp number as itself.
SUITE_BASELINE = "yager"
LARGE_TABLE = 50e6  # bytes


@dataclass(frozen=True, kw_only=True)
class Experiment:
    """All that an experiment file asks for, with its grids written out."""

    name: str
    description: str
    rankings: list[Ranking]
    labels: tuple[str, ...]  # one for each ranking
    baseline: int  # its position among the rankings
    row_ranking: Ranking | None
    plugins: tuple[OwnPlugin, ...]
    problems: list[SuiteProblem]
    sources: list[Entry]  # the generators and the suites that the problems come from
    engine: str
    time_limit: float | None  # seconds for each problem
    atlas: str | None  # "line" or "regions"
    worst_case: bool
    simulation: Simulation | None
    methods: list[PluginFunction]
    measures: MeasureSet
    pairs: str  # "all" or "baseline"
    max_regions: int
    claims: list[Claim]
    written: Node  # the file's content, with what the command line adds
    has_keys: bool  # whether a file or a dict gave it, and not the command line alone

    @cached_property
    def has_shapes(self) -> bool:
        return any(each.has_shape for each in self.problems)

    @property
    def generators(self) -> list[Entry]:
        return [entry for entry in self.sources if entry.kind == "generator"]

    @property
    def entries(self) -> list[Entry]:
        """All that the workers call, apart from the rankings."""
        return [each.entry for each in (*self.methods, *self.measures.functions)] + self.generators


class Additions(NamedTuple):
    """What a command line adds to the lists of an experiment. Each is a list of labels."""

    rankings: Sequence[str] = ()
    methods: Sequence[str] = ()
    measures: Sequence[str] = ()
    suites: Sequence[str] = ()


def load_experiment(
    given: Path | Mapping[str, Any] | None,
    *,
    added: Additions | None = None,
    engine: str | None = None,
    plugins: Sequence[PluginFile] = (),
    row_ranking: str | None = None,
    level: Level | None = None,
    feasibility: Rule | None = None,
) -> Experiment:
    """Read and check an experiment file, or a dict. With neither, the `added` suites make it.

    The keyword arguments override, or add to, what the file says.
    """
    if engine is not None:
        require_choice("engine", engine, ENGINES)
    added = added or Additions()
    path = given if isinstance(given, Path) else None
    place = IN_PYTHON if isinstance(given, Mapping) else str(path or "--suite")
    own_plugins: list[OwnPlugin] = list(plugins)
    with located(place):
        if isinstance(given, Mapping):
            root, functions = tree_and_functions(given)
            own_plugins += [functions] if functions else []
        else:
            root = as_fields(read_yaml(path), "an experiment") if path else _tree_for(added.suites)
        _require_an_experiment(root)
        file = schema.checked(_with_additions(root, added))

    for name in file.plugins:
        with located(name.place):
            own_plugins.append(PluginFile.read(Path(place).parent / name))
    registry = registry_with(tuple(own_plugins))
    rankings = _rankings(file, registry)
    for_rows = row_ranking_of(row_ranking or file.row_ranking, registry)
    with located((file.baseline or file).place):
        named = registry.resolve_among(str(file.baseline), rankings) if file.baseline else None
        rankings, baseline = with_baseline(rankings, named, registry)
    labels = tuple(each.label for each in rankings)
    if file.pairs == "all":
        _warn_of_many_pairs(labels, place)

    expansion = Expansion(registry.plugins, file.level, level, file.feasibility, feasibility)
    problems = expansion.of(file.problems, path).problems
    if for_rows and any(each.recipe.feasibility for each in problems):
        with located((file.row_ranking or file).place):
            raise rule_and_row_ranking()
    if (file.level or level is not None) and not any(each.level for each in problems):
        lines = [node.place for key, node in root.items() if fold_key(key) == "level"]
        with located(lines[0] if lines else place):
            raise no_tolerances("level")

    simulation = _simulation(file.simulate)
    methods = _functions("method", file.methods, registry.plugins)
    measures = _measures(file, registry.plugins, simulation)
    names = [each.name for each in problems]
    claims = []
    for each in file.expect:
        with located(each.place):
            gates = list(gates_of(each, registry.plugins, measures, methods))
        claims.append(claim_of(each, registry, rankings, baseline, names, gates))
    return Experiment(
        name=str(file.name or Path(place).stem),
        description=str(file.description or ""),
        rankings=rankings,
        labels=labels,
        baseline=baseline,
        row_ranking=for_rows,
        plugins=tuple(own_plugins),
        problems=problems,
        sources=list(expansion.used),
        engine=engine or file.engine,
        time_limit=file.time_limit,
        atlas=file.atlas,
        worst_case=file.worst_case,
        simulation=simulation,
        methods=methods,
        measures=measures,
        pairs=file.pairs,
        max_regions=file.max_regions or MAX_REGIONS,
        claims=claims,
        written=root,
        has_keys=given is not None,
    )


def _require_an_experiment(root: Fields) -> None:
    """Raise InputError for a problem, for an unknown format, and for `widen` at the top."""
    if FORM_SPELLINGS & set(map(fold_key, root)):
        raise InputError("this is a problem, not an experiment; use `fuzzyrank compare`")
    check_format(root, schema.FORMAT)
    for key in root:
        if fold_key(key) == "widen":
            raise InputError(
                "'widen' goes beside 'model' or 'suite', in an entry of 'problems'", key.place
            )


def _tree_for(suites: Sequence[str]) -> Fields:
    """Return the experiment of a run that has no file.

    It has the built-in rankings that `compare` uses by default. No installed plugin takes part, so
    the command means the same on every machine.
    """
    plugins = installed().plugins
    rankings = [
        entry.name
        for entry in plugins.built_in("ranking")
        if not (
            entry.alias_of or is_classic(entry.function) or REQUIRED in entry.parameters.values()
        )
    ]
    rankings.sort(key=lambda name: name != SUITE_BASELINE)
    experiment = {
        "name": "+".join(dict.fromkeys(suites)),
        "baseline": SUITE_BASELINE,
        "rankings": rankings,
    }
    return as_fields(tree_of(experiment, "--suite"), "an experiment")


def _with_additions(root: Fields, added: Additions) -> Fields:
    """Return the tree of an experiment, with the additions at the ends of its lists."""
    new_entries: dict[str, list[Node]] = {
        "rankings": [Text.at("--ranking", label) for label in added.rankings],
        "methods": [Text.at("--method", label) for label in added.methods],
        "measures": [Text.at("--measure", label) for label in added.measures],
        "problems": [tree_of({"suite": name}, "--suite") for name in dict.fromkeys(added.suites)],
    }
    for name, entries in new_entries.items():
        if entries:
            key = next((key for key in root if fold_key(key) == name), Text.at(root.place, name))
            joined = Items([*as_list(root.get(key, Items())), *entries])
            joined.place = key.place
            root[key] = joined
    return root


def _warn_of_many_pairs(labels: Sequence[str], path: str) -> None:
    # Each row of agreement.csv has two labels, and about 45 bytes of other cells.
    pair_count = len(labels) ** 2
    size = 2 * len(labels) * sum(map(len, labels)) + 45 * pair_count
    if size > LARGE_TABLE:
        warn(
            f"{path}: agreement.csv will take about {size / 1e6:,.0f} MB, for {pair_count:,} "
            "pairs of rankings; for the pairs with the baseline only, add 'pairs: baseline'"
        )


def _simulation(section: schema.Simulate | None) -> Simulation | None:
    if section is None:
        return None
    with located(section.place):
        return Simulation(section.draws, section.draw, section.seed)


def _rankings(file: schema.ExperimentFile, registry: Registry) -> list[Ranking]:
    """Return the ranking at each point of each grid. Grids may overlap, so a label counts once."""
    rankings: dict[str, Ranking] = {}
    for label, axes in file.rankings:
        with located(label.place):
            if len(rankings) + grid_size(axes) > MAX_RANKINGS:
                raise InputError(
                    f"this is more than the limit of {MAX_RANKINGS:,} rankings; use fewer, and "
                    "'atlas: regions' to cover them all"
                )
            made = [registry.resolve(_with_arguments(label, point)) for point in grid_points(axes)]
            # A name that this entry defines must not clash with an earlier ranking.
            earlier = list(rankings.values()) if made[0].spelling.definition else []
            require_for_solving(earlier + made)
            rankings |= {each.label: each for each in made}
    return list(rankings.values())


def _functions(kind: str, grids: list[LabelGrid], plugins: Plugins) -> list[PluginFunction]:
    """Return the method or the measure at each point of each grid. A label counts once."""
    functions: dict[str, PluginFunction] = {}
    for label, axes in grids:
        with located(label.place):
            if len(functions) + grid_size(axes) > MAX_FUNCTIONS:
                raise InputError(
                    f"this is more than the limit of {MAX_FUNCTIONS:,} {kind}s; use fewer"
                )
            for point in grid_points(axes):
                function = plugins.function(kind, _with_arguments(label, point, kind))
                functions[function.label] = function
    return list(functions.values())


def _measures(
    file: schema.ExperimentFile, plugins: Plugins, simulation: Simulation | None
) -> MeasureSet:
    named = _functions("measure", file.measures, plugins)
    measures = MeasureSet.of(plugins, named, worst_case=file.worst_case, simulation=simulation)
    names = [standing.name for standing in measures.standings]
    for measure in named:
        if names.count(measure.label) > 1:
            raise InputError(
                f"standings.csv has a {measure} of its own with 'worst_case' or 'simulate'; "
                "rename the measure, or remove that key",
                file.measures[0].label.place,
            )
    return measures


def _with_arguments(label: str, point: dict[str, Any], kind: str = "ranking") -> str:
    """Return a label with the parameters of one point of a grid added to its own."""
    if not point:
        return str(label)
    name, given = with_arguments(label, point, kind)
    return write_label(name, {key: as_argument(value) for key, value in given.items()})
