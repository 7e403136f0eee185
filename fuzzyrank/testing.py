"""For plugin authors' own tests."""

from fuzzyrank.rankings.properties import Properties, properties_of
from fuzzyrank.rankings.registry import RankingLike, installed

__all__ = ["Properties", "check_ranking"]


def check_ranking(
    ranking: RankingLike, /, *, kind: str | None = None, monotone: bool | None = None
) -> Properties:
    """Probe a ranking and return what was found.

    With `kind` or `monotone`, raise AssertionError, with a counterexample, if it is otherwise.
    """
    __tracebackhide__ = True
    registry = installed()
    found = properties_of(registry.resolve(ranking), registry, registry.ready_made())
    if kind is not None and found.kind != kind:
        why = found.counterexamples.get(kind, f"R = {found.formula}")
        raise AssertionError(f"{found.label} is {found.kind}, not {kind}: {why}")
    if monotone is not None and found.monotone != monotone:
        why = found.counterexamples.get("monotone") or (
            f"R = {found.formula}" if found.formula else "probing cannot settle it"
        )
        raise AssertionError(f"{found.label} has monotone={found.monotone}, not {monotone}: {why}")
    return found
