"""Finding the plugins, loading them, and collecting what they register.

A plugin is a module of fuzzyrank itself, an installed package with an entry point, or a single file
that the user names. A broken one costs a warning and nothing else.
"""

import hashlib
import inspect
import os
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from importlib import import_module
from importlib.metadata import entry_points
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, Self, TypeAlias

import pluggy

from fuzzyrank.errors import InputError, listing, unknown, warn
from fuzzyrank.files import note_input
from fuzzyrank.fuzzy.notation import family_name
from fuzzyrank.plugin import hookspec
from fuzzyrank.plugin.entry import REQUIRED, Entry, Origin, signature_of
from fuzzyrank.plugin.function import FunctionLike, PluginFunction, place_of
from fuzzyrank.plugin.label import folded, parse_label
from fuzzyrank.plugin.python_functions import PythonFunctions
from fuzzyrank.version import __version__

DISABLE_VARIABLE = "FUZZYRANK_DISABLE_PLUGINS"


class Kind(NamedTuple):
    """One kind of thing that can be plugged in."""

    hook: str
    register: type  # the protocol of the function that the hook is given
    # The modules of the built-in ones. They are imported only when the kind is first asked for.
    built_in: tuple[str, ...]


KINDS = {
    "ranking": Kind(
        "fuzzyrank_register_rankings",
        hookspec.RegisterRanking,
        ("fuzzyrank.rankings.builtin", "fuzzyrank.rankings.classic"),
    ),
    "method": Kind(
        "fuzzyrank_register_methods",
        hookspec.RegisterMethod,
        (
            "fuzzyrank.builtin.methods",
            "fuzzyrank.builtin.minimax_regret",
            "fuzzyrank.builtin.stratified",
        ),
    ),
    "measure": Kind(
        "fuzzyrank_register_measures", hookspec.RegisterMeasure, ("fuzzyrank.builtin.measures",)
    ),
    "generator": Kind(
        "fuzzyrank_register_generators",
        hookspec.RegisterGenerator,
        ("fuzzyrank.builtin.generators", "fuzzyrank.builtin.standard"),
    ),
    "suite": Kind(
        "fuzzyrank_register_suites",
        hookspec.RegisterSuite,
        ("fuzzyrank.builtin.published", "fuzzyrank.builtin.standard"),
    ),
}


@dataclass(frozen=True)
class PluginFile:
    """A plugin that is a single file. It carries its source, so a worker needs no shared disk."""

    path: str  # a Path of one operating system cannot be unpickled on another
    name: str
    source: bytes

    @classmethod
    def read(cls, path: Path) -> Self:
        note_input(path)
        try:
            return cls(str(path), path.name, path.read_bytes())
        except OSError as error:
            raise InputError(
                f"cannot read the plugin {path}: {error.strerror}; check the path"
            ) from None

    @property
    def digest(self) -> str:
        """A short hash of the source, which serves as the plugin's version."""
        return hashlib.sha256(self.source).hexdigest()[:12]

    def execute(self) -> ModuleType:
        """Run the source, and return it as a module."""
        module = ModuleType(f"fuzzyrank_plugin_{self.digest}")
        # A suite's paths start from here, and must lead to the same files from any folder.
        module.__file__ = str(Path(self.path).absolute())
        sys.modules[module.__name__] = module  # dataclasses look their module up
        exec(compile(decode_source(self.source), self.path, "exec"), vars(module))
        return module


OwnPlugin: TypeAlias = PluginFile | PythonFunctions  # one that the user gives to a command or a run


