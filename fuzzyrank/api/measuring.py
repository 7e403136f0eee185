"""Taking measures of the candidates of a comparison."""

import math
from collections.abc import Sequence
from decimal import Decimal
from numbers import Real
from typing import cast

from fuzzyrank.analysis.comparison_record import ComparisonRecord
from fuzzyrank.analysis.refutation import Refuted
from fuzzyrank.api.solution import Solution
from fuzzyrank.errors import InputError, Unsupported
from fuzzyrank.fuzzy.arithmetic import as_float
from fuzzyrank.measures import Measurements
from fuzzyrank.note import Note, NoteKind
from fuzzyrank.plugin.function import PluginFault, PluginFunction


def measured(record: ComparisonRecord, measures: Sequence[PluginFunction]) -> Measurements:
    """Return the value of each measure for each candidate that has a plan.

    A measure that fails loses only its own value. Raises Refuted if a measure's own solves show
    that an answer is wrong.
    """
    values = {}
    notes: dict[Note, None] = {}
    faults: dict[PluginFunction, str] = {}
    for measure in measures:
        column = [math.nan] * len(record.candidates)
        for position, candidate in enumerate(record.candidates):
            if not candidate.plan:
                continue
            try:
                # Each call gets a solution of its own, which it may change without harm.
                column[position] = _as_value(measure, measure(Solution(record, position)))
            except Unsupported as reason:
                notes[_note(measure, reason)] = None
            except PluginFault as fault:
                if isinstance(fault.__cause__, Refuted):
                    raise fault.__cause__ from None
                faults.setdefault(measure, str(fault))
        values[measure.label] = column
    return Measurements(values, list(notes), faults)


def _as_value(measure: PluginFunction, returned: object) -> float:
    """Return what a measure gave as a float, with NaN for None. Raises PluginFault."""
    if returned is None:
        return math.nan
    is_number = isinstance(returned, float | Real | Decimal) and not isinstance(returned, bool)
    value = as_float(cast(float, returned)) if is_number else math.nan
    if math.isnan(value):
        what = "NaN" if is_number else f"a value of the type {type(returned).__name__}"
        raise measure.fault(f"returned {what}; it must return a number, or None")
    return value


def _note(measure: PluginFunction, reason: Unsupported) -> Note:
    """Return the note on a measure that does not take a problem."""
    kind = NoteKind.DOUBT if isinstance(reason, InputError) else NoteKind.EXPLANATION
    if measure.entry.origin.is_built_in:  # several share one reason, which says all by itself
        return Note(kind, str(reason))
    return Note(kind, f"{measure} has no value: {reason}")
