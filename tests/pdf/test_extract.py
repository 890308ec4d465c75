import csv
import json

import openpyxl
import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader
from support import ratemill

ROWS = [
    ["SIC", "Rate", "Note"],
    ["0111", "-1.50", "=1+1"],
    ["0211", "2.00", "@SUM(A1)"],
    ["0311", "2.50", "x"],
]


def table(pen):
    pen.text(72, 100, "Industry", "Helvetica-Bold", 13)
    pen.rows([72, 140, 200], 130, ROWS)


def scan(pen):
    pen.canvas.drawImage(ImageReader(Image.new("L", (20, 20), 200)), 0, 0, 612, 792)


def test_json_has_the_chosen_pages_and_stderr_names_the_scan(draw):
    result = ratemill("extract", draw(table, table, scan), "--pages", "2-3")
    (found,) = json.loads(result.stdout)
    assert (found["page"], found["rows"], found["headings"]) == (2, ROWS, ["Industry"])
    assert result.returncode == 0 and "page 3 not read: it is a scan" in result.stderr


def test_csv_keeps_figures_as_printed_and_formulas_inert(draw):
    rows = list(csv.reader(ratemill("extract", draw(table), "--format", "csv").stdout.splitlines()))
    assert rows[1:3] == [["0111", "-1.50", "'=1+1"], ["0211", "2.00", "'@SUM(A1)"]]


def test_a_workbook_holds_only_text(draw, tmp_path):
    ratemill("extract", draw(table), "--output", tmp_path / "tables.xlsx", check=True)
    sheet = openpyxl.load_workbook(tmp_path / "tables.xlsx").worksheets[0]
    assert [list(row) for row in sheet.values] == ROWS
    assert {cell.data_type for row in sheet for cell in row} == {"s"}


@pytest.mark.parametrize(
    ("pages", "status", "message"), [("9-3", 2, "not a page"), ("7", 1, "no page 7"), ("1", 1, "--ocr")]
)
def test_a_failure_says_why_and_leaves_the_last_output(draw, tmp_path, pages, status, message):
    (tmp_path / "old.json").write_text("[]")
    result = ratemill("extract", draw(scan), "--pages", pages, "--output", tmp_path / "old.json")
    assert result.returncode == status and message in result.stderr and "Traceback" not in result.stderr
    assert (tmp_path / "old.json").read_text() == "[]"
