"""A manual of CSV files with a word in a cell and with layers, from its folder to the warehouse and back."""

import polars as pl
import pytest
from manual.made_up import errors, write
from typer.testing import CliRunner
from worksheet.toy import rows_of

import ratemill
from ratemill.explain import Explanation
from ratemill.explain.text import as_text
from ratemill.manual import Manual, read_manual
from ratemill.outcome import Outcome
from ratemill.pipelines.cli import app
from ratemill.worksheet.trace import trace

MANUAL = """
    inputs:
      groups:
        columns: {group_id: {type: text}, code: {type: text}, size: {type: number}}
    tables:
      rates: {file: rates.csv, keys: {code: {}}%s}
      fees: {file: fees.csv, keys: {size: {type: band}}}
    worksheets:
      quote:
        input: groups
        steps:
          - {name: rate, lookup: {table: rates, match: {code: code}}, optional: true}
          - {line: 1, name: fee, lookup: {table: fees, layers: {size: size}}}
        output: {premium: premium, columns: {premium: {value: "fee + COALESCE(rate, 0)"}}}
"""
REJECTS = r", value: {rejects: {'^\(a\)$': Refer to the company}}"
GROUPS = pl.DataFrame({"group_id": ["A", "B"], "code": ["8810", "9529"], "size": [260, 1]})


@pytest.fixture
def folder(tmp_path):
    folder = write(tmp_path / "raw/manuals/pets", manual=MANUAL % REJECTS)
    (folder / "rates.csv").write_text("code,rate\n*8810,*1.25\n9529,(a)\n")
    (folder / "fees.csv").write_text("size,fee\nFirst 50,4\nNext 100,2\nNext 100,1\nBalance,0.5\n")
    return folder


def test_an_undeclared_word_is_an_error_that_gives_the_setting(folder):
    assert errors(read_manual(folder)) == []
    (error,) = errors(read_manual(write(folder, manual=MANUAL % "")))
    assert r"rejects: {'^\(a\)$': " in error.message


def test_a_word_rejects_its_row_with_the_filings_reason_even_once_stored(folder):
    read, outcome = read_manual(folder), Outcome()
    read.store(outcome)
    for manual in (read, Manual.restore("pets", lambda name: outcome.scan(name).collect())):
        rated = ratemill.rate(manual, GROUPS)
        assert rated.rates["premium"].to_list() == [50 * 4 + 100 * 2 + 100 * 1 + 10 * 0.5 + 1.25]
        assert rated.rejects["reason"].to_list() == ["Refer to the company, for code 9529 (rates)"]


def test_check_shows_each_bands_limits(folder):
    shown = CliRunner().invoke(app, ["check", str(folder), "--show", "fees"]).stdout.splitlines()
    assert shown[0] == "size,value,printed,page,size_low,size_high,size_ends"
    assert shown[3] == "Next 100 (over 150),1.0,1,,150.0,250.0,(]"


def test_explain_cites_each_layers_cell(folder):
    manual = read_manual(folder)
    row = rows_of(manual, "groups", GROUPS.head(1).to_dicts())
    cells = {each["cell"]: each for each in manual.cells.to_dicts()}
    traced = trace(manual, "quote", row, {})
    text = as_text(Explanation("A", manual, "quote", row.row(0, named=True), traced, traced.outputs, cells))
    assert "4 in fees.csv, at size First 50, on 50 gives 200" in text
    assert "0.5 in fees.csv, at size Balance (over 250), on 10 gives 5" in text
