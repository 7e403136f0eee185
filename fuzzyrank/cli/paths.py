"""Paths on a command line. The shells of Windows leave ~ and patterns to the program."""

import glob
import os
import re
from pathlib import Path
from typing import Any

import click

from fuzzyrank.errors import InputError, listing


def matches(text: str) -> list[str]:
    """Return the paths that a pattern such as *.yaml stands for, or else only the text itself."""
    if os.path.lexists(text):
        return [text]
    path = os.path.expanduser(text)  # noqa: PTH111
    if os.name == "nt":  # PowerShell does not expand %NAME%
        path = os.path.expandvars(path)
    # Only * and ? make a pattern. No name on Windows has those, but brackets are common in names.
    if not re.search("[*?]", path):
        return [path]
    found = glob.glob(path.replace("[", "[[]"), recursive=True)  # noqa: PTH207
    return sorted(found) or [path]


def expanded(text: str) -> str:
    """Return the one path that the text stands for."""
    paths = matches(text)
    if len(paths) > 1:
        raise InputError(f"{text} matches {listing(paths, 4)}; name one of them")
    return paths[0]


class _PathOrPattern(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            path = expanded(value) if isinstance(value, str) else value
        except InputError as error:
            self.fail(str(error), param, ctx)
        return super().convert(path, param, ctx)


PATH = _PathOrPattern(path_type=Path, readable=False)  # the readers have the better messages
