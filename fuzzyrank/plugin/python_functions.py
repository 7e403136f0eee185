"""The functions that a Python caller passes to a run, held as a plugin that has no file.

A run names each ranking, method and measure by its label, and a worker looks the label up again. So
these functions must be registered, and must be able to travel to a worker.

A run also reuses a stored result if the code behind it is the same. The source alone cannot show
that, because a function in a notebook may read a variable that has changed since. So its *state* is
a digest of the function as cloudpickle saves it, with every variable and helper that it uses.
"""

import hashlib
import inspect
import pickle
import sys
import textwrap
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple, Self

from fuzzyrank.errors import FuzzyrankError
from fuzzyrank.plugin.entry import PYTHON_FUNCTION, Entry, Origin
from fuzzyrank.plugin.function import entry_of_python
from fuzzyrank.plugin.hookspec import PROJECT
from fuzzyrank.version import LOADED

LIBRARY_FOLDERS = {"site-packages", "dist-packages"}


class NamedFunction(NamedTuple):
    kind: str  # such as "ranking"
    name: str
    function: Callable[..., object]


@dataclass(frozen=True, kw_only=True)
class PythonFunctions:
    """The functions of one run. Two runs never share such an object, even for equal functions."""

    identity: str  # it is random, and the only field that == compares
    source: bytes = field(compare=False)  # of those functions whose source was found
    state: str = field(compare=False)  # it is random if stored results must not be reused
    # In the caller's process, the functions themselves are called. A worker gets only their pickle.
    functions: Sequence[NamedFunction] | None = field(compare=False)
    pickled: bytes = field(compare=False, repr=False)
    why_not_portable: str = field(compare=False)  # "" if they can be sent to a worker

    @classmethod
    def of(cls, functions: Sequence[NamedFunction]) -> Self:
        import cloudpickle

        identity = uuid.uuid4().hex
        pickled = b""
        why_not_portable = ""
        try:
            with _own_modules_by_value():
                pickled = cloudpickle.dumps(list(functions))
        except Exception as error:  # an object may raise anything when it is pickled
            why_not_portable = str(error) or type(error).__name__

        sources = [_source_of(each.function) for each in functions]
        source = "\n".join(filter(None, sources)).encode("utf-8", "backslashreplace")
        is_known = all(sources) and not why_not_portable
        return cls(
            identity=identity,
            source=source,
            state=hashlib.sha256(pickled + source).hexdigest() if is_known else identity,
            functions=functions,
            pickled=pickled,
            why_not_portable=why_not_portable,
        )

    @cached_property
    def entries(self) -> list[Entry]:
        """What these functions register."""
        # A module that they import may have been loaded at any time since fuzzyrank was.
        origin = Origin(PYTHON_FUNCTION, loaded=LOADED)
        return [
            replace(entry_of_python(kind, function), name=name, origin=origin)
            for kind, name, function in self.functions or self._unpickled()
        ]

    def _unpickled(self) -> Sequence[NamedFunction]:
        try:
            functions: Sequence[NamedFunction] = pickle.loads(self.pickled)
        except Exception as error:
            raise FuzzyrankError(
                f"a worker cannot load your functions ({error}); install the same Python and the "
                "same libraries there, or pass jobs=1 and no scheduler"
            ) from None
        return functions

    def __getstate__(self) -> dict[str, Any]:
        """Return what a worker gets, which is all but the functions themselves."""
        state = {name: value for name, value in vars(self).items() if name != "entries"}
        return state | {"functions": None}


def _source_of(function: Callable[..., object]) -> str | None:
    """Return the source of a function, or of the class of an object that can be called."""
    while isinstance(function, partial):
        function = function.func
    try:
        has_own_source = inspect.isroutine(function) or inspect.isclass(function)
        return textwrap.dedent(inspect.getsource(function if has_own_source else type(function)))
    except (OSError, TypeError):  # it was typed at a prompt, made by exec, or compiled
        return None


@contextmanager
def _own_modules_by_value() -> Iterator[None]:
    """Make cloudpickle save the functions of the user's own modules whole, and not by their names.

    Such a module may have been edited since it was imported, or have had a variable set.
    """
    import cloudpickle

    already = cloudpickle.list_registry_pickle_by_value()
    modules = [each for each in _own_modules() if each.__name__ not in already]
    for module in modules:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)


def _own_modules() -> Iterator[ModuleType]:
    """Yield each loaded module that is not part of Python, of fuzzyrank or of a library."""
    not_own = {PROJECT, *sys.stdlib_module_names}
    for name, module in list(sys.modules.items()):
        # A lazy module would load itself if it were asked for an attribute.
        attributes = vars(module) if type(module) is ModuleType else {}
        file = attributes.get("__file__")
        if not isinstance(file, str) or attributes.get("__name__") != name:
            continue
        path = Path(file)
        is_library = LIBRARY_FOLDERS & set(path.parts) or name.partition(".")[0] in not_own
        if path.suffix == ".py" and not is_library:
            yield module
