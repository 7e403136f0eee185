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
from fuzzyrank.files import protecting_inputs
from fuzzyrank.report.escaping import printable

INTERRUPTED = 130  # the exit status that shells give to Ctrl-C


class Reply(NamedTuple):
    """What a command prints to stdout, and its exit status. True stands for the status 1."""

    text: str
    status: int = 0


def as_json(value: object) -> str:
    return json.dumps(value, indent=2, allow_nan=False) + "\n"


def tell(message: str) -> None:
    """Print a message to stderr, without any control characters of the user's text."""
    print(printable(message), file=sys.stderr)


def command(answer: Callable[..., Reply]) -> click.Command:
    """Return a function as a click command, which prints its reply and exits with its status.

    Each warning is shown once, and an error is shown without a traceback.
    """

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
                protecting_inputs(),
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
