"""The schema of an experiment file. It checks the YAML tree, and gives editors completion.

Each mapping in the file is a pydantic model, a `Section`. Pydantic does not convert the values,
because our YAML tree holds only texts with their places. Each value has a `Leaf` for that. The
docstrings of the sections and of their fields are also their descriptions in the JSON Schema.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from functools import partial
from typing import Annotated, Any, ClassVar, NamedTuple

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Discriminator,
    Field,
    PlainValidator,
    Tag,
    TypeAdapter,
    ValidationError,
    ValidationInfo,
    WithJsonSchema,
    model_validator,
)
from pydantic.json_schema import SkipJsonSchema

from fuzzyrank.analysis.simulation import DRAWS
from fuzzyrank.errors import InputError, located, quoted, unknown, warn
from fuzzyrank.experiment.grid import grid_values, whole_number
from fuzzyrank.experiment.written_number import WrittenNumber
from fuzzyrank.formats.values import read_levels, read_number
from fuzzyrank.formats.yaml_tree import (
    Fields,
    Items,
    Node,
    Text,
    as_fields,
    as_flag,
    as_text,
    fold_key,
    is_empty,
    keyed,
    texts_in,
)
from fuzzyrank.fuzzy.arithmetic import Number, as_fraction, exact_text, parse_number, percent
from fuzzyrank.fuzzy.notation import family_name
from fuzzyrank.fuzzy.shape import FAMILIES
from fuzzyrank.fuzzy.trapezoid import NOTATIONS
from fuzzyrank.model.fuzzify import drawn_shape
from fuzzyrank.model.printed import PlanText
from fuzzyrank.model.sense import SENSES
from fuzzyrank.model.terms import Level, as_level
from fuzzyrank.plugin.label import Argument, parse_argument
from fuzzyrank.simplex.selection import ENGINES
from fuzzyrank.status import STATUSES, VERDICTS

FORMAT = 1
ATLASES = ("line", "regions")

_STRING = {"type": "string"}
_INTEGER = {"type": "integer"}
_NUMBER = {"type": ["number", "string"]}


class Leaf:
    """An annotation for one value: pydantic reads it with `read(node, key)`, and gives it this
    schema.
    """

    def __init__(self, read: Callable[[Node, str], Any], schema: dict[str, Any]) -> None:
        self._read = read
        self._schema = schema

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> Any:
        return handler.generate_schema(
            Annotated[Any, PlainValidator(self._validate), WithJsonSchema(self._schema)]
        )

    def _validate(self, node: Node, info: ValidationInfo) -> Any:
        with located(node.place):
            return self._read(node, info.field_name or "an entry")


def _scalar(parse: Callable[[str], Any], schema: dict[str, Any]) -> Leaf:
    """Return the annotation for a single value, which `parse` reads from its text."""
    return Leaf(lambda node, key: parse(as_text(node, key)), schema)


def _known_word(what: str, known: list[str], text: str) -> str:
    """Return a word in lower case, or raise InputError if it is not among the known ones."""
    if text.lower() not in known:
        raise unknown(what, text, known)
    return text.lower()


def _choice(what: str, choices: Iterable[str]) -> Leaf:
    """Return the annotation for one of some words, in any case."""
    known = [str(choice) for choice in choices]
    return _scalar(partial(_known_word, what, known), {"enum": known})


def _choices(what: str, choices: Iterable[str]) -> Leaf:
    """Return the annotation for one of some words, or for a list of them."""
    known = [str(choice) for choice in choices]

    def read(node: Node, key: str) -> tuple[str, ...]:
        words = [_known_word(what, known, as_text(entry, key)) for entry in as_list(node)]
        if not words:
            raise InputError(f"'{key}' is empty; write one or more of {', '.join(known)}")
        return tuple(dict.fromkeys(words))

    one = {"enum": known}
    return Leaf(read, {"anyOf": [one, {"type": "array", "items": one, "minItems": 1}]})


def _grid_schema(value: dict[str, Any]) -> dict[str, Any]:
    """Return the JSON Schema of a grid: one value, a range {from, to, steps}, or a list of
    those.
    """
    keys = {"from": _NUMBER, "to": _NUMBER, "steps": _INTEGER}
    span = {
        "type": "object",
        "properties": keys,
        "required": list(keys),
        "additionalProperties": False,
    }
    return {"anyOf": [value, span, {"type": "array", "items": {"anyOf": [value, span]}}]}


def _grid(parse: Callable[[str], Any], schema: dict[str, Any]) -> Leaf:
    return Leaf(lambda node, _: grid_values(node, parse), _grid_schema(schema))


def _non_negative(text: str) -> float:
    value = parse_number(text)
    if value < 0:
        raise InputError(f"{quoted(text)} is negative; write a number from 0 up")
    return float(value)


def _share(node: Node, key: str) -> float:
    """Return a share that is written as 0.05 or as 5%."""
    text = as_text(node, key).strip()
    if text.endswith("%"):
        return float(as_fraction(_non_negative(text.removesuffix("%"))) / 100)
    share = _non_negative(text)
    if share >= 1:
        warn(
            f"{node.place}: {key} is a share, so {text} means {percent(share)}; write {text}% or "
            f"{exact_text(as_fraction(share) * 100)}%, whichever you mean"
        )
    return share


def _drawn(text: str) -> str:
    return drawn_shape(text).name


def as_list(node: Node) -> list[Node]:
    """Return the entries of a list. A lone entry is a list of one."""
    if isinstance(node, Items):
        return node
    return [] if is_empty(node) else [node]


class LabelGrid(NamedTuple):
    """An entry of `rankings`, `methods` or `measures`: a label, with values for its parameters."""

    label: Text
    axes: dict[str, tuple[Argument, ...]]


def _label_grid(node: Node, key: str) -> LabelGrid:
    kind = key.removesuffix("s")
    if not isinstance(node, Fields):
        return LabelGrid(as_text(node, f"a {kind}"), {})
    if len(node) != 1:
        example = "liou-wang: {optimism: [0, 1]}" if kind == "ranking" else "name: {size: [1, 2]}"
        raise InputError(f"write one {kind} an entry, such as '- {example}'")
    ((label, parameters),) = node.items()
    fields = {} if is_empty(parameters) else as_fields(parameters, f"the parameters of {label}")
    return LabelGrid(label, {str(k): grid_values(v, parse_argument) for k, v in fields.items()})


_PARAMETERS = {
    "type": ["object", "null"],
    "additionalProperties": _grid_schema({"type": ["number", "string", "boolean"]}),
}
_LABEL_GRID = {"anyOf": [_STRING, {"type": "object", "additionalProperties": _PARAMETERS}]}

_positive = partial(whole_number, least=1)
_listed = BeforeValidator(as_list)

AnyText = Annotated[Text, Leaf(as_text, _STRING)]
Flag = Annotated[bool, Leaf(as_flag, {"type": "boolean"})]
Count = Annotated[int, _scalar(_positive, _INTEGER)]
NonNegative = Annotated[float, _scalar(_non_negative, _NUMBER)]
Share = Annotated[float, Leaf(_share, _NUMBER)]
ShareGrid = Annotated[tuple[float, ...], _grid(_non_negative, _NUMBER)]
SizeGrid = Annotated[tuple[int, ...], _grid(_positive, _INTEGER)]
LevelGrid = Annotated[tuple[Level, ...], _grid(as_level, _NUMBER)]
ShapeName = Annotated[str, _scalar(family_name, {"enum": list(FAMILIES)})]
PolygonLevels = Annotated[
    tuple[Number, ...], Leaf(read_levels, {"type": "array", "items": _NUMBER})
]
SeedGrid = Annotated[tuple[int, ...], _grid(whole_number, _INTEGER)]
LabelGrids = Annotated[list[Annotated[LabelGrid, Leaf(_label_grid, _LABEL_GRID)]], _listed]


class Section(BaseModel):
    """A mapping in the file. Its keys may be in any case, and it remembers its line."""

    model_config = ConfigDict(frozen=True, extra="forbid", use_attribute_docstrings=True)
    what: ClassVar[str]

    place: SkipJsonSchema[str] = ""

    @classmethod
    def file_keys(cls) -> list[str]:
        """Return the keys that the file may have in this section."""
        return [key for key in cls.model_fields if key not in ("place", "other_keys")]

    @classmethod
    def split(cls, fields: Fields) -> tuple[Fields, dict[str, Any]]:
        """Return the fields that must have our own keys, and the values that the others give."""
        return fields, {}

    @model_validator(mode="before")
    @classmethod
    def _standard_keys(cls, node: Node) -> dict[str, Any]:
        """Return the section's values under their standard keys, and refuse a missing one."""
        own, others = cls.split(as_fields(node, cls.what))
        fields = keyed(own, dict.fromkeys(cls.file_keys(), ()))
        for key in cls.file_keys():
            field = cls.model_fields[key]
            if field.is_required() and (key not in fields or is_empty(fields[key])):
                raise InputError(
                    f"{cls.what} needs '{key}'; add it. {field.description}", node.place
                )
        return {**fields, **others, "place": node.place}


