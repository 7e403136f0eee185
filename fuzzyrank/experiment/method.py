"""How each problem of an experiment is solved, in a form that travels to a worker."""

import hashlib
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from fuzzyrank.errors import FuzzyrankError, FuzzyrankWarning, InputError
from fuzzyrank.rankings import probe
from fuzzyrank.rankings.panel import Panel
from fuzzyrank.rankings.plugins import PluginFile
from fuzzyrank.rankings.ranking import Ranking
from fuzzyrank.rankings.registry import registry_with
from fuzzyrank.version import __version__


@dataclass(frozen=True)
class Method:
    """Rankings travel as labels and plugin source; the fingerprint proves that they arrived."""

    plugins: tuple[PluginFile, ...]
    labels: tuple[str, ...]
    fingerprint: str
    baseline: int
    engine: str
    time_limit: float | None
    atlas: str | None
    max_regions: int


def fingerprint(rankings: Iterable[Ranking]) -> str:
    """Changes whenever a ranking, the plugin behind it, or fuzzyrank does."""
    digest = hashlib.sha256(__version__.encode())
    for each in rankings:
        # Rounded, so that two machines' maths libraries do not make two rankings of one.
        values = each.weights or [f"{float(each(a)):.9g}" for a in probe.samples()[:12]]
        digest.update(repr((each.label, str(each.origin), values)).encode())
    return digest.hexdigest()


@lru_cache(maxsize=4)
def panel_for(method: Method) -> Panel:
    remedy = "install the same versions of fuzzyrank and its plugins on every worker"
    try:
        with warnings.catch_warnings(action="ignore", category=FuzzyrankWarning):  # said once
            rankings = [registry_with(method.plugins).resolve(label) for label in method.labels]
    except InputError as error:
        raise FuzzyrankError(f"on a worker, {error}; {remedy}") from None
    if fingerprint(rankings) != method.fingerprint:
        raise FuzzyrankError(f"a worker's rankings differ from the ones here; {remedy}")
    return Panel(rankings)
