"""Every Python example of the docs runs as written, and gives the right answer."""

import csv
import re

import dagster as dg
import polars as pl
import pytest
from pytest import approx
from support import PAGES, RAW, ROOT

RUN = []


def examples(page):
    return re.findall(r"^ *```py\w*\n(.*?)^ *```", page.read_text(encoding="utf-8"), re.M | re.S)


def runs(page):
    """Give the test, as `example`, the names that the page's one example defines."""
    RUN.append(page)
    return pytest.mark.parametrize("example", [page], indirect=True)


@pytest.fixture
def example(request, monkeypatch, tmp_path, capsys):
    (tmp_path / "raw").symlink_to(RAW)
    (tmp_path / "filing.pdf").symlink_to(RAW / "manuals/stop-loss-2013/filing.pdf")
    monkeypatch.chdir(tmp_path)
    [code], names = examples(ROOT / request.param), {}
    exec(code, names)
    return names | {"printed": capsys.readouterr().out}


def test_no_example_is_passed_over():
    assert sorted(RUN) == sorted(page.relative_to(ROOT).as_posix() for page in PAGES for _ in examples(page))


@pytest.mark.slow
@runs("docs/python-api.md")
def test_a_frame_is_rated_from_the_filings_printed_rate(example):
    rating = example["rating"]
    [rate], [lines] = rating.rates.to_dicts(), rating.lines.to_dicts()
    assert rating.rejects.is_empty()
    assert lines["base_rate_employee"] == 94.43  # page 112: type II, area E, $50,000, paid in 12 months
    assert rate["gross_employee"] == approx(rate["net_employee"] / (1 - 0.3), abs=0.005)
    assert rate["annual_premium"] == approx(12 * (80 * rate["gross_employee"] + 40 * rate["gross_dependent"]))
    assert str(rate["gross_employee"]) in example["printed"]


@runs("docs/extraction.md")
def test_a_pages_table_is_read_as_printed(example):
    table = example["table"]
    assert example["printed"].startswith("101 ['AREA A'")
    assert [cell.text for cell in table.rows[table.header_rows + 2]][:3] == ["7,500", "198.09", "378.02"]


@runs("docs/methods/general-study.md")
def test_a_census_is_studied_with_the_lapses_that_its_file_has(example):
    with (RAW / "experience/census.csv").open() as file:
        lapses = sum(row["status"] == "Lapse" and row["exit_date"] < "2014" for row in csv.DictReader(file))
    assert example["cells"]["actual"].sum() == lapses > 0


@runs("docs/methods/reserving.md")
def test_a_folder_is_reserved_on_the_last_five_link_ratios(example):
    cells = pl.read_csv(RAW / "reserving/triangles.csv", infer_schema_length=None)
    paid = cells.filter(triangle="teng_medical").pivot("development", index="origin", values="paid")
    last_five = paid.drop_nulls("24").tail(5)
    factors = example["outcome"].scan("reserving.factors").collect()
    factor = factors.filter(triangle="teng_medical", method="recent", development=12)["factor"]
    assert factor.item() == approx(last_five["24"].sum() / last_five["12"].sum())
    assert "teng_" in example["printed"]


@runs("docs/operations.md")
def test_the_definitions_merge_into_a_deployment(example):
    defs = example["defs"]
    dg.Definitions.validate_loadable(defs)
    assert defs.resolve_job_def("portfolio").asset_layer.executable_asset_keys >= {
        dg.AssetKey(["rating", "stop_loss"]),
        dg.AssetKey(["publish", "warehouse"]),
    }
