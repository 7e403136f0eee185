"""Nothing is solved twice, nothing stale is reused, and nothing is lost."""

import errno
import json
import os
import shutil
import sqlite3
import stat
from contextlib import suppress
from pathlib import Path

import pytest
from oracles import CASES, PAPER, plugin_source, rows_of, tables_in

import fuzzyrank as fr
from fuzzyrank.execution.store import open_store
from fuzzyrank.results.csv_file import CsvFile
from fuzzyrank.results.folder import Folder

TEXT = """
rankings: [nasseri, mine]
plugins: [mine.py]
problems: [p.yaml, {generate: diet, rows: 3, count: 3, fuzzify: {spread: 0.5}}]
"""


@pytest.fixture
def run(write, cli):
    write("p.yaml", PAPER.read_bytes())
    write("mine.py", plugin_source("mine", "a.lower"))

    def run(*options, text=TEXT, status=0):
        """How many problems were solved, or the error."""
        write("e.yaml", text)
        result = cli("run", "e.yaml", "--out", "out", "--no-report", *options, status=status)
        if result.stderr.startswith("error"):
            return result.stderr
        return json.loads(Path("out/run.json").read_text(encoding="utf-8"))["problems"]["solved"]

    return run


@pytest.mark.slow
def test_only_what_changed_is_solved_again(run, write, monkeypatch):
    assert run() == 4
    first = tables_in("out")
    with monkeypatch.context() as patch:
        patch.delattr("fuzzyrank.execution.scheduling.work")
        assert run() == 0
    assert tables_in("out") == first

    write("p.yaml", PAPER.read_text(encoding="utf-8") + "# a comment\n")
    assert run() == 0
    write("p.yaml", PAPER.read_text(encoding="utf-8").replace("<= 6", "<= 3"))
    assert run() == 1
    assert rows_of("out/solutions.csv")[0]["rank"] == "21.75"
    write("mine.py", plugin_source("mine", "a.upper"))
    assert run() == 4
    assert run(text=TEXT.replace("count: 3", "count: 5")) == 2
    assert run("--engine", "highs") == 4
    assert run("--engine", "highs", "--fresh") == 4


def test_timeouts_and_errors_are_never_kept_as_finished(run, write, monkeypatch):
    assert run(text=TEXT + "time_limit: 0", status=1) == 4
    assert {row["status"] for row in rows_of("out/solutions.csv")} == {"timeout"}
    with monkeypatch.context() as patch:
        patch.setattr("fuzzyrank.execution.procedure.compare_rankings", lambda *_, **__: 1 / 0)
        assert run(status=1) == 4
    assert "ZeroDivisionError" in rows_of("out/problems.csv")[0]["message"]
    assert run() == 4


@pytest.mark.slow
def test_its_own_stale_files_go_and_others_files_stay(run, write, cli):
    write("out/notes.csv", "mine")
    run(text=TEXT + "atlas: regions")
    cli("report", "out")
    assert {"regions.csv", "report.html"} <= {path.name for path in Path("out").iterdir()}
    run()
    assert sorted(path.name for path in Path("out").iterdir()) == [
        ".fuzzyrank", "agreement.csv", "bases.csv", "basis_changes.csv", "changes.csv", "notes.csv",
        "problems.csv", "run.json", "solutions.csv", "summary.csv", "summary.md", "summary.tex",
    ]  # fmt: skip
    write("out/regions.csv", "mine too")
    assert "did not write regions.csv" in run(text=TEXT + "atlas: regions", status=2)
    run()
    assert Path("out/regions.csv").read_text(encoding="utf-8") == "mine too"


def test_a_full_disk_leaves_the_earlier_results_whole(run, monkeypatch):
    run()
    before = tables_in("out")

    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(CsvFile, "write", full)
        assert "No space left" in run(text=TEXT.replace("count: 3", "count: 4"), status=1)
    assert tables_in("out") == before
    assert fr.Results("out").run["problems"]["total"] == 4


def test_a_second_run_into_the_folder_is_turned_away(run):
    run()
    before = tables_in("out")
    with open_store(Folder(Path("out"))):
        assert "another run is using it" in run("--fresh", status=1)
    assert (tables_in("out"), run()) == (before, 0)


def test_a_run_cut_off_among_its_renames_is_not_taken_for_whole(run, cli, monkeypatch):
    run()
    replace = Path.replace

    def dies_at_summary(self, target):
        if self == Path("out/.fuzzyrank/staging/summary.csv"):
            raise KeyboardInterrupt
        return replace(self, target)

    bigger = TEXT.replace("count: 3", "count: 4")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", dies_at_summary)
        run(text=bigger, status=130)
    assert "interrupted" in cli("diff", "out", "out", status=2).stderr
    assert run(text=bigger) == 0
    assert rows_of("out/summary.csv")[0]["problems"] == "5"


