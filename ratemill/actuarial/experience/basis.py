"""A table of expected rates, and how it is looked up."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from ratemill.errors import InputError

KEYS: dict[str, pl.DataType] = {
    "sex": pl.String(),
    "elimination_months": pl.Int64(),
    "duration_month": pl.Int64(),
    "duration_year": pl.Int64(),
    "age": pl.Float64(),
}
RATES = KEYS | {"rate": pl.Float64(), "months": pl.Int64(), "source": pl.String()}
"""`rate` is a probability over `months` months, from the table named in `source`."""


def as_rates(*parts: pl.DataFrame) -> pl.DataFrame:
    """Frames that have some of the keys, as one with the columns of `RATES`."""
    return pl.concat([pl.DataFrame(schema=RATES), *parts], how="diagonal_relaxed").cast(pl.Schema(RATES))


def convert_rate_period(rate: pl.Expr, months: pl.Expr | int, wanted: pl.Expr | int) -> pl.Expr:
    """A probability q over `months` months as one over `wanted` months, at a constant force.

    1 - (1 - q)^(wanted / months)
    """
    exponent = pl.lit(1.0) * wanted / months
    return pl.when(exponent == 1).then(rate).otherwise(1 - (1 - rate.clip(0, 1)) ** exponent)


@dataclass(frozen=True)
class Basis:
    """Rates that are linear between their ages and flat beyond them.

    Sex, elimination period and duration must match exactly: a cell that the table lacks has no rate. A null
    key stands for every value, and yields to a rate given for the value itself.
    """

    name: str
    rates: pl.DataFrame
    """The columns of `RATES`."""
    banded: bool = False
    """Each age opens a band, whose rate holds up to the next age."""

    def __post_init__(self) -> None:
        distinct = self.rates.unique([*KEYS, "rate"], maintain_order=True)
        clashes = distinct.filter(pl.struct(*KEYS).is_duplicated())
        if clashes.height:
            keys = {key: value for key, value in clashes.select(*KEYS).row(0, named=True).items() if value}
            tables = ", ".join(clashes["source"].unique(maintain_order=True))
            raise InputError(
                f"basis {self.name} has two rates for {keys}, in {tables}: name the tables to use"
            )
        object.__setattr__(self, "rates", distinct)

    def uses(self, key: str) -> bool:
        return self.rates[key].count() > 0

    def at(self, cells: pl.DataFrame) -> pl.DataFrame:
        """The cells, with `rate` and its `months`. They hold any of sex, elimination_months, duration_month
        and age; one that lacks a key which the table needs has no rate."""
        exact = ["sex", "elimination_months", "duration_month"]
        wanted = cells.select(
            *(pl.col(key) if key in cells else pl.lit(None).alias(key) for key in [*exact, "age"])
        ).cast({key: KEYS[key] for key in [*exact, "age"]})
        wanted = wanted.with_row_index("_cell").with_columns(
            duration_year=(pl.col("duration_month") + 11) // 12
        )
        exact.append("duration_year")
        curves = self.rates.with_columns(pl.col(key).is_null().alias(f"any_{key}") for key in [*exact, "age"])
        kinds = curves.partition_by([f"any_{key}" for key in [*exact, "age"]], as_dict=True)
        found = [
            _by_age(wanted, curve, [key for key in exact if curve[key].count()], self.banded)
            for _, curve in sorted(kinds.items(), key=lambda kind: kind[0])
        ]
        empty = pl.DataFrame(schema={"_cell": pl.UInt32, "rate": pl.Float64, "months": pl.Int64})
        best = pl.concat([empty, *found]).unique("_cell", keep="first")
        return (
            cells.with_row_index("_cell")
            .join(best, on="_cell", how="left", maintain_order="left")
            .drop("_cell")
        )


def _by_age(wanted: pl.DataFrame, curves: pl.DataFrame, keys: list[str], banded: bool) -> pl.DataFrame:
    """The rate of each wanted cell that has a curve with the same keys."""
    if not curves["age"].count():
        wanted, curves = wanted.with_columns(age=0.0), curves.with_columns(age=0.0)
    points = curves.select(*keys, "rate", "months", at="age").sort("at")
    cells = wanted.drop_nulls("age").sort("age")
    for side in ("backward", "forward"):
        cells = cells.join_asof(
            points.rename({name: f"{side}_{name}" for name in ("rate", "months", "at")}),
            left_on="age",
            right_on=f"{side}_at",
            by=keys or None,
            strategy=side,
            check_sortedness=False,
        )
    low, high = pl.col("backward_rate"), pl.col("forward_rate")
    gap = pl.col("forward_at") - pl.col("backward_at")
    line = pl.when(gap > 0).then(low + (high - low) * (pl.col("age") - pl.col("backward_at")) / gap)
    return cells.select(
        "_cell",
        rate=pl.coalesce(low if banded else line, low, high),
        months=pl.coalesce("backward_months", "forward_months"),
    ).drop_nulls("rate")


def expected_columns(bases: Sequence[Basis]) -> dict[str, Basis]:
    """The first basis has the plain name; the others add their own."""
    return {f"expected_{basis.name}" if place else "expected": basis for place, basis in enumerate(bases)}
