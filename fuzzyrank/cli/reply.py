"""What every command does alike: results to stdout, the rest to stderr, and the exit status."""

import json
import sys
import warnings
from collections.abc import Callable
from contextlib import redirect_stdout
from functools import wraps
from typing import Any, NamedTuple

import click

from fuzzyrank.errors import FuzzyrankError, FuzzyrankWarning, InputError
from fuzzyrank.report.escaping import printable


class Reply(NamedTuple):
    text: str
    status: int = 0


def as_json(value: object) -> str:
    return json.dumps(value, indent=2, allow_nan=False) + "\n"


def tell(message: str) -> None:
    print(printable(message), file=sys.stderr)


def command(answer: Callable[..., Reply]) -> click.Command:
    @wraps(answer)
    def run(**arguments: Any) -> None:
        told: set[str] = set()

        def show(message: Warning | str, *_: Any, **__: Any) -> None:
            if str(message) not in told:
                told.add(str(message))
                tell(f"warning: {message}")

        try:
            # A plugin's print() must not end up in the middle of --json.
            with (
                warnings.catch_warnings(action="always", category=FuzzyrankWarning),
                redirect_stdout(sys.stderr),
            ):
                warnings.showwarning = show
                reply = answer(**arguments)
        except FuzzyrankError as error:
            tell(f"error: {error}")
            sys.exit(2 if isinstance(error, InputError) else 1)
        sys.stdout.write(reply.text)
        sys.stdout.flush()
        sys.exit(int(reply.status))

    return click.command()(run)
