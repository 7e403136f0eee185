"""The saving of a problem as a problem file.

The readers accept whatever people paste, so they tidy names and find layouts. A text may therefore
read back as something else. Each text is read back before it is written, and a file that would load
as another problem is never written.
"""

from dataclasses import replace
from pathlib import Path

from fuzzyrank.errors import InputError, collecting_warnings, warn
from fuzzyrank.files import write_whole
from fuzzyrank.formats.problem_file import read_problem
from fuzzyrank.formats.problem_text import problem_text
from fuzzyrank.formats.source import Source
from fuzzyrank.formats.text import text_of
from fuzzyrank.formats.yaml_tree import as_fields, parse_yaml
from fuzzyrank.model.problem import Problem
from fuzzyrank.model.sameness import first_difference

_SUFFIXES = (".yaml", ".yml")


def save_problem(problem: Problem, path: Path) -> None:
    """Write a file that loads as the same problem, or else raise InputError and write nothing."""
    if path.suffix.lower() not in _SUFFIXES:
        raise InputError("a problem is saved as a problem file; end the name with .yaml", str(path))
    text = problem_text(problem)
    fault = _fault_in(text, problem, path)
    if fault:
        text = _written_out(problem, path)
    if not text:
        raise InputError(
            f"the problem was not saved, because in a file {fault}. If a name is the cause, "
            "use a simpler one. Otherwise keep the code or the files that make this problem",
            str(path),
        )
    write_whole(path, text.encode())
    if fault:
        warn(
            f"{path}: the problem is written out with all its constraints, because as a table "
            f"{fault}. It has the same solutions, but no longer counts as a table or a network"
        )


def _written_out(problem: Problem, path: Path) -> str:
    """Return a table or a network as a plain linear program, or "" if that would change it."""
    if not _means_the_same_without_routes(problem):
        return ""
    plain = replace(problem, routes=None)
    text = problem_text(plain)
    return "" if _fault_in(text, plain, path) else text


def _fault_in(text: str, problem: Problem, path: Path) -> str:
    """Return why a text does not load as the problem, or "" if it does."""
    try:
        as_read = text_of(text.encode(), path)
        with collecting_warnings():  # the user gets any warning when the file is loaded
            content = as_fields(parse_yaml(as_read, path), "a problem file")
            loaded, _ = read_problem(Source(path=path, content=content))
    except UnicodeError:
        return "a name holds a character that UTF-8 does not have"
    except InputError as error:
        return f"it would not load, perhaps for one of its names ({error.message})"
    difference = first_difference(problem, loaded)
    return difference and f"{difference} would change"


def _means_the_same_without_routes(problem: Problem) -> bool:
    """Return whether it is a table or a network whose constraints already say all of it.

    They do not if a ranking, a level or a rule still decides which side is met in full.
    """
    routes = problem.routes
    if routes is None or routes.by_rank:
        return False
    return not (problem.level is not None or problem.feasibility or problem.unscaled)
