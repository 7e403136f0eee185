"""The writing of one file that a user has named, such as a table or a figure.

A file is written whole or not at all. A command also never replaces a file that it has read.
"""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from fuzzyrank.errors import FuzzyrankError, InputError

# A problem file may name further files, so only the readers know what a command has read.
_inputs: ContextVar[set[Path] | None] = ContextVar("files that were read", default=None)


@contextmanager
def protecting_inputs() -> Iterator[None]:
    """Keep `write_whole` from replacing any file that is passed to `note_input` meanwhile."""
    token = _inputs.set(set())
    try:
        yield
    finally:
        _inputs.reset(token)


def note_input(path: Path) -> None:
    """Record that a file is read. Outside `protecting_inputs`, this does nothing."""
    inputs = _inputs.get()
    if inputs is not None:
        inputs.add(path)


def require_replaceable(path: Path) -> None:
    """Raise InputError if a path is a folder, an input, or a file that is protected."""
    if not os.path.exists(path):  # noqa: PTH110, because Path.exists raises for a name too long
        return
    if not path.is_file():
        raise InputError("this is not a file, but a folder or a device; name a file", str(path))
    if any(each.exists() and each.samefile(path) for each in _inputs.get() or ()):
        raise InputError(
            "this file is an input of the command, and is not replaced; choose another name",
            str(path),
        )
    if not os.access(path, os.W_OK):
        raise InputError("this file is read-only; choose another name", str(path))


def write_whole(path: Path, content: bytes) -> None:
    """Write a file. If that fails, an earlier file of that name stays as it was."""
    require_replaceable(path)
    target = Path(os.path.realpath(path))  # a link must still lead to the file afterwards
    # The draft is in the same folder, because only there is a move a single step.
    draft = target.with_name(f".fuzzyrank-{uuid.uuid4().hex[:8]}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("xb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # there may be no earlier file, and some drives have no modes
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        remedy = "choose another path"
        if isinstance(error, PermissionError):  # Windows replaces no file that is open
            remedy = f"close it if a program such as Word has it open, or {remedy}"
        raise FuzzyrankError(
            f"cannot write {path}: {error.strerror}. Nothing was changed; {remedy}"
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()
