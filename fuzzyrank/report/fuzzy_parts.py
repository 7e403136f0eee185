"""What is fuzzy in a problem, from its row of problems.csv. Only that lets a ranking matter."""

from collections.abc import Mapping
from typing import Any

from fuzzyrank.errors import counted

_NOUNS = {
    "fuzzy_costs": "cost",
    "fuzzy_right_sides": "right side",
    "fuzzy_coefficients": "coefficient",
    "fuzzy_tolerances": "tolerance",
    "fuzzy_rows": "constraint",
    "fuzzy_variables": "variable",
}


def _counts(facts: Mapping[Any, Any]) -> dict[str, int]:
    """Return how many of each kind of number are fuzzy, by the noun for that kind."""
    counts = {
        noun: int(facts[column]) for column, noun in _NOUNS.items() if facts.get(column, 0) > 0
    }
    # Before 0.4.0, only the constraints were counted, and not their parts.
    if "fuzzy_right_sides" in facts:
        counts.pop("constraint", None)
    return counts


def fuzzy_parts(facts: Mapping[Any, Any]) -> str:
    """Return a short cell, such as "costs, right sides". It is "" if the problem was not read."""
    nouns = [f"{noun}s" for noun in _counts(facts)]
    return ", ".join(nouns) or ("nothing" if facts["fuzzy_costs"] == 0 else "")


def fuzzy_sentence(facts: Mapping[Any, Any]) -> str:
    """Return a sentence that counts the fuzzy numbers of each kind."""
    parts = {noun: counted(count, noun) for noun, count in _counts(facts).items()}
    if "cost" in parts:
        skewed = int(facts["skewed_costs"])
        parts["cost"] += f" ({skewed:,} with unequal spreads)" if skewed else " (all symmetric)"
    return f"What is fuzzy: {', '.join(parts.values()) or 'nothing'}."
