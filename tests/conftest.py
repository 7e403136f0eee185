import os
import textwrap

import pytest
from click.testing import CliRunner
from hypothesis import settings

from fuzzyrank.cli import fuzzyrank
from fuzzyrank.plugin.manager import DISABLE_VARIABLE
from fuzzyrank.rankings import registry

settings.register_profile("seeded", derandomize=True, database=None, deadline=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _built_ins_only(monkeypatch, tmp_path):
    """No test depends on what else is installed, or writes into the checkout."""
    monkeypatch.setenv(DISABLE_VARIABLE, "1")
    monkeypatch.delenv("COVERAGE_PROCESS_CONFIG", raising=False)  # it slows child processes
    monkeypatch.chdir(tmp_path)
    forget_plugins()
    yield
    forget_plugins()


def forget_plugins():
    registry.installed.cache_clear()
    registry.registry_with.cache_clear()


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        data = (
            content
            if isinstance(content, bytes)
            else textwrap.dedent(content).lstrip("\n").encode()
        )
        path.write_bytes(data)
        return path

    return write


@pytest.fixture
def cli():
    """Run a command in this process. A traceback fails the test, and so does another status."""

    def cli(*arguments, status=0):
        result = CliRunner().invoke(fuzzyrank, list(map(str, arguments)), catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return cli


@pytest.fixture
def install(write, tmp_path, monkeypatch):
    """Put a distribution with a real entry point on the path."""
    monkeypatch.delenv(DISABLE_VARIABLE)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=os.pathsep)

    def install(name, source, version="1.0"):
        module = f"{name}_{abs(hash((tmp_path, source)))}"
        write(f"site/{module}.py", source)
        info = f"site/{name}-{version}.dist-info"
        write(f"{info}/METADATA", f"Metadata-Version: 2.1\nName: {name}\nVersion: {version}\n")
        write(f"{info}/entry_points.txt", f"[fuzzyrank]\n{name} = {module}\n")
        monkeypatch.syspath_prepend(tmp_path / "site")
        forget_plugins()

    return install
