"""A misshapen table is reported as such, and misprints are not."""

import pytest
from manual.made_up import filing, findings, read, write

PLANS, AGES = (1, 1.17, 1.5, 1.62, 2.3), (1, 1.08, 1.3, 1.41, 1.9, 2.05, 2.8)
PROPORTIONAL = "proportional: [age, plan]"


def grid():
    return [[f"{100 * age * plan:.2f}" for plan in PLANS] for age in AGES]


def found_in(folder, rows, checks):
    page = "#Age|A|B|C|D|E\n" + "\n".join(f"{20 + at}|{'|'.join(row)}" for at, row in enumerate(rows))
    keys = "{plan: {from: header}, age: {type: number}}"
    yaml = f"tables:\n  rates: {{find: {{header: [Age]}}, keys: {keys}, checks: [{checks}]}}"
    return findings(read(write(folder, manual=yaml), filing(page)))


def with_row(cells):
    """The fourth row, from the places of its own cells, or from text."""
    rows = grid()
    rows[3] = [rows[3][each] if isinstance(each, int) else each for each in cells]
    return rows


def with_column_moved(up):
    rows = grid()
    column = [row[2] for row in rows]
    for row, text in zip(
        rows, [*column[:2], *([*column[3:], ""] if up else ["", *column[2:-1]])], strict=True
    ):
        row[2] = text
    return rows


@pytest.mark.parametrize("checks", ["", f"{PROPORTIONAL}, increasing: age"])
@pytest.mark.parametrize(
    ("rows", "place", "told"),
    [
        (with_row([1, 2, 3, 4, ""]), "plan A, age 23", "one place too far left"),
        (with_row([0, 1, "", 2, 3]), "plan C, age 23", "'211.50', '228.42' one place too far right"),
        (with_column_moved(up=True), "plan C, age 22", "one place too high"),
        (with_column_moved(up=False), "plan C, age 22", "one place too low"),
        (with_row([0, "164.97 211.50", "", 3, 4]), "plan B, age 23", "2 figures in one cell"),
        (with_row([0, "164.97 211.50", 3, 4, ""]), "plan B, age 23", "2 figures in one cell"),
        (with_row(["", "", 2, "", ""]), "plan C, age 23", "as a merged cell does"),
    ],
)
def test_a_shift_or_a_merge_is_one_finding_that_suggests_no_value(tmp_path, rows, place, told, checks):
    (found,) = found_in(tmp_path, rows, checks)
    assert found.message.startswith(f"{place}: the table is misshapen") and told in found.message
    assert (found.severity, found.suggested) == ("error", None)


def test_a_row_that_took_in_a_stray_figure_is_shifted_though_no_cell_is_blank(tmp_path):
    (found,) = found_in(tmp_path, with_row(["7.00", 0, 1, 2, 3]), PROPORTIONAL)
    assert "one place too far right" in found.message


def test_neighbouring_rows_that_are_shifted_alike_are_each_named(tmp_path):
    rows = [[*row[1:], ""] if at in (1, 2, 3) else row for at, row in enumerate(grid())]
    found = found_in(tmp_path, rows, PROPORTIONAL)
    assert sorted(each.message[:14] for each in found) == [f"plan A, age {age}" for age in (21, 22, 23)]
    assert all("too far left" in each.message for each in found)


@pytest.mark.parametrize(
    "cells", [[0, 1, 2, 3, ""], [0, "964.97", 2, 3, "124.30"], [0, 1, 3, 3, 4], [0, "", 2, "9.00", 4]]
)
def test_a_blank_or_a_misprint_or_two_are_still_named_with_their_values(tmp_path, cells):
    right = [text for at, text in enumerate(grid()[3]) if cells[at] != at]
    found = found_in(tmp_path, with_row(cells), PROPORTIONAL)
    assert sorted(each.suggested for each in found) == pytest.approx(list(map(float, right)), abs=0.03)


@pytest.mark.parametrize(
    ("cells", "checks"),
    [
        ([0, 1, "195.00", 3, 4], "{increasing: age, strict: true}"),
        ([0, 1, 2, 3, 4], "between: [100.004, 700]"),
        ([0, 1, 2, 3, 4], "between: [101, 700], {between: [0, 100], where: {age: 20, plan: A}}"),
    ],
)
def test_the_suggested_value_is_never_the_printed_one(tmp_path, cells, checks):
    found = found_in(tmp_path, with_row(cells), checks)
    assert found and all(each.suggested != float(each.printed) for each in found)
