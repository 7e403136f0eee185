"""The keys of a problem file, and the forms of problem that they belong to."""

from typing import Literal

from fuzzyrank.errors import InputError
from fuzzyrank.formats.yaml_tree import Fields, Node

# Each key, with its other spellings.
KEYS: dict[str, tuple[str, ...]] = {
    "format": (),
    "name": (),
    "description": (),
    "notation": (),
    "shape": (),
    "levels": (),
    "maximize": ("max", "maximise"),
    "minimize": ("min", "minimise"),
    "transportation": ("transport",),
    "assignment": (),
    "objectives": (),
    "compromise": (),
    "size": (),
    "numbered": (),
    "network": (),
    "supply": (),
    "demand": (),
    "path": (),
    "undirected": (),
    "sense": (),
    "subject_to": ("s.t.", "s.t", "st", "constraints"),
    "bounds": (),
    "row_ranking": (),
    "feasibility": (),
    "unscaled": (),
    "tolerances": (),
    "level": (),
    "goal": (),
    "fuzzy_variables": (),
    "integer": ("integers",),
    "binary": ("binaries",),
    "model": (),
    "relax": (),
    "costs": (),
    "fuzzify": (),
}
ROW_KEYS = ("subject_to", "bounds")
FLOW_KEYS = ("supply", "demand", "path", "undirected")  # they stand beside a table of arcs
_SHARED_BY_TABLES = ("size", *FLOW_KEYS)
Form = Literal[
    "maximize", "minimize", "transportation", "assignment", "network", "model", "objectives"
]
# A file has one of these keys. Each comes with the keys that only some forms take.
FORMS: dict[Form, tuple[str, ...]] = {
    "maximize": ROW_KEYS,
    "minimize": ROW_KEYS,
    "transportation": (*ROW_KEYS, "sense", "size", "numbered", "unscaled"),
    "assignment": (*ROW_KEYS, "sense", "size", "numbered", "unscaled"),
    "network": (*ROW_KEYS, "sense", *FLOW_KEYS, "unscaled"),
    "model": ("costs", "sense"),
    "objectives": (*ROW_KEYS, "compromise", *_SHARED_BY_TABLES, "numbered", "unscaled"),
}
FORM_SPELLINGS = {spelling for form in FORMS for spelling in (form, *KEYS[form])}

# One of several objectives has one of these forms. `OBJECTIVE_KEYS` has all that it may hold.
OBJECTIVE_FORMS: tuple[Form, ...] = (
    "maximize", "minimize", "transportation", "assignment", "network",
)  # fmt: skip
OBJECTIVE_KEYS = {
    **{key: KEYS[key] for key in (*OBJECTIVE_FORMS, "sense", *_SHARED_BY_TABLES)},
    **dict.fromkeys(("weight", "best", "worst"), ()),
}


def refuse_keys_of_one_objective(top_level: Fields) -> None:
    """Raise InputError for a weight, a best or a worst that is given for the whole problem."""
    for key in top_level:
        if key in ("weights", "weight", "best", "worst"):
            own = key.removesuffix("s")
            raise InputError(
                f"each objective has its own {own}; give it among the keys of that objective, as "
                f"in 'profit: {{maximize: 3 x1 + 2 x2, {own}: 2}}'",
                key.place,
            )


def form_of(fields: dict[str, Node], start: str) -> Form:
    """Return the one form that a file has, and refuse the keys that belong to other forms.

    `start` is the place of the file's first line.
    """
    forms = [form for form in FORMS if form in fields]
    choices = f"one of the keys {', '.join(FORMS)}"
    if not forms:
        raise InputError(f"a problem needs an objective; give {choices}", start)
    if len(forms) > 1:
        raise InputError(
            f"a problem has one objective, unless each gets a name under 'objectives'; give only "
            f"{choices}",
            fields[forms[1]].place,
        )
    (form,) = forms
    if form == "objectives" and "sense" in fields:
        raise InputError(
            "each objective has a sense of its own; remove 'sense' here. Only an objective that is "
            "a table or a network takes it, among its own keys",
            fields["sense"].place,
        )
    require_keys_of(form, fields)
    return form


def require_keys_of(form: Form, fields: dict[str, Node]) -> None:
    """Raise InputError for a key that belongs only to other forms than this one."""
    for key, node in fields.items():
        owners = [other for other in FORMS if key in FORMS[other]]
        if owners and form not in owners:
            # `objectives` takes most keys only for the sake of the forms that are inside it.
            named = [owner for owner in owners if owner != "objectives"] or owners
            raise InputError(
                f"'{key}' does not go with '{form}', but belongs with "
                f"{' or '.join(map(repr, named))}; remove it",
                node.place,
            )
