"""The cells of a study: sums at its finest grain, by count and by amount, with their expected values."""

from collections.abc import Callable, Mapping, Sequence

import polars as pl

from ratemill.schema import Column, Table, column
from ratemill.studies.basis import Basis, expected_columns
from ratemill.studies.exposure import Sums
from ratemill.studies.sources import SEXES
from ratemill.studies.statistics import total

MEASURES = {"count": "", "amount": "_amount"}
"""Each measure, and the suffix of its columns."""

SEX = column("code", "M or F.", values=SEXES)
GROUP = column("text", "The group.", optional=True)
ELIMINATION = column("integer", "Elimination period, in months.", minimum=0, maximum=1200)
QUARTER = column("date", "First day of the calendar quarter.")
INCURRAL_QUARTER = column("date", "First day of the calendar quarter of disablement.")

AGE_BAND = pl.format("{}-{}", pl.col("age") // 5 * 5, pl.col("age") // 5 * 5 + 4)


def optional(declared: Column) -> Column:
    return declared.model_copy(update={"optional": True})


def figure(description: str) -> Column:
    """A computed number, which is blank where it cannot be known."""
    return column("number", description, optional=True)


def sums(**events: pl.Expr) -> Sums:
    """What every study adds up, from spans with `amount` and `ceded`; and any further sums of events."""
    weights = {"": pl.lit(1.0), "_amount": pl.col("amount"), "_ceded": pl.col("ceded")}
    return Sums(
        exposed={f"exposure{suffix}": weight for suffix, weight in weights.items()},
        events={f"actual{suffix}": weight for suffix, weight in weights.items()}
        | {"actual_amount_squared": pl.col("amount") ** 2, **events},
    )


def measure_columns(unit: str, events: str, amount: str) -> dict[str, Column]:
    return {
        "exposure": figure(f"Exposure, in {unit}."),
        "actual": figure(f"Actual {events}."),
        "expected": figure(f"Expected {events} on the first basis; blank where it has no rate."),
        "exposure_amount": figure(f"Exposure weighted by {amount}."),
        "actual_amount": figure(f"The {amount} of the actual {events}."),
        "expected_amount": figure(f"The {amount} of the expected {events}."),
        "actual_amount_squared": figure(f"Sum of the squares of each event's {amount}, for intervals."),
        "exposure_ceded": figure("The reinsurer's part of exposure_amount."),
        "actual_ceded": figure("The reinsurer's part of actual_amount."),
        "expected_ceded": figure("The reinsurer's part of expected_amount."),
    }


def with_bases(table: Table, bases: Sequence[Basis]) -> Table:
    """A table of cells, with columns for each basis after the first."""
    further = {
        name + suffix: figure(f"Expected by {measure} on the basis {basis.name}; blank where it has no rate.")
        for name, basis in list(expected_columns(bases).items())[1:]
        for measure, suffix in MEASURES.items()
    }
    return table.model_copy(update={"columns": table.columns | further})


def yearly(rate: pl.Expr, months: pl.Expr) -> pl.Expr:
    """Claims for each life-year of exposure: twelve months' rates add up, as a life leaves at its claim."""
    return rate * 12 / months


def with_expected(
    cells: pl.DataFrame,
    bases: Sequence[Basis],
    per_exposure: Callable[[pl.Expr, pl.Expr], pl.Expr] = yearly,
    given: pl.Expr | None = None,
) -> pl.DataFrame:
    """Exposure times each basis's rate. Where a cell is `given` a rate, it takes the first basis's place."""
    keys = [key for key in ("sex", "elimination_months", "duration_month", "age") if key in cells]
    distinct = cells.select(keys).unique()
    for name, basis in expected_columns(bases).items():
        rates = basis.at(distinct).select(*keys, _rate=per_exposure(pl.col("rate"), pl.col("months")))
        rate, suffixes = pl.col("_rate"), list(MEASURES.values())
        if name == "expected":
            rate, suffixes = (rate if given is None else given.fill_null(rate)), [*suffixes, "_ceded"]
        cells = (
            cells.join(rates, on=keys, how="left", nulls_equal=True, maintain_order="left")
            .with_columns((pl.col(f"exposure{suffix}") * rate).alias(name + suffix) for suffix in suffixes)
            .drop("_rate")
        )
    return cells


def condense(cells: pl.LazyFrame, by: Mapping[str, pl.Expr]) -> pl.LazyFrame:
    """Fewer cells with the same sums. A cell with a blank is never added to one without."""
    names = [name for name in cells.collect_schema() if name.startswith(("exposure", "actual", "expected"))]
    blanks = pl.sum_horizontal(
        pl.col(name).is_null().cast(pl.Int64) * 2 ** (place % 62) for place, name in enumerate(names)
    )
    return cells.group_by(*(key.alias(name) for name, key in by.items()), _blanks=blanks).agg(
        total(pl.col(name)).alias(name) for name in names
    )
