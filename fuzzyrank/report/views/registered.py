"""The answer of `list`: what is registered of one kind, and where each comes from."""

from collections.abc import Iterator

from fuzzyrank.api.catalogue import Description
from fuzzyrank.plugin.label import write_argument
from fuzzyrank.report.document import Block, Cell, Table


def registered_view(kind: str, entries: list[Description]) -> Iterator[Block]:
    """Yield a table of the entries, and then the description of each that has one."""
    columns: dict[str, list[Cell]] = {
        kind: [entry["name"] for entry in entries],
        "parameters": list(map(_parameters, entries)),
        "better": [entry.get("better") for entry in entries],
        "origin": [entry["origin"] for entry in entries],
        "citation": [entry["citation"] for entry in entries],
    }
    filled = {title: cells for title, cells in columns.items() if any(cells)}
    yield Table.of_columns(filled, "l", name=f"{kind}s", caption=f"The {kind}s that are installed")
    yield [f"{entry['name']}: {entry['description']}" for entry in entries if entry["description"]]


def _parameters(entry: Description) -> str:
    """Return the parameters of an entry, each with its default if it has one."""
    defaults = entry["defaults"]
    return ", ".join(
        f"{key}={write_argument(defaults[key])}" if key in defaults else key
        for key in entry["parameters"]
    )
