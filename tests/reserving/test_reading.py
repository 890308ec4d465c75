"""Layouts, grains and transactions: each gives the triangle that the contract's columns would."""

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
    assert "starts at 0" in result.said()


def test_increments_are_accumulated_and_may_be_negative_or_absent(run, long):
    cells = long([[100, 50, -10, 8], [200, None, 40], [200, 100], [400]])
    result = run(cells, "triangles: {a: {incremental: true}}")
    assert result("cells")["paid"].to_list() == [100, 150, 140, 148, 200, 200, 240, 200, 300, 400]
    assert "origin 2021 lacks increments" in result.said()


def test_increments_that_start_late_give_no_reserve(run, long):
    result = run(long([[None, 50, 10], [200, 100], [200]]), "incremental: true")
    assert result.total("status") == "withheld"


def test_increments_that_are_not_declared_are_pointed_out(run, long):
    assert "incremental: true" in run(long([[100, 50, 10], [200, 100], [200]])).said()


def test_months_are_added_up_to_a_stated_grain(run, long):
    months = [f"2023-{month:02}" for month in range(1, 9)]
    cells = long([range(1, 9 - number) for number in range(8)], months, first=1, step=1)
    result = run(cells.with_columns(exposure=10), "grain: quarter")
    assert result("cells").select("origin", "development", "paid", "exposure").rows() == [
        ("2023Q1", 2, 2 + 1, 30),
        ("2023Q1", 5, 5 + 4 + 3, 30),
        ("2023Q1", 8, 8 + 7 + 6, 30),
        ("2023Q2", 2, 2 + 1, 30),
        ("2023Q2", 5, 5 + 4 + 3, 30),
        ("2023Q3", 2, 2 + 1, 30),
    ]


PAYMENTS = """claim_id,incurred_date,report_date,paid_date,amount,closed_date
1,2021-08-05,2021-08-20,2021-09-01,100,2022-08-01
1,2021-08-05,2021-08-20,2022-08-01,50,2022-08-01
2,2022-06-30,2022-07-02,2022-07-09,30,
3,2022-07-01,2022-07-01,2023-03-31,80,
4,2023-01-01,2023-02-01,,,
"""


def test_transactions_make_a_fiscal_triangle_with_counts_and_a_part_year(run):
    exposure = "triangle,origin,exposure\n" + "".join(
        f"transactions,{quarter},10\n"
        for quarter in ("2021Q3", "2021Q4", "2022Q1", "2022Q2", "2022Q3", "2022Q4")
    )
    result = run(None, "grain: year\nfiscal_year_start: 7", transactions=PAYMENTS, exposure=exposure)
    assert result("cells").drop("triangle", "origin_start", "link_ratio").rows() == [
        ("FY2022", 9, date(2022, 3, 31), 100, 1, 0, 40),
        ("FY2022", 21, date(2023, 3, 31), 180, 2, 1, 40),
        ("FY2023", 9, date(2023, 3, 31), 80, 2, 0, 40),
    ]
    assert result.total() == pytest.approx(80 * 0.8)
    assert result.total("unpaid_incurred") == pytest.approx(80 * 1.8 * 9 / 12 - 80)


def test_bad_transactions_are_refused_by_name_and_the_rest_add_up(run):
    extra = (
        "5,2022-05-05,,2022-05-04,7,\n3,2022-07-01,2022-07-01,2023-03-31,80,\n6,2023-01-01,,2023-04-01,9,\n"
    )
    result = run(None, "valuation_date: 2023-03-31", transactions=PAYMENTS + extra)
    early, repeated, late = result("rejects")["reason"]
    assert "before incurral" in early
    assert "repeated row" in repeated
    assert "after the valuation date" in late
    assert (result.total("paid"), result.total("status")) == (260, "warning")


def test_an_unreadable_payment_withholds_its_triangle(run):
    assert run(transactions=PAYMENTS + "7,2022-05-05,,2022-06-04,lots,\n").total("status") == "withheld"


def test_an_absent_folder_is_skipped(run):
    assert "skipped" in run().outcome.notes[0]


def test_a_file_with_only_its_header_gives_empty_tables(run, long):
    assert run(long().clear())("ultimates").is_empty()


@pytest.mark.parametrize("column", ["origin", "development", "paid"])
def test_a_missing_column_is_named(run, long, column):
    with pytest.raises(InputError, match=f"triangles.csv: missing column {column}"):
        run(long().drop(column))


@pytest.mark.parametrize(
    ("method", "complaint"),
    [
        ("{averge: simple}", "averge"),
        ("{kind: bornhuetter_ferguson}", "expected_ratio"),
        ("{kind: open_claims, payments_by: trend}", "needs a trend"),
        ("{kind: open_claims, payments_by: index, calendar_index: {soon: 1}}", "soon"),
        ("{completion_factors: {1: 0.5}, tail: 1.1}", "remove tail"),
    ],
)
def test_a_mistake_in_a_method_is_named(run, long, method, complaint):
    with pytest.raises(InputError, match=complaint):
        run(long(), f"methods:\n  mine: {method}")
