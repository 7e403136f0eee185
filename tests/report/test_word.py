"""A Word file has real tables, with captions, subscripts and three rules."""

import re
import shutil
import subprocess
from pathlib import Path

import docx
import paper
import pytest
from paper import NASSERI


def written(cli, *arguments):
    cli(*arguments, "--output", "out.docx")
    return docx.Document("out.docx")


def cells(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


def test_a_tableau(cli):
    file = written(cli, "solve", NASSERI, "--trace", "--table", "tableau-2")
    (table,) = file.tables
    assert cells(table)[2:] == [
        ["ℜ", "−5/2", "", "6", "", "36", ""],
        ["x2", "2/3", "1", "1/3", "0", "2", "3"],
        ["slack(r2)", "7/3", "0", "−4/3", "1", "2", "6/7"],
    ]
    letter, index = table.cell(0, 1).paragraphs[0].runs
    assert (letter.text, letter.italic, index.text, index.font.subscript) == ("x", True, "1", True)
    assert table.cell(4, 1)._tc.xpath(".//w:bdr")  # the pivot has a frame

    (caption,) = file.paragraphs
    assert caption.style.name == "Caption"
    assert "Tableau 2 of nasseri-2007 under nasseri: x1 enters" in caption.text
    assert "SEQ Table" in caption._p.xpath("w:fldSimple/@w:instr")[0]


def test_a_table_has_three_rules_and_no_other_line(cli):
    (table,) = written(cli, "solve", NASSERI, "--table", "plan").tables
    rules = [
        [each.tag.rpartition("}")[2] for each in row.cells[-1]._tc.xpath("w:tcPr/w:tcBorders/*")]
        for row in table.rows
    ]
    assert rules == [["top"], ["top"], ["bottom"]]
    assert not table._tbl.xpath(".//w:tblBorders")


def test_names_with_special_characters_stay_text(cli, write):
    text = paper.with_odd_names().replace("[red]", "[red]\\u0001")
    (table,) = written(cli, "solve", write("odd.yaml", text), "--table", "plan").tables
    names = [name.replace("[red]", "[red]\\x01") for name in paper.ODD_NAMES]
    assert [row[0] for row in cells(table)[1:]] == names
    runs = [run for cell in table.columns[0].cells for run in cell.paragraphs[0].runs]
    assert not any(run.italic or run.font.subscript for run in runs)


def test_a_table_that_word_cannot_hold_is_refused(cli, write):
    names = " ".join(f"D{j}" for j in range(64))
    write("wide.yaml", f"assignment: |\n  who {names}\n  A{' 1' * 64}\n  B{' 2' * 64}")
    arguments = "solve", "wide.yaml", "--table", "table", "--output"
    assert "write a .tex or a .txt file" in cli(*arguments, "a.docx", status=2).stderr
    assert not Path("a.docx").exists()
    cli(*arguments, "a.tex")


@pytest.mark.slow
def test_every_kind_of_output_has_the_tables_of_its_latex(cli):
    for command in paper.commands(cli):
        file = written(cli, *command)
        captions = [each for each in file.paragraphs if each.style.name == "Caption"]
        latex = cli(*command, "--format", "latex").stdout
        assert len(file.tables) == len(captions) == latex.count("\\toprule") > 0, command
        assert not re.search("engine|understood", " ".join(p.text for p in file.paragraphs))


@pytest.mark.slow
@pytest.mark.skipif(
    not (shutil.which("soffice") and shutil.which("pdftotext")), reason="needs LibreOffice"
)
def test_libreoffice_opens_it_and_breaks_no_number(cli, tmp_path):
    written(cli, "solve", NASSERI, "--trace")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(
        ["soffice", profile, "--headless", "--convert-to", "pdf", "out.docx"], check=True
    )
    subprocess.run(["pdftotext", "-layout", "out.pdf"], check=True)
    text = Path("out.txt").read_text(encoding="utf-8")
    assert "Table 3. Tableau 3" in text
    assert re.search(r"\(−2/7, 30/7, 30/7, 38/7\) +\(−5/7, 12/7, 18/7, 19/7\) +\(90/7, 148/7", text)
