"""Each scaffold is a package whose tests pass, once its entry point is on the path."""

import os
import shlex
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest

KINDS = ["ranking", "method", "measure", "generator", "suite"]


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_its_tests_pass_and_its_first_command_works(kind, cli, write, monkeypatch):
    printed = cli("new-plugin", "min", "--kind", kind).stdout  # a name that Python has too
    project = tomllib.loads(Path("min/pyproject.toml").read_text("utf-8"))["project"]
    ((name, module),) = project["entry-points"]["fuzzyrank"].items()
    info = "min/src/fuzzyrank_min-0.1.0.dist-info"
    write(f"{info}/METADATA", f"Metadata-Version: 2.1\nName: {project['name']}\nVersion: 0.1.0\n")
    write(f"{info}/entry_points.txt", f"[fuzzyrank]\n{name} = {module}\n")
    monkeypatch.delenv("FUZZYRANK_DISABLE_PLUGINS")
    monkeypatch.setenv("PYTHONPATH", str(Path("min/src").resolve()), prepend=os.pathsep)

    first_command = shlex.split(printed.splitlines()[-1])
    if kind != "ranking":
        first_command.append("--dry-run")
    for command in (["pytest", "-q", "min"], first_command):
        done = subprocess.run([sys.executable, "-m", *command], capture_output=True, check=False)
        assert done.returncode == 0, done.stdout + done.stderr


def test_a_name_that_is_taken_is_refused(cli):
    for name, kind in (("vogel", "method"), ("simplex", "method"), ("standard", "suite")):
        assert "choose another name" in cli("new-plugin", name, "--kind", kind, status=2).stderr
    cli("new-plugin", "vogel", "--kind", "measure")
