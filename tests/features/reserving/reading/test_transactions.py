from datetime import date

import pytest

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


def test_bad_transactions_are_rejected_by_name_and_the_rest_add_up(run):
    extra = (
        "5,2022-05-05,,2022-05-04,7,\n3,2022-07-01,2022-07-01,2023-03-31,80,\n6,2023-01-01,,2023-04-01,9,\n"
    )
    result = run(None, "valuation_date: 2023-03-31", transactions=PAYMENTS + extra)
    early, repeated, late = result("rejects")["reason"]
    assert "before incurral" in early
    assert "repeated row" in repeated
    assert "after the valuation date" in late
    assert (result.total("paid"), result.total("status")) == (260, "warning")


def test_payments_with_no_ids_that_all_come_twice_are_warned_of(run):
    rows = "".join(f"2022-0{month}-05,2022-07-01,{month}0\n" for month in range(1, 7))
    result = run(transactions=f"incurred_date,paid_date,amount\n{rows}{rows}")
    [message] = result("findings").filter(check_name="repeated_rows")["message"]
    assert "row 8 and others repeat" in message
    assert result.total("status") == "warning"


def test_an_unreadable_payment_withholds_its_triangle(run):
    assert run(transactions=PAYMENTS + "7,2022-05-05,,2022-06-04,lots,\n").total("status") == "withheld"


def test_a_claims_id_is_in_no_reason_finding_or_note(run):
    rows = ["2022-06-04,7,1", "2022-06-04,7,1", "2022-06-05,8,1", "2022-01-01,7,2", "2022-06-04,lots,3"]
    text = "claim_id,incurred_date,paid_date,amount,transaction_id\n"
    result = run(transactions=text + "".join(f"SECRET,2022-05-05,{row}\n" for row in rows))
    assert result("rejects").height == len(rows)
    assert "SECRET" not in str(
        [*result("rejects")["reason"], *result("findings").rows(), *result.outcome.notes]
    )
