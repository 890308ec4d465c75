import duckdb
import openpyxl
import polars as pl
import pytest
from support import ratemill

from ratemill.errors import RatemillError
from ratemill.export import chosen_tables, export_files, export_workbook, workbook

NAMES = ["=1+1", "+A1", "@SUM(A1)", "-x", "+1", "http://example.test", "007", "plain"]


@pytest.fixture
def db():
    with duckdb.connect() as db:
        db.execute("CREATE SCHEMA audit; CREATE SCHEMA line")
        db.execute("CREATE VIEW audit.current_run AS SELECT DATE '2020-01-31' AS as_of, 0 AS errors")
        db.execute("CREATE TABLE line.rates AS SELECT unnest(?) AS name, -1.5 AS premium", [NAMES])
        yield db


def test_text_stays_text_and_a_long_table_runs_on_over_sheets(db, tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 3)
    notes = export_workbook(db, chosen_tables(db), [], tmp_path / "a.xlsx")
    sheets = openpyxl.load_workbook(tmp_path / "a.xlsx").worksheets[1:]
    cells = [row[0] for sheet in sheets for row in sheet.iter_rows(min_row=2)]
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in cells] == [
        (name, "s", None) for name in NAMES
    ]
    assert notes == ["line.rates is past Excel's row limit, so it runs over 3 sheets."]


def test_text_too_long_for_a_cell_is_refused_and_not_cut(db, tmp_path):
    db.execute("INSERT INTO line.rates VALUES (repeat('x', 40000), 1)")
    with pytest.raises(RatemillError, match="row 10 holds more than"):
        export_workbook(db, chosen_tables(db), [], tmp_path / "a.xlsx")
    assert list(tmp_path.iterdir()) == []


def test_csv_disarms_formulas_and_parquet_keeps_everything(db, tmp_path):
    for suffix in ("csv", "parquet"):
        export_files(db, ["line.rates"], tmp_path, suffix)
    assert pl.read_parquet(tmp_path / "line.rates.parquet")["name"].to_list() == NAMES
    written = pl.read_csv(tmp_path / "line.rates.csv")
    assert written.rows() == [(name, -1.5) for name in [*(f"'{each}" for each in NAMES[:4]), *NAMES[4:]]]


def test_an_unknown_table_gets_a_suggestion(db):
    with pytest.raises(RatemillError, match=r"did you mean 'line\.rates'"):
        chosen_tables(db, ["line.rate"])


def test_the_command_writes_every_row(sample_out, warehouse, tmp_path):
    result = ratemill(
        "export", "--out", sample_out, "--table", "medical.*_rates", "--output", tmp_path / "a.xlsx"
    )
    assert result.returncode == 0, result.stderr
    written = pl.read_excel(tmp_path / "a.xlsx", sheet_name="medical.renewal_rates", engine="openpyxl")
    assert (
        written["composite_rate"].to_list()
        == warehouse.table("medical.renewal_rates").pl()["composite_rate"].to_list()
    )
