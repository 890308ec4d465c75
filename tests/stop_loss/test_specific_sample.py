"""The sample's specific quotes and networks, from the PDF to the warehouse."""

import shutil

import polars as pl
import pytest
from rated_line import rate_folder
from stop_loss.quoting import Folder
from support import RAW

from benchmarks.samples.stop_loss import block
from ratemill.errors import InputError

PRINTED = {
    "adjustments": (141.62, 91.79, 1023.22, 177.48, 354.81, 172.42, 176.20),
    "worksheet": (101.45, 207.50, 160.84, 328.98, 150.30, 307.41),
    "experience": (73.33, 194.57, 72.57, 192.55, 0.148),
    "frequency and aggregating": (68_803, 76_074, 463_461),
    "networks": (0.2091, 0.801, 0.1907),
}


def test_the_filings_results_are_computed_to_their_printed_precision(warehouse):
    query = "SELECT computed FROM audit.examples WHERE manual = 'stop-loss-2013' AND passed"
    computed = {round(value, 6) for (value,) in warehouse.sql(query).fetchall()}
    assert {figure for figures in PRINTED.values() for figure in figures} <= computed


def test_the_filings_group_is_rated_from_the_samples_files(warehouse):
    query = """
        SELECT net_employee, net_dependent, s.gross_employee, s.gross_dependent,
            s.annual_premium, a.annual_premium
        FROM stop_loss.specific_rates s JOIN stop_loss.aggregating_rates a USING (group_id)
        WHERE group_id = 'JONES-MGU'
    """
    assert warehouse.sql(query).fetchall() == [(101.45, 207.50, 160.84, 328.98, 539_534.88, 463_461)]


def test_each_hospitals_worksheet_is_stored_as_the_filing_prints_it(warehouse):
    query = """
        SELECT value FROM stop_loss.network_discount_hospitals_worksheet
        WHERE network_id = 'KANSAS-CITY' AND line = '1.11' ORDER BY value
    """
    assert [value for (value,) in warehouse.sql(query).fetchall()] == [0.6925, 0.7346, 0.8, 0.85]


def test_the_samples_left_over_files_do_not_touch_a_users_own_block(sample_manual, tmp_path):
    folder = shutil.copytree(
        RAW / "stop_loss", tmp_path / "stop_loss", ignore=shutil.ignore_patterns("aggregate*", "medical*")
    )
    groups, census = block(1000, seed=5, contract_only=True)  # with ids that the sample also has
    groups.write_csv(folder / "groups.csv")
    census.write_csv(folder / "census.csv")
    rated = rate_folder(folder, sample_manual("stop-loss-2013"))
    assert rated("audit.rejects").rows() == []
    assert rated.ids("specific_rates") == set(groups["group_id"])
    standard = groups.filter(pl.col("out_of_pocket").is_null()).select("group_id")
    assert set(
        rated("specific_lines").join(standard, on="group_id")["out_of_pocket_adjustment_employee"]
    ) == {0}


def test_a_missing_column_fails_with_its_file_and_name(sample_manual, tmp_path):
    folder = Folder()
    folder.group("A", census={"age": 42, "has_dependents": "N"})
    with pytest.raises(InputError, match=r"(?s)census\.csv.*sex"):
        folder.rate(tmp_path, sample_manual("stop-loss-2013"))
