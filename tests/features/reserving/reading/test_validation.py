"""Bad rows are rejected by name, and harm no triangle but their own."""

from datetime import date

import polars as pl
import pytest

from ratemill.warehouse.gates import row_faults
from ratemill.warehouse.settings import RunSettings


def with_rows(long, *rows, without=None):
    """Triangles a and z, with rows added to a and perhaps one of its own taken out."""
    lines = long().write_csv().splitlines()
    lines = [line for line in lines if not (without and line.startswith(without))]
    return "\n".join([*lines[:3], *rows, *lines[3:], *long(name="z").write_csv().splitlines()[1:]])


@pytest.mark.parametrize(
    ("row", "without", "reason"),
    [
        ("a,2021,36,lots", "a,2021,36", "not a number"),
        ("a,2021,36,", "a,2021,36", "paid is blank"),
        ("a,2021,24,inf", "a,2021,24", "not a number"),
        ("a,2O23,12,400", "a,2023,12", "not a year"),
        ("a,2023,twelve,400", "a,2023,12", "whole number"),
        ("a,2023,12,4,00", "a,2023,12", "more cells"),
        (",2023,12,400", "a,2023,12", "triangle is blank"),
        ("a,2021,24,351", None, "repeated row"),
    ],
)
def test_a_triangle_that_lost_a_cell_gets_no_reserve(run, long, unpaid, row, without, reason):
    result = run(with_rows(long, row, without=without))
    assert reason in result("rejects", row=4)["reason"].item()
    assert result("ultimates", triangle="a").is_empty()
    assert result("totals").select("status", "unpaid").rows() == [("withheld", None), ("ok", unpaid)]
    assert reason in result.messages(id="a")
    assert "NO RESERVE for a" in result.outcome.notes[-1]


@pytest.mark.parametrize(
    ("row", "reason"),
    [
        ("a,2021,-12,5", "payment before incurral"),
        ("a,2021,0,5", "payment before incurral"),
        ("a,2020,12,100", "repeated row"),
        ("a,2023,24,900", "after the valuation date, 2023-12-31"),
        ("a,Total,12,900", "a total"),
    ],
)
def test_an_extra_row_is_rejected_and_leaves_the_reserve_as_it_was(run, long, unpaid, row, reason):
    result = run(with_rows(long, row), as_of=date(2023, 12, 31))
    assert reason in result("rejects", row=4, id="a")["reason"].item()
    assert result("totals").select("status", "unpaid").rows() == [("warning", unpaid), ("ok", unpaid)]


def test_a_lost_cell_may_be_accepted(run, long):
    result = run(
        with_rows(long, "a,2021,24,?", without="a,2021,24"), "triangles: {a: {accept_rejects: true}}"
    )
    assert result("factors", triangle="a")["factor"].to_list() == pytest.approx([1.5, 160 / 150, 1.05, 1])
    assert "origin 2021 lacks a cell" in result.messages(id="a")


def test_a_wide_files_reject_names_its_row_and_heading(run):
    rejects = run("AY,12,24 mos.\n2020,1,x\n2021,1,\n")("rejects")
    assert rejects.select("row", "column_name", "value").rows() == [(2, "24 mos.", "x")]


def test_blank_cells_below_the_diagonal_are_no_rejects(run, long, unpaid):
    result = run(with_rows(long, "a,2023,24,", "a,2022,36,NA"))
    assert result("rejects").is_empty()
    assert result.total(triangle="a") == unpaid


def test_a_triangle_wholly_after_the_valuation_date_is_listed_as_withheld(run, long):
    assert run(long(), as_of=date(2019, 12, 31)).total("status") == "withheld"


def test_a_triangle_in_two_files_is_withheld(run, long, unpaid):
    result = run(with_rows(long), **{"triangles/a.csv": long()})
    assert result("totals")["unpaid"].to_list() == [None, unpaid]


@pytest.mark.parametrize(
    ("without", "warning"),
    [("a,2021,36", "origin 2021 stops before the latest diagonal"), ("a,2022", "no origin just before 2023")],
)
def test_cells_that_were_never_given_are_pointed_out(run, long, without, warning):
    assert warning in run(with_rows(long, without=without)).messages(id="a")


def test_a_name_is_only_ever_text(run, long):
    name = "a [b] {} (c"
    result = run(pl.concat([long(name=name), long(name="other")]), "methods: {m: {triangles: ['a [b]*']}}")
    assert result("totals", method="m")["triangle"].to_list() == [name]


def test_a_wholly_bad_triangle_does_not_fail_the_run_but_a_wholly_bad_file_does(run, long):
    bad = long().with_columns(paid=pl.lit("?"))
    beside_good = run(pl.concat([bad, long(name="z").cast({"paid": pl.String})]))
    assert not list(row_faults(beside_good.outcome.row_counts, RunSettings()))
    assert list(row_faults(run(bad).outcome.row_counts, RunSettings()))
