"""Whatever the warehouse holds, the page is written, and stays small."""

import re

import pytest


@pytest.mark.parametrize(
    "value",
    [
        "NULL::DOUBLE",
        "0::DOUBLE",
        "-#",
        "# * 1e90",
        "CASE hash(#) % 7 WHEN 0 THEN NULL WHEN 1 THEN 'nan' WHEN 2 THEN 'inf' WHEN 3 THEN 0 ELSE # END",
    ],
)
def test_blank_zero_negative_and_huge_figures_are_drawn(scratch, report_of, value):
    scratch.overwrite("DOUBLE", value)
    page = report_of(scratch.db)
    assert not re.findall(
        r"\b(?:None|nan|inf)\b", page.text + "".join(re.findall(' (?:d|style)=".*?"', page.html))
    )
    assert len(page.html) < 300_000


def test_empty_tables_leave_their_sections_out(scratch, report_of):
    for table in scratch.TABLES:
        scratch.replace(table, f"FROM {table} LIMIT 0")
    page = report_of(scratch.db)
    assert re.findall('<section id="(.*?)"', page.html) == ["rates", "checks", "sources"]


def test_a_run_with_no_manual_and_no_result_has_a_page(tiny, report_of):
    for path in [*tiny.raw.rglob("*.*")]:
        path.unlink()
    (tiny.raw / "manuals" / "dental-2024").rmdir()
    tiny.publish()
    assert "This run has no premiums, studies or reserves" in report_of(tiny).text


def test_the_page_does_not_grow_with_the_block(scratch, report_of):
    small = len(report_of(scratch.db).html)
    copies = "FROM {}, range({}) AS copies(copy)"
    table = "stop_loss.specific_rates"
    scratch.replace(table, f"SELECT * REPLACE (group_id || copy AS group_id) {copies.format(table, 50)}")
    for table in ("reserving.totals", "reserving.ultimates", "reserving.cells"):
        scratch.replace(table, f"SELECT * REPLACE (triangle || copy AS triangle) {copies.format(table, 155)}")
    table = "audit.findings"
    scratch.replace(table, f"SELECT * REPLACE (id || copy AS id) {copies.format(table, 1000)}")
    page = report_of(scratch.db)
    assert "the largest figure of 775 triangles" in page.text
    assert len(page.html) < 1.2 * small


def test_a_part_that_fails_leaves_a_notice_and_the_rest(scratch, report_of):
    scratch.replace("reserving.totals", "SELECT * EXCLUDE (unpaid) FROM reserving.totals")
    page = report_of(scratch.db, faults=1)
    assert "Needs attention Part of the section Reserves could not be drawn." in page.text
    assert "at the next renewal" in page.text
