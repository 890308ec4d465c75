"""The future average payment per open claim: by development, by trend, or by cost indices."""

import polars as pl

from ratemill.actuarial.periods import last_day
from ratemill.inputs.period_labels import read_together
from ratemill.reserving.averages import averaged
from ratemill.reserving.model import AGE, ORIGIN, VALUED, Triangles, by_origin, finite, warn
from ratemill.reserving.pattern import develop, pattern_warnings
from ratemill.reserving.settings import OpenClaims

_AVERAGE, _OPEN, _PROJECTED = pl.col("average_payment"), pl.col("average_open"), pl.col("projected")


def average_payments(cells: pl.DataFrame, method: OpenClaims) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """The `forecast` average payment of each projected cell.

    Each basis gives a cell a level. Past payments, over their own levels, are estimates of one figure:
    an origin's (by development) or an age's (by trend or index). The forecast is that times a future level.
    """
    if method.payments_by == "development":
        cells, warnings = _development_levels(cells, method)
    else:
        cells, warnings = _cost_levels(cells, method)
    by = ORIGIN if method.payments_by == "development" else AGE
    level = pl.col("level")
    history = (
        cells.lazy()
        .filter(~_PROJECTED)
        .select(*by, numerator=finite(_AVERAGE / level) * _OPEN, denominator=_OPEN)
    )
    future = cells.filter(_PROJECTED).join(
        averaged(history, by, method.estimates).collect(), on=by, how="left", maintain_order="left"
    )
    selected = by_origin(method.next_payments) / level.first().over(ORIGIN)
    years_on = (pl.col("development") - pl.col("development").first().over(ORIGIN)) / 12
    inflation = method.trend if method.inflation is None else method.inflation
    extra = ((1 + inflation) / (1 + method.trend)) ** years_on
    future = future.with_columns(forecast=finite(pl.coalesce(selected, "average") * level * extra))

    unknown = future.filter(pl.col("forecast").is_null() & (_OPEN != 0))
    message = "no average payment can be projected for the period ending at {} months"
    named = pl.DataFrame({"origin": list(method.next_payments)}, schema={"origin": pl.String})
    absent = future.select("triangle").unique().join(named, how="cross")
    absent = absent.join(future, on=["triangle", "origin"], how="anti")
    return future.select(*ORIGIN, "development", "forecast"), [
        *warnings,
        warn(unknown.sort("development"), "average_payment", message, "development"),
        warn(
            absent, "selection", "next_payments names {}, which is not an origin still developing", "origin"
        ),
    ]


def _development_levels(cells: pl.DataFrame, method: OpenClaims) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """An age's level is the product of the changes in average payment from the first period up to it."""
    pattern = develop(Triangles(cells.filter(~_PROJECTED)), "average_payment", method.payment_links)
    reached = pl.col("factor").fill_null(float("nan")).shift(fill_value=1.0).cum_prod().over("triangle")
    levels = pattern.select(*AGE, level=finite(reached))
    return (
        cells.join(levels, on=AGE, how="left", maintain_order="left"),
        pattern_warnings(pattern, method.payment_links, "average payment"),
    )


def _cost_levels(cells: pl.DataFrame, method: OpenClaims) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """A cell's level is the trend to its period, or its calendar period's index times its origin's."""
    if method.payments_by == "trend":
        years = (VALUED - VALUED.min().over("triangle")) / 12
        return cells.with_columns(level=(1 + method.trend) ** years), []
    calendar, origin = _index(VALUED, method.calendar_index), _index(pl.col("start"), method.origin_index)
    future = cells.filter(_PROJECTED)
    return cells.with_columns(level=calendar * origin), [
        warn(
            future.filter(calendar.is_null()), "index", "calendar_index does not cover {}", last_day(VALUED)
        ),
        warn(future.filter(origin.is_null()), "index", "origin_index does not cover {}", "origin"),
    ]


def _index(month: pl.Expr, index: dict[str, float]) -> pl.Expr:
    """The index of the period that holds `month`; 1 throughout if none is given."""
    if not index:
        return pl.lit(1.0)
    months = {
        period.month + offset: index[name]
        for name, period in read_together(list(index)).items()
        for offset in range(period.span or 1)
    }
    return month.replace_strict(months, default=None, return_dtype=pl.Float64)
