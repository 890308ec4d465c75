"""Check that each total of a statement foots: that it equals the sum of the lines that it names."""

import polars as pl

from ratemill import formatting as fmt
from ratemill.features.statements.inputs import PERIOD
from ratemill.frames import sum_if_all_known
from ratemill.inputs import ROW, Rows
from ratemill.rounding import round_half_away

_NAME = r"[A-Za-z0-9_]+"
_SUM = rf"\s*-?\s*{_NAME}(\s*[-+]\s*{_NAME})*\s*"


def reject_malformed(rows: Rows) -> Rows:
    return rows.reject(
        ~pl.col("line").str.contains(f"^{_NAME}$"), "line", "line may hold only letters, digits and _"
    ).reject(
        ~pl.col("equals").str.contains(f"^{_SUM}(={_SUM})*$"),
        "equals",
        "equals is not a sum of lines, such as premium - claims",
    )


def footings(lines: pl.DataFrame, tolerance: float) -> pl.DataFrame:
    """One row for each sum that a total `equals`.

        difference = the total's amount - the sum, to four decimals

    It passes if the difference is within the tolerance, and fails if the statement lacks one of its lines.
    Each sum is taken over the amounts as stated, in the same statement and year, so one wrong figure fails
    only the totals next to it. Nothing is checked across years or statements.
    """
    term, value = pl.col("term"), pl.col("value")
    sums = (
        lines.drop_nulls("equals")
        .with_columns(pl.col("equals").str.split("="))
        .explode("equals")
        .with_columns(pl.col("equals").str.strip_chars())
        .unique([ROW, "equals"], maintain_order=True)
        .with_row_index("sum")
    )
    values = lines.select(*PERIOD, name="line", value="amount")
    totals = (
        sums.select("sum", *PERIOD, term=pl.col("equals").str.extract_all(rf"-?\s*{_NAME}"))
        .explode("term")
        .with_columns(name=term.str.extract(f"({_NAME})"))
        .join(values, on=[*PERIOD, "name"], how="left")
        .group_by("sum")
        .agg(
            computed=sum_if_all_known(pl.when(term.str.starts_with("-")).then(-value).otherwise(value)),
            unknown=pl.col("name").filter(value.is_null()).min(),
        )
    )
    return (
        sums.join(totals, on="sum", maintain_order="left")
        .with_columns(
            round_half_away(pl.col("computed"), 4),
            difference=round_half_away(pl.col("amount") - pl.col("computed"), 4),
        )
        .with_columns(passed=(pl.col("difference").abs() <= tolerance).fill_null(False))
    )


def footing_messages(failed: pl.DataFrame) -> pl.DataFrame:
    off = pl.format(
        "is {}, but {} is {}: off by {}",
        fmt.exact_text(pl.col("amount")),
        "equals",
        fmt.exact_text(pl.col("computed")),
        fmt.exact_text(pl.col("difference").abs()),
    )
    unknown = pl.format("cannot be checked: there is no usable line {}", "unknown")
    message = pl.format("{} in {} (row {}) {}", "line", "year", ROW, pl.coalesce(off, unknown))
    return failed.select(id="statement", message=message)
