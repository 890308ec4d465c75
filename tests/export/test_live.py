"""Live worksheets, recalculated by LibreOffice from their formulas alone."""

import shutil
import subprocess
from datetime import date, datetime

import duckdb
import openpyxl
import polars as pl
import pytest
from sqlglot import exp

from ratemill.explain import Published
from ratemill.export import export_workbook, formulas
from ratemill.worksheet import formula
from ratemill.worksheet.plan import Plan
from ratemill.worksheet.translate import Translator, column

FORMULAS = [
    "-a * 2 + POWER(-a, 2) - a / 4 - (a - 1) + 7 % a",
    "COALESCE(n, n + 1, a) + LEAST(n, a, 9) + GREATEST(a, -1)",
    "CASE WHEN n > 1 THEN 1 WHEN NOT n > 1 THEN 2 WHEN n IS NULL AND a BETWEEN 1 AND 3 THEN 3 END",
    "CASE t WHEN 'x' THEN 1 ELSE NULLIF(a, 2.5) END",
    "(n > 1 OR a > 1) AND NOT (n > 1 AND a > 9) AND a IN (1, 2.5)",
    "n > 1 OR a > 9",
    "LEFT(t, 2) || RIGHT(UPPER(t), 1) || SUBSTRING(t, 2, 2)",
    "CEIL(-a) + FLOOR(-a) + ABS(-a) + SIGN(a) + SQRT(a) + LN(EXP(a)) + LOG10(a)",
    "LENGTH(t) + CAST(a AS BIGINT)",
    "MONTHS_BETWEEN(d, e) + YEAR(d) + MONTH(d) + DAY(e)",
]
VALUES = {"a": 2.5, "n": None, "t": 'a"bc', "d": date(2013, 3, 31), "e": date(2012, 2, 29)}


def recalculated(book, folder):
    """openpyxl drops the values that are stored beside formulas, so LibreOffice must compute each."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    book.save(folder / "book.xlsx")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = [
        "soffice",
        profile,
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        folder / "done",
        folder / "book.xlsx",
    ]
    subprocess.run(command, check=True, capture_output=True)
    return openpyxl.load_workbook(folder / "done" / "book.xlsx", data_only=True)


@pytest.fixture(scope="module")
def books(sample_out, tmp_path_factory):
    """A row of every worksheet, as exported and as recalculated. Jones is there with changed inputs."""
    folder = tmp_path_factory.mktemp("live")
    with duckdb.connect(sample_out / "warehouse.duckdb", read_only=True) as db:
        run = Published(db)
        explanations = run.explain("JONES-MGU", "specific") * 2
        for _, worksheet, table, key in run.rated():
            explanations += run.explain(db.sql(f"SELECT max({key}) FROM {table}").fetchall()[0][0], worksheet)
        assert [each.disagreements for each in explanations if each.disagreements] == []
        export_workbook(db, {}, explanations, folder / "export.xlsx")
    book = openpyxl.load_workbook(folder / "export.xlsx")
    for sheet, changes in (
        ("", {"net_to_underwriter": 1, "retention": 0.325}),
        (" (2)", {"deductible": 75_000}),
    ):
        for row in book[f"JONES-MGU specific{sheet}"].iter_rows(min_row=4):
            row[3].value = changes.get(row[1].value, row[3].value)
    sheet = book.create_sheet("formulas")
    for text in FORMULAS:
        sheet.append(["=" + formulas.translate(text, lambda name: formulas.constant(VALUES[name])).whole])
    return openpyxl.load_workbook(folder / "export.xlsx", data_only=True), recalculated(book, folder)


def same(first, second):
    if isinstance(first, int | float) and isinstance(second, int | float):
        return first == pytest.approx(second, rel=1e-11, abs=1e-9)
    return (first or None) == (second or None) or (isinstance(first, datetime) and first == second)


@pytest.mark.slow
def test_every_worksheet_recalculates_to_what_was_published(books):
    exported, computed = books
    names = [name for name in exported.sheetnames if not name.startswith("JONES-MGU")]
    assert len(names) > 10
    differences = [
        (name, cell.coordinate, cell.value, computed[name][cell.coordinate].value)
        for name in names
        for row in exported[name].iter_rows()
        for cell in row
        if not same(cell.value, computed[name][cell.coordinate].value)
    ]
    assert differences == []


def gross(sheet):
    return [row[3] for row in sheet.iter_rows(values_only=True) if row[0] == "29"]


@pytest.mark.slow
def test_changing_the_retention_gives_the_filings_direct_writer_rates(books):
    assert gross(books[1]["JONES-MGU specific"]) == [150.30, 307.41]


@pytest.mark.slow
def test_changing_a_lookups_key_gives_no_premium_rather_than_a_stale_one(books):
    assert gross(books[1]["JONES-MGU specific (2)"]) == ["#N/A", "#N/A"]


@pytest.mark.slow
def test_formulas_mean_in_a_spreadsheet_what_they_mean_in_polars(books):
    row = pl.DataFrame([VALUES], schema_overrides={"n": pl.Float64})
    for text, (value,) in zip(FORMULAS, books[1]["formulas"].iter_rows(values_only=True), strict=True):
        plan = Plan(row.lazy(), row.schema, provenance=False)
        translator = Translator(plan, lambda name: column(name, row.schema[name]))
        result = translator.checked(formula.parse(text)).expr
        assert same(value, plan.frame.select(result).collect().item()), text


def test_every_function_of_the_language_has_a_spreadsheet_form():
    special = {exp.Coalesce, exp.Nullif, exp.Least, exp.Greatest, exp.Substring}
    assert set(formula._FUNCTIONS) - special <= formulas._PATTERNS.keys()
