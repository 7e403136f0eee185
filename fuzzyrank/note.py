"""A note: a clause that goes with an answer, and a kind that says how much it matters."""

from enum import StrEnum
from typing import NamedTuple


class NoteKind(StrEnum):
    """How much a note matters. The kind decides where it is shown, and its words never do."""

    MISTAKE = "mistake"  # the user has probably made one, so a run puts it among its findings
    DOUBT = "doubt"  # it casts doubt on the input or on the answer, so Python gives a warning
    EXPLANATION = "explanation"  # it only helps to read the results


class Note(NamedTuple):
    kind: NoteKind
    text: str  # a clause without a capital letter or a full stop