class Fuzzify(Section):
    """Random fuzzy numbers around the crisp ones."""

    what = "fuzzify"

    core: ShareGrid = (0.0,)
    """The widest half-core, as a share of each cost."""
    spread: ShareGrid = (0.0,)
    """The widest spread on either side, as a share of each cost."""
    rhs: ShareGrid = (0.0,)
    """The widest spread of an inequality's right side, as a share of it."""
    matrix: ShareGrid = (0.0,)
    """The widest spread of an inequality's coefficient, as a share of it."""
    seed: SeedGrid = (0,)
    shape: Annotated[tuple[str | None, ...], _grid(_drawn, _STRING)] = (None,)
    """Such as trapezoidal or hexagonal. The cores and the supports are the same in each."""


class Simulate(Section):
    """Try each plan on crisp values that are drawn from the fuzzy numbers."""

    what = "simulate"

    draws: Count = 1000
    draw: Annotated[str, _choice("draw", DRAWS)] = DRAWS[0]
    """cuts draws a level and then a point of that cut; support draws from the support."""
    seed: Annotated[int, _scalar(whole_number, _INTEGER)] = 0


class Models(Section):
    """Problems from files, with fuzzy costs added."""

    what = "an entry of problems"

    model: AnyText
    """A path or glob of MPS, LP or problem files. For generated problems use 'generate'."""
    costs: AnyText | None = None
    """A table of fuzzy costs: CSV or .xlsx."""
    notation: Annotated[str, _choice("notation", NOTATIONS)] | None = None
    """For a table of costs that has a whole fuzzy number in one cell."""
    shape: ShapeName | None = None
    """That of the numbers in a bare table, or in the table of costs."""
    levels: PolygonLevels | None = None
    """For a polygon: the membership at each corner up to the peak."""
    fuzzify: Fuzzify | None = None
    sense: Annotated[str, _choice("sense", SENSES)] | None = None
    """max or min, in place of the model's own."""
    relax: Flag = False
    """Solve the LP relaxation of a model with integer variables."""
    level: LevelGrid = ()
    """The level of the soft rows, in place of the experiment's or the problem's own."""


