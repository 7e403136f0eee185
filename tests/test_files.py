"""A file is written whole or not at all, and an input is never replaced."""

import errno
import os
from pathlib import Path

import pytest

import fuzzyrank as fr
from fuzzyrank.files import note_input, protecting_inputs, write_whole


def fail_with(code):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    return fail


@pytest.mark.parametrize(
    ("owner", "step", "code", "remedy"),
    [
        (os, "fsync", errno.ENOSPC, "choose another path"),
        (Path, "replace", errno.EACCES, "Word has it open"),
    ],
)
def test_a_failed_write_leaves_the_earlier_file_and_no_draft(
    write, monkeypatch, owner, step, code, remedy
):
    path = write("table.tex", "earlier")
    monkeypatch.setattr(owner, step, fail_with(code))
    with pytest.raises(fr.FuzzyrankError, match=f"cannot write .*table.tex.*{remedy}"):
        write_whole(path, b"later")
    assert path.read_bytes() == b"earlier"
    assert list(path.parent.iterdir()) == [path]


def test_a_missing_folder_is_made():
    write_whole(Path("a/b/table.tex"), b"new")
    assert Path("a/b/table.tex").read_bytes() == b"new"


@pytest.mark.skipif(os.name == "nt", reason="links and modes are those of POSIX")
def test_a_link_and_the_mode_are_kept(write):
    path = write("real.tex", "earlier")
    path.chmod(0o640)
    Path("link.tex").symlink_to(path)
    write_whole(Path("link.tex"), b"later")
    assert Path("link.tex").is_symlink()
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (b"later", 0o640)


def test_an_input_is_known_under_another_name_and_only_during_its_command(write):
    path = write("costs.csv", "earlier")
    os.link(path, "other.csv")
    with protecting_inputs():
        note_input(path)
        with pytest.raises(fr.InputError, match="an input of the command"):
            write_whole(Path("other.csv"), b"later")
    assert path.read_bytes() == b"earlier"
    write_whole(path, b"later")
    assert path.read_bytes() == b"later"


def test_a_folder_is_refused():
    Path("tables.tex").mkdir()
    with pytest.raises(fr.InputError, match="name a file"):
        write_whole(Path("tables.tex"), b"")
