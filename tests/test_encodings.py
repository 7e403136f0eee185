"""The default encoding of Windows is a code page, so all code names the encoding that it means."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
FOLDERS = ("fuzzyrank", "tests", "plugins", "experiments/benchmark")


def lacks_encoding(call):
    """Return whether a call reads or writes text in whatever encoding the system has."""
    name = getattr(call.func, "attr", getattr(call.func, "id", ""))
    keywords = {keyword.arg for keyword in call.keywords}
    texts = [each.value for each in call.args if isinstance(each, ast.Constant)]
    if "encoding" in keywords or {"utf-8", "utf-8-sig"} & set(texts):
        return False
    if name == "open":
        return not {"rb", "wb", "ab", "xb"} & set(texts)
    # fuzzyrank has a function read_text of its own, which finds the encoding of a user's file.
    is_method = isinstance(call.func, ast.Attribute)
    is_process = any(
        each.arg == "text" and ast.unparse(each.value) == "True" for each in call.keywords
    )
    return is_process or (is_method and name in ("read_text", "write_text"))


def calls_without_encoding():
    for path in (path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Call) and lacks_encoding(node):
                yield path, node


@pytest.mark.slow
def test_every_file_and_process_is_read_in_a_named_encoding():
    assert [f"{path}:{call.lineno}" for path, call in calls_without_encoding()] == []