class Family(Section):
    """Generated problems. Any other key is a parameter of the generator, and may be a grid."""

    what = "an entry of problems"

    generate: AnyText
    """Such as production, transportation or knapsack. For files, use 'model'."""
    rows: SizeGrid = ()
    """Resources, sources, workers, nutrients or depots; by default 10."""
    columns: SizeGrid = ()
    """Products, sinks, jobs, foods, items or customers; by default, as many as rows."""
    count: Count = 1
    seed: SeedGrid = (0,)
    fuzzify: Fuzzify | None = None
    relax: Flag = False
    """Solve the LP relaxation of a family with integer variables."""
    other_keys: SkipJsonSchema[Any] = None

    @classmethod
    def split(cls, fields: Fields) -> tuple[Fields, dict[str, Any]]:
        """Set the keys that are not ours aside. Only the generator can tell if they are right."""
        own = Fields(
            {key: node for key, node in fields.items() if fold_key(key) in cls.file_keys()}
        )
        own.place = fields.place
        if "generate" not in map(fold_key, own):  # then one of the others may be it, misspelt
            return fields, {}
        return own, {"other_keys": {key: node for key, node in fields.items() if key not in own}}


class Suite(Section):
    """The problems of a named suite."""

    what = "an entry of problems"

    suite: AnyText
    """Such as standard or published. `fuzzyrank list suites` names them all."""