class Plugins:
    """The plugins that are available, with everything that they register.

    Without the user's `own`, those are the built-in and the installed ones. Otherwise `installed`
    must be given, and the user's own add to it.
    """

    def __init__(self, own: Iterable[OwnPlugin] = (), installed: "Plugins | None" = None) -> None:
        self._own = tuple(own)
        self.files = tuple(each for each in self._own if isinstance(each, PluginFile))
        self._installed = installed
        self._manager = pluggy.PluginManager(hookspec.PROJECT)
        self._manager.add_hookspecs(hookspec)
        self._built_in: dict[str, list[Entry]] = {}  # by module
        self._of_others: list[Entry] | None = None
        self._functions: dict[tuple[str, str], PluginFunction] = {}  # by kind and label

    def built_in(self, kind: str) -> list[Entry]:
        """Return the entries of one kind that come with fuzzyrank."""
        if self._installed:
            return self._installed.built_in(kind)
        entries = []
        for module in KINDS[kind].built_in:
            if module not in self._built_in:
                origin = Origin(hookspec.PROJECT, __version__)
                self._built_in[module] = self._entries_of(import_module(module), origin)
            entries += [entry for entry in self._built_in[module] if entry.kind == kind]
        return entries

    def entries(self, kind: str) -> list[Entry]:
        """Return every entry of one kind. The plugins are loaded when any is first asked for."""
        earlier = self._installed.entries(kind) if self._installed else self.built_in(kind)
        if self._of_others is None:
            # The list exists before it is filled, because a plugin may ask for a built-in ranking
            # while it is being imported.
            self._of_others = []
            self._load_into(self._of_others)
        return earlier + [entry for entry in self._of_others if entry.kind == kind]

    def entry(self, kind: str, name: str) -> Entry:
        """Return the one entry that a name means. Raise InputError if it means none, or several.

        An exact spelling goes before a loose one.
        """
        entries = self.entries(kind)
        matches = [entry for entry in entries if entry.name == name]
        matches = matches or [entry for entry in entries if folded(entry.name) == folded(name)]
        if not matches:
            raise unknown(kind, name, (entry.name for entry in entries))
        return only_entry(name, matches)

    def function(self, kind: str, label: str) -> PluginFunction:
        """Return the function of a label, with its parameters bound. Raises InputError."""
        if (kind, label) not in self._functions:
            name, given = parse_label(label, kind)
            self._functions[kind, label] = PluginFunction.of(self.entry(kind, name), given)
        return self._functions[kind, label]

    def functions(self, kind: str, specs: Iterable[FunctionLike]) -> list[PluginFunction]:
        """Return the function of each label or Python function.

        One that comes twice counts once.
        """
        by_label: dict[str, PluginFunction] = {}
        for spec in specs:
            if isinstance(spec, str):
                function = self.function(kind, spec)
            else:
                function = PluginFunction.of_python(kind, spec)
            earlier = by_label.setdefault(function.label, function)
            if earlier.entry.function is not function.entry.function:
                raise InputError(f"two {kind}s are called {function}; rename one")
        return list(by_label.values())

    def built_in_function(self, kind: str, name: str, /, **parameters: object) -> PluginFunction:
        """Return a function that comes with fuzzyrank, even if a plugin has taken its name too."""
        (entry,) = (entry for entry in self.built_in(kind) if entry.name == name)
        return PluginFunction.of(entry, parameters)

    def _sources(self) -> Iterator[tuple[Callable[[], object], Origin, str]]:
        """Yield the loader, the origin and a title for each plugin that is not built in."""
        if self._installed:
            for file in self.files:
                yield file.execute, Origin(file.name, file.digest), file.path
            return
        if os.environ.get(DISABLE_VARIABLE, "").lower() not in ("", "0", "false", "no"):
            return
        points = entry_points(group=hookspec.PROJECT)
        for point in sorted(points, key=lambda point: (point.name, point.value)):
            package, _, _ = point.module.partition(".")
            if point.dist:
                origin = Origin(point.dist.name, point.dist.version, package)
            else:
                origin = Origin(point.name, "", package)
            yield point.load, origin, f"{origin} ({point.value})"

    def _load_into(self, entries: list[Entry]) -> None:
        """Load each plugin that is not built in, and add all that it registers.

        One that fails in any way adds nothing, because half a plugin would be a surprise.
        """
        for functions in self._own:
            if isinstance(functions, PythonFunctions):
                entries += functions.entries
        failures = []
        for load, origin, title in self._sources():
            try:
                entries += self._entries_of(load(), origin)
            except (Exception, SystemExit) as error:
                what = f"{type(error).__name__}{place_of(error)}"
                failures.append(f"the plugin {title} was skipped: {what}: {error}")
        # A warning may be set to raise, and must not keep the other plugins from loading.
        for failure in failures:
            warn(failure)

    def _entries_of(self, plugin: object, origin: Origin) -> list[Entry]:
        """Call each hook of one plugin, and return what it registers."""
        manager = self._manager
        _require_the_argument_register(manager, plugin)
        manager.register(plugin, name=f"{origin} at {id(plugin)}")
        _require_known_hooks(manager, plugin)
        _warn_of_unmarked_hooks(manager, plugin, origin)
        entries: list[Entry] = []
        for kind, (hook, _, _) in KINDS.items():
            # pluggy would call all plugins in one go, and stop at the first that raises.
            others = [each for each in manager.get_plugins() if each is not plugin]
            only_this_plugin = manager.subset_hook_caller(hook, others)
            only_this_plugin(register=partial(_register, kind, origin, entries))
        for entry in entries:
            entry.require_valid()
        folder = Path(getattr(inspect.getmodule(plugin), "__file__", None) or "").parent.absolute()
        return [replace(entry, folder=folder) for entry in entries]


