"""Tie the files' totals to the results'."""

from collections.abc import Iterable

import polars as pl

from ratemill import formatting as fmt
from ratemill.features.claims.block import Block
from ratemill.features.claims.cover import END, START
from ratemill.features.claims.exposure import in_months
from ratemill.features.claims.lines import AMOUNT, UNITS, total_of
from ratemill.features.claims.statuses import COUNTED, STATUS
from ratemill.features.claims.tables import CONTROL_TOTALS
from ratemill.features.claims.window import closing, opening
from ratemill.findings import Finding
from ratemill.inputs import ROW
from ratemill.outcome import Outcome
from ratemill.rounding import round_half_away

Item = tuple[str, int | None, float]
"""Its name, rows and amount."""
Total = tuple[int | None, float]
HALF_A_CENT = 0.005


def control_totals(block: Block) -> Outcome:
    """A rejected row's amount counts where it can be read. Member months are those of the block's months."""
    lines, results = block.lines, block.group_months
    left_out = block.statuses.filter(STATUS != COUNTED).select("status", "rows", AMOUNT / UNITS).rows()
    outcome = _tie(
        "paid",
        (lines.rows, lines.amount_read / UNITS),
        [("rejected", lines.rejected.height, total_of(lines.rejected)), *left_out],
        (int(results["lines"].sum()), float(results["paid"].sum())),
    )
    given, cover = (
        _months(block.cover.given.filter(START <= END), block),
        _months(block.cover.spans, block, "member"),
    )
    outcome.merge(
        _tie(
            "member_months",
            (block.enrollment.rows_in, given),
            [("rejected", block.enrollment.rejects.height, 0), ("overlaps", None, round(given - cover, 6))],
            (None, float(results["members"].sum())),
        )
    )
    if (premiums := block.premiums) and block.premium_file:
        read = block.premium_file.values(["premium"])
        outside = premiums.frame.filter(
            ~pl.col("month").is_between(opening(block.months[0]), closing(block.months[-1]))
        )
        rejected = read.filter(pl.col(ROW).is_in(premiums.rejects["row"].implode()))
        taken_off: list[Item] = [
            (name, rows.height, float(rows["premium"].sum()))
            for name, rows in (("rejected", rejected), ("outside the months of claims", outside))
        ]
        in_files = premiums.rows_in, float(read["premium"].sum())
        outcome.merge(_tie("premium", in_files, taken_off, (None, float(results["premium"].sum()))))
    return outcome


def _months(spans: pl.DataFrame, block: Block, person: str | None = None) -> float:
    """Span by span, where the results count month by month."""
    timed = in_months(spans, block.settings.member_months, block.months, person)
    return float((timed["closes"] - timed["opens"]).sum())


def _tie(measure: str, in_files: Total, taken_off: Iterable[Item], in_results: Total) -> Outcome:
    """Each figure is counted on its own, so that the difference is a real check."""
    items = [
        ("in files", *in_files),
        *((name, rows, -amount) for name, rows, amount in taken_off if rows or amount),
    ]
    difference = sum(amount for _, _, amount in items) - in_results[1]
    frame = pl.DataFrame(
        [*items, ("in results", *in_results), ("difference", None, difference)],
        {"item": pl.String, "rows": pl.Int64, "amount": pl.Float64},
        orient="row",
    )
    outcome = Outcome()
    rounded = round_half_away(pl.col("amount"), 4)
    outcome.add(
        CONTROL_TOTALS, frame.with_row_index("position", 1).with_columns(rounded, measure=pl.lit(measure))
    )
    if abs(difference) >= HALF_A_CENT:
        message = f"{measure} in the files and the results differ by {fmt.number(difference, 2)}"
        outcome.add_finding(Finding("error", CONTROL_TOTALS.name, "control_totals", message))
    return outcome
