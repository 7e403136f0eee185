"""Spotting a variable that is probably a slip for another."""

import re
from collections.abc import Iterable, Iterator

_LOOKALIKES = str.maketrans("loхаеосру", "10xae0cpy", "_")


class TypoFinder:
    """Looks names up by their near spellings, so the work is linear in the number of names."""

    def __init__(self, names: Iterable[str]) -> None:
        self._by_spelling = {spelling: name for name in names for spelling in _spellings(name)}

    def meant(self, name: str) -> str | None:
        return next(
            (self._by_spelling[s] for s in _spellings(name) if s in self._by_spelling), None
        )


def _spellings(name: str) -> Iterator[str]:
    """The name without case or lookalikes, then with each letter of a longer word dropped.

    Digits and short words are left alone: x3 is no slip for x1, nor y1.
    """
    folded = name.casefold()
    yield folded.translate(_LOOKALIKES)
    for word in re.finditer(r"[^\W\d_]{4,40}", folded[:80]):
        for k in range(*word.span()):
            yield (folded[:k] + folded[k + 1 :]).translate(_LOOKALIKES)
