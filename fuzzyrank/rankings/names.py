"""The names that papers use for rankings: those that we take, and those that we refuse."""

from fuzzyrank.errors import InputError
from fuzzyrank.plugin.label import folded

# The names that papers use for our rankings, each with our own name. They are not registered, so
# a plugin that registers one of them keeps it.
OTHER_NAMES = {
    other: name
    for name, others in {
        "yager": "robust roubens signed-distance expected-value area-compensation yao-wu",
        "graded-mean": "gmir possibilistic-mean",
        "core-midpoint": "mode middle-of-maxima",
        "magnitude": "abbasbandy-hajjari",
        "sign-distance": "abbasbandy-asady",
        "wang-distance": "cheng-distance",
    }.items()
    for other in others.split()
}

_INSTALL = "is in a plugin; in a clone, run `pip install ./plugins/fuzzyrank-nonlinear`"
_REFUSALS = {
    "yager1": "has two meanings. In most papers it is the centroid: use centroid. "
    "In R's FuzzyLP it is three-point. The two agree on triangles only",
    "average": "has two meanings. For the mean of the four corners, use yager. For the Average of "
    "R's FuzzyLP, use mean-value",
    "width": "only breaks ties; put a ranking before it, as in 'yager then width'",
    "cheng": "has two meanings. For Cheng's own formula of 1998, use cheng-1998. For his distance "
    "with the centroid as Wang et al. corrected it, use wang-distance",
    "wang": "has several meanings. Use wang-distance or wang-area for the centroid of Wang et al., "
    "or liou-wang(optimism=0.5) for Liou and Wang's integral value",
    "chang": _INSTALL,
}


def refusal(name: str) -> InputError | None:
    """Return the error for a name that papers use but that is no ranking here, or else None."""
    why = _REFUSALS.get(folded(name))
    return InputError(f"the ranking '{name}' {why}") if why else None
