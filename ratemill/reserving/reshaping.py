"""From increments to running totals, and from a fine grain to a coarser one."""

import polars as pl

from ratemill.actuarial.periods import period_name
from ratemill.reserving.model import CELLS, COUNTS, ORIGIN, VALUED, Triangles, in_order, warn
from ratemill.reserving.settings import ReservingSettings

AMOUNTS = ("paid", *COUNTS)
_AGE, _START, _SPAN = pl.col("development"), pl.col("start"), pl.col("span")


def period_start(month: pl.Expr, span: pl.Expr, settings: ReservingSettings) -> pl.Expr:
    """The first month of the period of `span` months that holds `month`."""
    return month - (month - settings.of_each("fiscal_year_start").fill_null(1) + 1) % span


def running_totals(grid: pl.DataFrame, increments: pl.DataFrame) -> pl.DataFrame:
    """Accumulate onto `grid`. An absent increment is zero, unless the triangle has no such counts at all."""
    return in_order(grid.join(increments, on=[*ORIGIN, "development"], how="left")).with_columns(
        pl.when(pl.col(name).is_not_null().any().over("triangle") | (name == "paid"))
        .then(pl.col(name).fill_null(0).cum_sum().over(ORIGIN))
        .alias(name)
        for name in AMOUNTS
    )


def accumulated(cells: pl.DataFrame) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    """Incremental cells as running totals; the cells that were absent; and origins whose start is missing."""
    origins = cells.group_by(ORIGIN).agg(pl.col("origin", "span").first())
    diagonals = cells.select("triangle", valued=VALUED, oldest=_AGE.max().over("triangle")).unique()
    grid = (
        origins.join(diagonals, on="triangle")
        .with_columns(development=pl.col("valued") - _START + 1)
        .filter(_AGE.is_between(1, "oldest"))
        .drop("valued", "oldest")
    )
    absent = in_order(grid.join(cells, on=[*ORIGIN, "development"], how="anti"))
    headless = in_order(grid).filter(_AGE.min().over(ORIGIN) > _SPAN)
    return running_totals(grid, cells.drop("origin", "span")).select(list(CELLS)), absent, headless


def whole_exposure(months: pl.Expr, span: pl.Expr, under_way: pl.Expr) -> pl.Expr:
    """In a group of shorter periods: their exposure, scaled to the whole of an origin that is under way."""
    covered = months.filter(pl.col("exposure").is_not_null()).sum()
    total = pl.col("exposure").sum()
    return pl.when(covered >= span).then(total).when(under_way & (covered > 0)).then(total * span / covered)


def regrained(triangles: Triangles, settings: ReservingSettings) -> tuple[Triangles, list[pl.DataFrame]]:
    """Add origins up to the stated grain, and keep the diagonals that step back from the latest."""
    grain = settings.of_each("grain")
    coarser = (grain > _SPAN).fill_null(False)
    step = pl.coalesce(settings.of_each("development_grain"), pl.when(coarser).then(grain))
    message = "its origins are longer than the stated grain, and are kept as they are"
    warnings = [warn(triangles.latest.filter(grain < _SPAN), "grain", message)]
    if triangles.latest.filter(step.is_not_null()).is_empty():
        return triangles, warnings
    cells = triangles.cells.with_columns(
        valued=VALUED, whole=period_start(_START, grain, settings), grain=grain
    )
    valued, whole = pl.col("valued"), pl.col("whole")
    parts = cells.filter(coarser).unique(ORIGIN)
    cells = cells.filter(((valued.max().over("triangle") - valued) % step).fill_null(0) == 0)

    wholes = (
        parts.join(cells.group_by("triangle").agg(last=valued.max()), on="triangle")
        .group_by("triangle", "whole")
        .agg(
            starts=_START,
            exposure=whole_exposure(
                _SPAN, pl.col("grain").first(), (whole + pl.col("grain") - 1 > pl.col("last")).first()
            ),
        )
    )
    begun = pl.col("starts").list.len() - (pl.col("starts") - valued).list.eval(pl.element() > 0).list.sum()
    summed = (
        cells.filter(coarser)
        .group_by("triangle", "whole", "valued", "grain")
        .agg(
            *(pl.when(~pl.col(name).has_nulls()).then(pl.col(name).sum()) for name in AMOUNTS), parts=pl.len()
        )
        .join(wholes, on=["triangle", "whole"])
        .filter(pl.col("parts") == begun)  # a sum that lacks one of its parts is no cell
        .with_columns(
            origin=period_name(whole, pl.col("grain")),
            start=whole,
            span="grain",
            development=valued - whole + 1,
        )
    )
    dropped = wholes.join(summed, on=["triangle", "whole"], how="anti").with_columns(
        origin=period_name(whole, grain)
    )
    late = parts.filter(_START.min().over("triangle") == _START, whole < _START)
    warnings += [
        warn(dropped, "grain", "origin {} is left out, as its parts share no diagonal", "origin"),
        warn(late, "grain", "the data start with {}, part of the way through the first origin", "origin"),
    ]
    return Triangles.of(
        pl.concat([cells.filter(~coarser).select(list(CELLS)), summed.select(list(CELLS))])
    ), warnings