def _written(read: Callable[[Node, str], Number]) -> Leaf:
    """Return the annotation for a number in a claim. `read` gives its value."""

    def with_its_text(node: Node, key: str) -> WrittenNumber:
        return WrittenNumber(float(read(node, key)), as_text(node, key).strip())

    return Leaf(with_its_text, _NUMBER)


def _values(node: Node, key: str) -> dict[str, WrittenNumber]:
    return {
        str(name): WrittenNumber(float(read_number(value, name)), as_text(value, name).strip())
        for name, value in as_fields(node, key).items()
    }


def _number(node: Node, key: str) -> Number:
    return parse_number(as_text(node, key))


def _measure_limit(node: Node, key: str) -> Number:
    """Return a limit of any sign. If it ends with %, it is a share."""
    text = as_text(node, key).strip()
    return parse_number(text.removesuffix("%")) / 100 if text.endswith("%") else parse_number(text)


def _regret_limit(node: Node, key: str) -> float:
    """Return a limit in the objective's units, or a share if it ends with %."""
    text = as_text(node, key).strip()
    return _share(node, key) if text.endswith("%") else _non_negative(text)


def _plan(node: Node, key: str) -> PlanText:
    """Return a claimed plan. Its amounts stay text, because their digits show their rounding."""
    if isinstance(node, Text):
        return f"{node}\n"  # with a line break, it is never taken for the name of a file
    amounts = []
    for name, amount in as_fields(node, key).items():
        if isinstance(amount, Items):
            text = f"[{', '.join(texts_in(amount))}]"
        else:
            text = str(as_text(amount, name))
        amounts.append((str(name), text))
    return tuple(amounts)


_FUZZY = {"type": ["array", "number", "string"]}
_VALUES = {"type": "object", "additionalProperties": _NUMBER}

ShareLimit = Annotated[WrittenNumber, _written(_share)]
MeasureLimit = Annotated[WrittenNumber, _written(_measure_limit)]
ExpectedNumber = Annotated[WrittenNumber, _written(_number)]


class Expectation(Section):
    """A claim about the results. If it is not met, the run exits with status 1."""

    what = "an expectation"

    problem: AnyText | None = None
    """The problems that the claim is about, by name or glob; by default, all."""
    ranking: AnyText | None = None
    """The rankings that the claim is about: a label, a grid's name or a glob; by default, all."""
    agree: Annotated[list[AnyText], _listed] | None = None
    """These rankings have the verdict same or tie with one another."""
    verdict: Annotated[tuple[str, ...], _choices("verdict", filter(None, VERDICTS))] | None = None
    """The verdict against the baseline is this, or one of this list."""
    max_share_changed: ShareLimit | None = None
    """Each ranking changes the baseline's plan on at most this share of the problems."""
    max_relative_regret: ShareLimit | None = None
    """No solution loses more than this share of the baseline's optimum, such as 0.05 or 5%."""
    max_violation: ShareLimit | None = None
    """No solution breaks the baseline's rows by more than this share."""
    max_worst_case_regret: Annotated[WrittenNumber, _written(_regret_limit)] | None = None
    """No plan loses more under any weighted mean: in the objective's units, or such as 5%."""
    min_feasible: ShareLimit | None = None
    """Each plan is feasible in at least this share of the simulated draws."""
    measure: AnyText | None = None
    """One of the experiment's measures, which at_most or at_least limits."""
    at_most: MeasureLimit | None = None
    at_least: MeasureLimit | None = None
    method: AnyText | None = None
    """With a measure: the method whose plans are limited; by default, the simplex."""
    optimal_plan: Annotated[Any, Leaf(_plan, {"type": ["object", "string"]})] = None
    """This plan is optimal, as `fuzzyrank check` judges it."""
    status: Annotated[tuple[str, ...], _choices("status", STATUSES)] | None = None
    """The status is this, or one of this list."""
    rank: ExpectedNumber | None = None
    objective: Annotated[Any, Leaf(lambda node, _: node, _FUZZY)] = None
    """The fuzzy objective is this number."""
    notation: Annotated[str, _choice("notation", NOTATIONS)] | None = None
    """How the objective is written."""
    shape: ShapeName | None = None
    """That of the objective, if it is no trapezoid."""
    x: Annotated[dict[str, WrittenNumber], Leaf(_values, _VALUES)] | None = None
    """The variables have these values. Any that is not listed is 0."""
    level: ExpectedNumber | None = None
    """The soft rows hold at this level."""
    tolerance: Share = 1e-6
    """How far a number may be from the expected one, as a share of the largest that is given."""


