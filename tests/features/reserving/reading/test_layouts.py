"""Each layout gives the triangle that the long one would."""

from datetime import date

import polars as pl
import pytest

from ratemill.errors import InputError

WIDE = "2020,100,150,160,168\n2021,200,350,390,\n2022,200,300,,\n2023,400,,,\n"


@pytest.mark.parametrize(
    "text",
    [
        "origin,12,24,36,48\n" + WIDE,
        "Paid losses\n\nAccident Year,12 mos.,24 mos.,36 mos.,48 mos.\n" + WIDE + "Total,900,800,550,168\n",
        ",0-12,12-24,24-36,36-48\n" + WIDE,
        "AY,1,2,3,4\n" + WIDE,
        "AY,lag 0,lag 1,lag 2,lag 3\n" + WIDE,
        "AY,12,24,36,48\n2020,100,150,160,168\n2021,200,350,390,0\n2022,200,300,0,0\n2023,400,0,0,0\n",
        "AY,2020,2021,2022,2023\n2020,100,150,160,168\n2021,0,200,350,390\n2022,-,-,200,300\n2023,,,,400\n",
    ],
)
def test_a_wide_triangle_is_read(run, unpaid, text):
    result = run(text)
    assert result("rejects").is_empty()
    assert (result.total(), result.total("valuation_date")) == (unpaid, date(2023, 12, 31))


def test_a_wide_file_may_hold_counts_and_exposure(run):
    text = (
        "triangle,measure,origin,exposure,12,24\na,paid,2020,50,1,2\n,reported,2020,,7,9\n,closed,2020,,3,8\n"
    )
    cells = run(text)("cells").select("triangle", "paid", "reported_count", "closed_count", "exposure")
    assert cells.rows() == [("a", 1, 7, 3, 50), ("a", 2, 9, 8, 50)]


def test_each_file_of_the_triangles_folder_is_a_triangle(run, long, unpaid):
    files = {
        "triangles/dental.csv": "AY,12,24,36,48\n" + WIDE,
        "triangles/vision.csv": long().drop("triangle"),
    }
    result = run(**files)
    assert result("totals").select("triangle", "unpaid").rows() == [("dental", unpaid), ("vision", unpaid)]


def test_a_valuation_may_stand_in_for_development(run, long, unpaid):
    year = pl.col("origin").cast(int) + pl.col("development") // 12 - 1
    assert run(long().with_columns(valuation=pl.date(year, 12, 31)).drop("development")).total() == unpaid


def test_columns_may_have_the_users_names(run, long, unpaid):
    cells = long().rename({"origin": "AY", "paid": "Loss", "development": "Age"})
    assert run(cells, "columns: {origin: AY, paid: Loss, development: Age}").total() == unpaid


def test_monthly_lags_may_start_at_zero(run, long, unpaid):
    result = run(long(origins=["2023-09", "2023-10", "2023-11", "2023-12"], first=0, step=1))
    assert (result.total(), result.total("valuation_date")) == (unpaid, date(2023, 12, 31))
    assert "starts at 0" in result.messages()


def test_an_absent_folder_is_skipped(run):
    assert "skipped" in run().outcome.notes[0]


def test_a_file_with_only_its_header_gives_empty_tables(run, long):
    assert run(long().clear())("ultimates").is_empty()


@pytest.mark.parametrize("column", ["origin", "development", "paid"])
def test_a_missing_column_is_named(run, long, column):
    with pytest.raises(InputError, match=f"triangles.csv: missing column {column}"):
        run(long().drop(column))
