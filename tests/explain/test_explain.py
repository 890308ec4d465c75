import re
import shutil
import subprocess
import sys

import duckdb
import pytest
from support import ratemill

from ratemill.explain import Published
from ratemill.explain.html import as_html
from ratemill.explain.text import as_text
from ratemill.pdf import read


@pytest.fixture(scope="module")
def jones(sample_out):
    with duckdb.connect(sample_out / "warehouse.duckdb", read_only=True) as db:
        return Published(db).explain("JONES-MGU", "specific")[0]


def test_the_filings_example_is_explained_line_by_line(jones):
    text = as_text(jones)
    assert re.search(r"^24 +Net premium, employee \.+ 101\.45$", text, re.MULTILINE)
    assert re.search(r"^29 +Gross premium, dependent \.+ 328\.98$", text, re.MULTILINE)
    # 50,300 lies 6% of the way from 50,000 to 55,000.
    assert re.search(r"113\.78 on page \d+, at deductible 50,000, weight 0\.94\n.*55,000, weight 0\.06", text)
    assert "(underwriter_rate + expense) / (1 - retention_share)" in text
    assert jones.disagreements == []


def test_each_cited_cell_is_printed_on_its_page(jones, sample_out):
    [filing] = [path for path in (sample_out / "filings").iterdir() if path.stat().st_size > 200_000]
    cells = [cell for cell in jones.cells.values() if cell["table_name"] == "net_rates"]
    tables = read(filing, pages=sorted({cell["page"] for cell in cells})).tables
    printed = {(table.page, cell.text) for table in tables for row in table.rows for cell in row}
    assert len(cells) == 8
    assert {(cell["page"], cell["printed"]) for cell in cells} <= printed


def test_markup_in_a_name_stays_text(jones):
    name = "<script>alert(1)</script>\x1b[2J"
    jones.trace.row.values["name"], kept = name, jones.trace.row.values["name"]
    try:
        assert "<script>" not in as_html([jones], "2013-12-31", {})
        assert "\x1b" not in as_text(jones)
    finally:
        jones.trace.row.values["name"] = kept


def test_the_command_needs_only_the_output_and_neither_dagster_nor_great_expectations(sample_out, tmp_path):
    shutil.copy(sample_out / "warehouse.duckdb", tmp_path)
    shutil.copytree(sample_out / "filings", tmp_path / "filings")
    script = "from ratemill.pipelines.cli import main; main()"
    arguments = ["explain", "JONES-DIRECT", "--worksheet", "specific", "--out", ".", "--html", "page.html"]
    command = [sys.executable, "-X", "importtime", "-c", script, *arguments]
    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "150.30" in result.stdout
    assert "| polars\n" in result.stderr.replace("  ", "").replace("|p", "| p")
    assert not re.search(r"\| +(dagster|great_expectations)$", result.stderr, re.MULTILINE)
    assert (tmp_path / "page.html").read_text().count("data:image/png") > 10


def test_an_unknown_id_is_an_error_without_a_traceback(sample_out):
    result = ratemill("explain", "x' OR '1'='1", "--out", sample_out)
    assert (result.returncode, result.stdout) == (1, "")
    assert result.stderr == "error: the run as of 2013-12-31 did not rate 'x' OR '1'='1'\n"