def only_entry(name: str, matches: Sequence[Entry]) -> Entry:
    """Return the first of the entries that a name may mean, or raise InputError if they differ."""
    kind = matches[0].kind
    if len({entry.name for entry in matches}) < len(matches):
        origins = " and by ".join(sorted(str(entry.origin) for entry in matches))
        raise InputError(
            f"the {kind} '{name}' is registered by {origins}; "
            f"remove or rename one, or set {DISABLE_VARIABLE}=1"
        )
    if len({id(entry.function) for entry in matches}) > 1:
        meanings = " or ".join(f"{entry.name} of {entry.origin}" for entry in matches)
        raise InputError(f"the {kind} '{name}' may be {meanings}; write its name exactly")
    return matches[0]


def _require_the_argument_register(manager: pluggy.PluginManager, plugin: object) -> None:
    """Raise TypeError if a hook's argument has another name. pluggy passes it by its name."""
    for hook in (kind.hook for kind in KINDS.values()):
        if hasattr(plugin, hook) and manager.parse_hookimpl_opts(plugin, hook) is not None:
            required = {
                each.name
                for each in signature_of(getattr(plugin, hook))
                if each.default is REQUIRED and each.kind is each.POSITIONAL_OR_KEYWORD
            }
            if required - {"self", "register"}:
                raise TypeError(f"a hook has one argument, named register; write {hook}(register)")


def _require_known_hooks(manager: pluggy.PluginManager, plugin: object) -> None:
    """Raise LookupError if a plugin implements a hook that we do not have, or none that we have."""
    hooks = [kind.hook for kind in KINDS.values()]
    callers = manager.get_hookcallers(plugin) or []
    for caller in callers:
        own = [each for each in caller.get_hookimpls() if each.plugin is plugin]
        if not (caller.has_spec() or all(each.optionalhook for each in own)):
            raise LookupError(str(unknown("hook", caller.name, hooks)))
    if not any(caller.has_spec() for caller in callers):
        raise LookupError(f"it has no hook such as {hooks[0]}(register) that is marked @hookimpl")


def _warn_of_unmarked_hooks(manager: pluggy.PluginManager, plugin: object, origin: Origin) -> None:
    """Warn of a function that is named like a hook, but that pluggy will never call."""
    marked = [
        implementation.function
        for caller in manager.get_hookcallers(plugin) or []
        for implementation in caller.get_hookimpls()
    ]
    for name in dir(plugin):
        if name.startswith("fuzzyrank_register") and getattr(plugin, name) not in marked:
            warn(f"{name} in {origin.distribution} is never called; mark it with @hookimpl")


def _register(
    kind: str, origin: Origin, entries: list[Entry], /, *values: object, **keywords: object
) -> None:
    """Add the entries for one call of `register`, or raise an error that says what is wrong."""
    signature = inspect.signature(KINDS[kind].register.__call__)
    _, *known = signature.parameters  # the first is self
    for keyword in keywords:
        if keyword not in known:
            raise TypeError(str(unknown("keyword", keyword, known)))
    if kind == "measure" and "better" not in keywords:
        raise TypeError("say which way a measure is good; add better='lower' or better='higher'")
    try:
        _, name, function = signature.bind(None, *values, **keywords).args
    except TypeError as error:
        raise TypeError(f"in register(), {error}; it takes {listing(known)}") from None
    options: dict[str, Any] = {key: keywords[key] for key in known[2:] if key in keywords}

    aliases = _as_list(options.pop("aliases", ()))
    options["shapes"] = frozenset(map(family_name, _as_list(options.get("shapes", ()))))
    for each in [name, *aliases]:
        alias_of = None if each == name else name
        entries.append(
            Entry(
                kind=kind, name=each, function=function, origin=origin, alias_of=alias_of, **options
            )
        )


def _as_list(names: Iterable[str]) -> list[str]:
    """Return the names as a list. One text counts as one name, and not as its letters."""
    return [names] if isinstance(names, str) else list(names)
