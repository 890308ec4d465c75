"""Financial statements as inputs: ratios to premium, and checks that every total foots."""

from pathlib import Path
from typing import Annotated

import polars as pl
from pydantic import Field

from ratemill.inputs import ROW, InputFolder, Rows, Settings
from ratemill.outcome import Outcome, skipped
from ratemill.rounding import round_half_away
from ratemill.schema import Table, column
from ratemill.shares import Share

PREMIUM = "premium"
"""The line by which a statement's amounts are divided."""
_PERIOD = ("statement", "year")
_NAME = r"[A-Za-z0-9_]+"
_SUM = rf"\s*-?\s*{_NAME}(\s*[-+]\s*{_NAME})*\s*"

_KEYS = {
    "statement": column("text", "The statement's name."),
    "year": column("integer", "The year that it reports."),
    "line": column("text", "A short name for the line, such as paid_claims."),
    "item": column("text", "The line's title.", optional=True),
    "amount": column("number", "The amount, in the statement's own unit."),
}

LINES = Table(
    name="statements.lines",
    description="The lines of income statements and balance sheets.",
    id="statement",
    unique=(*_PERIOD, "line"),
    columns={
        **_KEYS,
        "equals": column("text", "For a total: its sum, as a + b - c. Join several with =.", optional=True),
        "stated_ratio": column(
            "share", "The ratio to premium that the statement shows.", optional=True, maximum=100
        ),
    },
)

RESULTS = Table(
    name="statements.results",
    description="Each line with its ratio to premium and its growth.",
    columns={
        **_KEYS,
        "position": column("integer", "The line's place in its statement."),
        "ratio_to_premium": column("number", "Blank where the statement has no premium line.", optional=True),
        "stated_ratio": LINES.columns["stated_ratio"],
        "growth": column("number", "Change on the year before, where that was above zero.", optional=True),
    },
)

FOOTINGS = Table(
    name="statements.footings",
    description="Each total beside the sum that it should equal.",
    columns={
        **_KEYS,
        "equals": column("text", "The sum."),
        "computed": column(
            "number", "Its value; blank if the statement lacks one of its lines.", optional=True
        ),
        "difference": column("number", "The amount less that value.", optional=True),
        "passed": column("flag", "Whether the two agree."),
    },
)


class StatementSettings(Settings):
    footing_tolerance: Annotated[float, Field(ge=0, allow_inf_nan=False)] = 0
    """How far a total may be from its sum, in the statements' unit."""
    ratio_tolerance: Share = 0.0005
    """How far a stated ratio may be from the true one. The default is the rounding of 12.3%."""


def check_statements(folder: Path, settings: StatementSettings) -> Outcome:
    """A figure that is off is a warning: the statement is reported as it stands."""
    rows = InputFolder(folder, settings).read(LINES)
    if rows is None:
        return skipped("Line results", f"{folder.name}/lines file")
    rows = _well_formed(rows)
    results, checked = ratios(rows.frame), footings(rows.frame, settings.footing_tolerance)
    failed = checked.filter(~pl.col("passed"))

    outcome = Outcome()
    outcome.add(RESULTS, results)
    outcome.add(FOOTINGS, checked)
    for name, messages in (
        ("footing", _footing_messages(failed)),
        ("stated_ratio", _ratio_messages(results, settings.ratio_tolerance)),
    ):
        outcome.add_findings(messages, severity="warning", table=LINES.name, check=name)
    rows.record_counts(outcome, used=results.height)
    outcome.metrics["totals that do not foot"] = failed.height
    outcome.notes.append(
        f"Line results: {checked.height - failed.height:,} of {checked.height:,} totals foot."
    )
    return outcome


def _well_formed(rows: Rows) -> Rows:
    return rows.reject(
        ~pl.col("line").str.contains(f"^{_NAME}$"), "line", "line may hold only letters, digits and _"
    ).reject(
        ~pl.col("equals").str.contains(f"^{_SUM}(={_SUM})*$"),
        "equals",
        "equals is not a sum of lines, such as premium - claims",
    )


def ratios(lines: pl.DataFrame) -> pl.DataFrame:
    amount = pl.col("amount")
    premium = amount.filter(pl.col("line").str.to_lowercase() == PREMIUM).first().over(_PERIOD)
    before = lines.select("statement", "line", pl.col("year") + 1, before="amount")
    return lines.join(before, on=[*_PERIOD, "line"], how="left", maintain_order="left").with_columns(
        position=pl.int_range(1, pl.len() + 1).over(_PERIOD),
        ratio_to_premium=pl.when(premium != 0).then(amount / premium),
        growth=pl.when(pl.col("before") > 0).then(amount / pl.col("before") - 1),
    )


def footings(lines: pl.DataFrame, tolerance: float) -> pl.DataFrame:
    """Each sum is taken over the amounts as stated, so one wrong figure fails only the totals next to it."""
    term, value = pl.col("term"), pl.col("value")
    sums = (
        lines.drop_nulls("equals")
        .with_columns(pl.col("equals").str.split("="))
        .explode("equals")
        .with_columns(pl.col("equals").str.strip_chars())
        .with_row_index("sum")
    )
    values = lines.select(*_PERIOD, name="line", value="amount")
    totals = (
        sums.select("sum", *_PERIOD, term=pl.col("equals").str.extract_all(rf"-?\s*{_NAME}"))
        .explode("term")
        .with_columns(name=term.str.extract(f"({_NAME})"))
        .join(values, on=[*_PERIOD, "name"], how="left")
        .group_by("sum")
        .agg(
            computed=pl.when(value.is_not_null().all()).then(
                pl.when(term.str.starts_with("-")).then(-value).otherwise(value).sum()
            ),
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


def _shown(number: pl.Expr) -> pl.Expr:
    return number.cast(pl.String).str.strip_suffix(".0")


def _footing_messages(failed: pl.DataFrame) -> pl.DataFrame:
    off = pl.format(
        "is {}, but {} is {}: off by {}",
        _shown(pl.col("amount")),
        "equals",
        _shown(pl.col("computed")),
        _shown(pl.col("difference").abs()),
    )
    unknown = pl.format("cannot be checked: there is no usable line {}", "unknown")
    message = pl.format("{} in {} (row {}) {}", "line", "year", ROW, pl.coalesce(off, unknown))
    return failed.select(id="statement", message=message)


def _ratio_messages(results: pl.DataFrame, tolerance: float) -> pl.DataFrame:
    """One message for each statement, with its worst ratio."""
    miss = (pl.col("ratio_to_premium") - pl.col("stated_ratio")).abs()
    stated, true = (round_half_away(100 * pl.col(name), 2) for name in ("stated_ratio", "ratio_to_premium"))
    worst = pl.format("{} in {} is stated as {}% and works out to {}%", "line", "year", stated, true)
    return (
        results.filter(miss > tolerance + 1e-9)
        .group_by("statement", maintain_order=True)
        .agg(count=pl.len(), worst=worst.get(miss.arg_max()))
        .select(
            id="statement",
            message=pl.format(
                "stated ratios that are not amount over premium: {}. At worst, {}", "count", "worst"
            ),
        )
    )