def _kind_of_entry(node: Node) -> str:
    """Return whether an entry of `problems` is "files", "models", "family" or "suite".

    A misspelt key is traced to its likely kind, so that the error can suggest the right key.
    """
    if not isinstance(node, Fields):
        return "files"
    keys = set(map(fold_key, node))
    if "generate" in keys:
        return "family"
    if "model" not in keys and get_close_matches("suite", keys, cutoff=0.7):
        return "suite"
    is_model = keys & {"costs", "level", "relax"}
    return "models" if is_model or get_close_matches("model", keys) else "family"


ProblemEntry = Annotated[
    Annotated[AnyText, Tag("files")]
    | Annotated[Models, Tag("models")]
    | Annotated[Family, Tag("family")]
    | Annotated[Suite, Tag("suite")],
    Discriminator(_kind_of_entry),
]


class ExperimentFile(Section):
    """A fuzzyrank experiment: rankings to compare on a suite of problems."""

    model_config = ConfigDict(title="fuzzyrank experiment")
    what = "an experiment"

    format: Count = FORMAT
    name: AnyText | None = None
    """By default, the file's name without .yaml."""
    description: AnyText | None = None
    baseline: AnyText | None = None
    """The ranking that changes are counted from; by default, the first additive one."""
    rankings: LabelGrids
    """A list of labels, or of names with grids of parameters."""
    methods: LabelGrids = Field(default_factory=list)
    """Each of these, such as vogel, also makes a plan under each ranking."""
    measures: LabelGrids = Field(default_factory=list)
    """Each of these is taken of every plan, and puts the rankings in order."""
    problems: Annotated[list[ProblemEntry], _listed]
    """A list of paths, globs, models, generators and suites."""
    row_ranking: AnyText | None = None
    """Ranks the rows for all rankings, in place of each problem's own row_ranking."""
    level: LevelGrid = ()
    """From 0 to 1, or werners, or a grid of those: for each problem that has tolerances."""
    engine: Annotated[str, _choice("engine", ENGINES)] = "auto"
    time_limit: NonNegative | None = None
    """Seconds for each problem."""
    plugins: Annotated[list[AnyText], _listed] = Field(default_factory=list)
    """Python files that are plugins. They are run."""
    allow_nonlinear: Flag = False
    """It has no effect: a nonlinear ranking needs no flag."""
    atlas: Annotated[str, _choice("atlas", ATLASES)] | None = None
    worst_case: Flag = False
    """Compute the most that each plan loses under any weighted mean."""
    simulate: Simulate | None = None
    pairs: Annotated[str, _choice("kind of pairs", ("all", "baseline"))] = "all"
    """The rows of agreement.csv: every pair of rankings, or each ranking with the baseline."""
    max_regions: Count | None = None
    expect: Annotated[list[Expectation], _listed] = Field(default_factory=list)


def experiment_schema() -> dict[str, Any]:
    schema = ExperimentFile.model_json_schema()
    schema["$defs"]["Family"]["additionalProperties"] = _PARAMETERS["additionalProperties"]
    return schema


def checked(root: Fields) -> ExperimentFile:
    """Return the tree of an experiment file as sections, or raise the first error in it."""
    with _first_error():
        return ExperimentFile.model_validate(root)


def checked_entries(entries: Node) -> list[Text | Models | Family | Suite]:
    """Return the entries of a suite as sections, or raise the first error in them."""
    with _first_error():
        return TypeAdapter(list[ProblemEntry]).validate_python(entries)


@contextmanager
def _first_error() -> Iterator[None]:
    try:
        yield
    except ValidationError as invalid:
        first = invalid.errors()[0]
        error = first.get("ctx", {}).get("error")
        if isinstance(error, InputError):
            raise error from None
        raise InputError(first["msg"]) from None