def test_a_damaged_store_is_named(run, write):
    write("out/.fuzzyrank/store.sqlite", "not a database, though long enough to be one" * 9)
    assert "store is damaged" in run(status=1)


def test_results_of_a_newer_format_are_refused(write):
    folder = fr.run_experiment(
        write("e.yaml", f"rankings: yager\nproblems: '{CASES}/tie.yaml'"), report=False
    ).folder
    record = folder / "run.json"
    record.write_text(
        record.read_text(encoding="utf-8").replace('"format": 1', '"format": 2'), encoding="utf-8"
    )
    with pytest.raises(fr.InputError, match="upgrade fuzzyrank"):
        fr.Results(folder)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("edit", "diff_status"),
    [
        (lambda text: "", 2),
        (lambda text: text.replace(",", ";"), 2),
        (lambda text: text.replace("optimal,", "optimal,about "), 2),
        (lambda text: text[: text.rindex("\n", 0, -1) + 1], 1),
    ],
    ids=["emptied", "semicolons", "words for numbers", "a row cut"],
)
def test_an_edited_table_is_never_reported_as_the_run(run, cli, edit, diff_status):
    run()
    table = Path(shutil.copytree("out", "edited"), "solutions.csv")
    table.write_text(edit(table.read_text(encoding="utf-8")), encoding="utf-8")
    assert "solutions.csv: this is not the table" in cli("report", "edited", status=2).stderr
    cli("diff", "out", "edited", status=diff_status)


def test_windows_line_ends_are_no_edit(run, cli):
    run()
    for table in Path("out").glob("*.csv"):
        table.write_bytes(table.read_bytes().replace(b"\n", b"\r\n"))
    assert "Wrote" in cli("report", "out").stdout


@pytest.mark.slow
@pytest.mark.parametrize("opened_late", [False, True])
def test_a_file_that_is_open_in_excel_leaves_the_earlier_results_whole(
    run, cli, monkeypatch, opened_late
):
    run(text=TEXT + "atlas: line")
    before = tables_in("out")
    replace = Path.replace
    locked = {Path("out/summary.csv"), Path("out/intervals.csv")}

    def as_on_windows(self, target):
        if locked & {self, target} and not (opened_late and self == target):
            raise PermissionError(errno.EACCES, "Access is denied", str(self))
        return replace(self, target)

    bigger = TEXT.replace("count: 3", "count: 4")
    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", as_on_windows)
        said = run(text=bigger, status=1)
    assert ("intervals.csv" if opened_late else "intervals.csv, summary.csv open") in said
    assert tables_in("out") == before
    cli("diff", "out", "out")
    assert run(text=bigger) == 0


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        (sqlite3.SQLITE_IOERR_LOCK, "Network drives"),
        (sqlite3.SQLITE_PROTOCOL, "Network drives"),
        (sqlite3.SQLITE_READONLY, "permissions"),
        (sqlite3.SQLITE_FULL, "free some space"),
    ],
)
def test_a_failure_of_the_store_names_its_cause(run, monkeypatch, code, cause):
    def fail(*_, **__):
        error = sqlite3.OperationalError("as SQLite says")
        error.sqlite_errorcode = code
        raise error

    monkeypatch.setattr(sqlite3, "connect", fail)
    said = run(status=1)
    assert cause in said
    assert ("free some space" in said) == (code == sqlite3.SQLITE_FULL)


@pytest.mark.parametrize("name", ["summary.csv", "run.json"])
def test_a_read_only_result_is_replaced_as_on_linux(run, monkeypatch, name):
    def as_on_windows(function, position):
        def refusing(*paths, **options):
            target = paths[position]
            with suppress(FileNotFoundError):
                mode = os.stat(target, dir_fd=options.get("dir_fd")).st_mode
                if not mode & stat.S_IWRITE and not (position and paths[0] == target):
                    raise PermissionError(errno.EACCES, "Access is denied", str(target))
            return function(*paths, **options)

        return refusing

    run()
    Path("out", name).chmod(stat.S_IREAD)
    monkeypatch.setattr(os, "unlink", as_on_windows(os.unlink, 0))
    monkeypatch.setattr(os, "replace", as_on_windows(os.replace, 1))
    for _ in range(2):
        run()
        assert not Path("out/.fuzzyrank/staging").exists()
