"""A digest of the code that computes results: fuzzyrank's own, and that of its plugins.

It is part of the key of every stored result. So a result is never reused after the code behind it
has changed, and a worker with other code is noticed.
"""

import ast
import hashlib
import sys
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, files
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from fuzzyrank.plugin.entry import Entry, Origin
from fuzzyrank.plugin.hookspec import PROJECT
from fuzzyrank.plugin.manager import OwnPlugin
from fuzzyrank.plugin.python_functions import LIBRARY_FOLDERS, PythonFunctions
from fuzzyrank.rankings import probe
from fuzzyrank.rankings.ranking import Ranking, ranks_of
from fuzzyrank.version import LOADED, __version__

# These compute nothing that is stored.
_PRESENTATION = ("fuzzyrank/cli/", "fuzzyrank/report/")


class Fingerprint(NamedTuple):
    digest: str
    edited: Path | None  # a file that changed after Python loaded it, which the digest misses


def fingerprint(
    rankings: Sequence[Ranking], plugins: Sequence[OwnPlugin], entries: Sequence[Entry] = ()
) -> Fingerprint:
    """Return a digest of the rankings and the other entries, with the source of their plugins.

    It is alike on every operating system.
    """
    digest = hashlib.sha256(__version__.encode())
    for each in rankings:
        # Rounded, so that two machines' maths libraries do not make two rankings of one.
        values = each.weights or [
            f"{float(rank or 0):.9g}" for rank in ranks_of(each, probe.samples()[:12])
        ]
        digest.update(repr((each.source, str(each.origin), values, each.directions[1:])).encode())

    origins = {part.origin for each in rankings for part in each.parts}
    for entry in entries:
        if not entry.origin.is_built_in:
            digest.update(repr((entry.kind, entry.name, str(entry.origin))).encode())
            origins.add(entry.origin)

    for plugin in plugins:
        if isinstance(plugin, PythonFunctions):
            digest.update(plugin.state.encode())

    edited = None
    for name, (path, loaded) in sorted(_sources(origins, plugins).items()):
        lines = path.read_bytes().splitlines()  # a checkout on Windows may have other line ends
        digest.update(name.encode() + hashlib.sha256(b"\n".join(lines)).digest())
        if loaded < path.stat().st_mtime <= time.time():  # a later time comes from another clock
            edited = path
    return Fingerprint(digest.hexdigest(), edited)


def _sources(
    origins: Iterable[Origin], plugins: Sequence[OwnPlugin]
) -> dict[str, tuple[Path, float]]:
    """Return each source file under a portable name, with the time at which Python loaded it."""
    own = _modules_of(PROJECT).items()
    sources = {name: (path, LOADED) for name, path in own if not name.startswith(_PRESENTATION)}
    imported = {name for file in plugins for name in _imports(file.source)}
    for origin in origins:
        if origin.is_built_in:
            continue
        packages = {origin.package} if origin.package else imported
        shipped = {origin.package, *_top_level_names(origin.distribution)}
        sources |= {name: (path, origin.loaded) for name, path in _reached(packages, shipped)}
    return sources


def _reached(packages: Iterable[str], shipped: set[str]) -> Iterator[tuple[str, Path]]:
    """Yield the files of these packages, and of all that they import.

    Installed libraries are left out, unless they are `shipped` with the plugin itself.
    """
    seen = {PROJECT, *sys.stdlib_module_names}
    waiting = set(packages) - seen
    while waiting:
        package = waiting.pop()
        seen.add(package)
        for name, path in _modules_of(package).items():
            if package in shipped or LIBRARY_FOLDERS.isdisjoint(path.parts):
                waiting |= set(_imports(path.read_bytes())) - seen
                yield name, path


def _modules_of(package: str) -> dict[str, Path]:
    """Return the Python files of a package or a module, by their names within it."""
    try:
        spec = find_spec(package)
    except (ImportError, ValueError):
        return {}
    if spec and spec.submodule_search_locations:
        paths = {
            f"{package}/{path.relative_to(folder).as_posix()}": path
            for folder in spec.submodule_search_locations
            for path in Path(folder).rglob("*.py")
        }
    else:
        paths = {package: Path(spec.origin)} if spec and spec.origin else {}
    return {name: path for name, path in paths.items() if path.suffix == ".py" and path.is_file()}


def _top_level_names(distribution: str) -> set[str]:
    """Return the packages and modules that an installed distribution ships."""
    with suppress(PackageNotFoundError):
        return {path.parts[0].removesuffix(".py") for path in files(distribution) or ()}
    return set()


def _imports(source: bytes) -> Iterator[str]:
    """Yield the top-level names that a module imports, inside its functions too."""
    with suppress(SyntaxError, ValueError):  # a file that does not compile imports nothing
        for node in ast.walk(ast.parse(source)):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                yield node.module.partition(".")[0]
