"""What every command does alike: results to stdout, the rest to stderr, and the exit status."""

import json
import sys
import warnings
from collections.abc import Callable, Iterable, Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from functools import wraps
from typing import Any, NamedTuple

import click

from fuzzyrank.errors import FuzzyrankError, FuzzyrankWarning, InputError
from fuzzyrank.files import protecting_inputs
from fuzzyrank.fuzzy.style import Style
from fuzzyrank.report.document import Block
from fuzzyrank.report.escaping import printable
from fuzzyrank.report.rendering import as_csv, render

INTERRUPTED = 130  # the exit status that shells give to Ctrl-C


class Reply(NamedTuple):
    """What a command prints to stdout, and its exit status. True stands for the status 1."""

    text: str
    status: int = 0


def as_json(value: object) -> str:
    return json.dumps(value, indent=2, allow_nan=False) + "\n"


@dataclass(frozen=True)
class Output:
    """What --json, --format and --digits ask for."""

    form: str
    json: bool
    digits: int | None

    def style(self, style: Style) -> Style:
        """Return the style with the digits that the user asked for."""
        return replace(style, digits=self.digits)

    def reply(
        self,
        style: Style,
        *,
        view: Iterable[Block],
        json: Callable[[], object],
        csv: Callable[[], Iterable[Iterable[Any]]],
        before: Sequence[Block] = (),
        after: Sequence[Block] = (),
        failed: bool = False,
    ) -> Reply:
        """Return the answer in the format that the user asked for.

        The blocks `before` and `after` stand around the view. Beside JSON or CSV they go to stderr,
        so that a program can read stdout.
        """
        if not self.json and self.form != "csv":
            return Reply(render([*before, *view, *after], self.form, style), failed)
        if before or after:
            form = "text" if self.form == "csv" else self.form
            print(render([*before, *after], form, style), end="", file=sys.stderr)
        return Reply(as_json(json()) if self.json else as_csv(csv(), self.digits), failed)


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
