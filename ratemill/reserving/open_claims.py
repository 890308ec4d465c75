"""Teng's open-claim projection: future payments = average open claims x average payment per open claim."""

import polars as pl

from ratemill.reserving.averages import averaged
from ratemill.reserving.model import (
    AGE,
    COUNTS,
    ORIGIN,
    Estimate,
    Triangles,
    beside,
    by_age,
    finite,
    in_order,
    same_origin,
    warn,
)
from ratemill.reserving.pattern import STEP, at_ages, develop, pattern_warnings, unused_ages
from ratemill.reserving.payments import average_payments
from ratemill.reserving.settings import OpenClaims

_REPORTED, _CLOSED, _OPEN = pl.col("reported_count"), pl.col("closed_count"), pl.col("open_count")
_PAID, _PROJECTED, _AGE = pl.col("paid"), pl.col("projected"), pl.col("development")


def project(triangles: Triangles, method: OpenClaims) -> Estimate:
    """Project counts and payments to each triangle's last age, then apply the tail."""
    counted = triangles.among(triangles.latest.drop_nulls(COUNTS))
    uncounted = triangles.latest.join(counted.latest, on="triangle", how="anti")
    cells, warnings = _counts(counted, method)
    warnings.append(warn(uncounted, "counts", "skipped: no reported_count and closed_count"))
    cells = _periods(cells, counted.ages)
    payments, payment_warnings = average_payments(cells, method)
    cells = _with_payments(cells, payments)

    final = cells.filter(~same_origin(-1)).select(*ORIGIN, ultimate=_PAID * method.tail)
    origins = counted.latest.join(final, on=ORIGIN).with_columns(
        to_ultimate=finite(pl.col("ultimate") / _PAID)
    )
    expected = cells.select(*ORIGIN, "development", expected=_PAID)
    return Estimate(
        origins,
        _implied_factors(cells, counted.ages, method.tail),
        lambda later: later.join(expected, on=[*ORIGIN, "development"]),
        warnings + payment_warnings,
        {"open_claims": cells},
    )


def _counts(triangles: Triangles, method: OpenClaims) -> tuple[pl.DataFrame, list[pl.DataFrame]]:
    """Known and future cells. Reported claims develop by link ratios; a closure ratio of them is closed."""
    pattern = develop(triangles, "reported_count", method.reported)
    shares = triangles.cells.lazy().select(*AGE, numerator=_CLOSED, denominator=_REPORTED)
    closure = averaged(shares, AGE, method.closure).collect()
    ages = pattern.select(*AGE, "to_ultimate").join(closure, on=AGE, how="left")
    future = (
        at_ages(triangles.latest, pattern)
        .select(*ORIGIN, "origin", "span", age_now=_AGE, eventual=_REPORTED * pl.col("to_ultimate"))
        .join(ages, on="triangle")
        .filter(pl.col("age_now") < _AGE)
        .with_columns(reported_count=finite(pl.col("eventual") / pl.col("to_ultimate")))
        .with_columns(closed_count=_REPORTED * pl.coalesce(by_age(method.closure.ratios), "average"))
        .with_columns(closed_count=pl.when(_REPORTED == 0).then(0.0).otherwise(_CLOSED))
        .select(*ORIGIN, "origin", "span", "development", *COUNTS, projected=True)
    )
    cells = in_order(pl.concat([triangles.cells.with_columns(projected=False), future], how="diagonal"))
    over = triangles.cells.filter(_CLOSED > _REPORTED)
    return cells.with_columns(open_count=pl.when(_CLOSED <= _REPORTED).then(_REPORTED - _CLOSED)), [
        *pattern_warnings(pattern, method.reported, "reported count"),
        unused_ages(triangles.ages, method.closure.ratios, "closure ratio"),
        warn(
            over,
            "counts",
            "origin {} has more claims closed than reported; those cells are not used",
            "origin",
        ),
    ]


def _periods(cells: pl.DataFrame, ages: pl.DataFrame) -> pl.DataFrame:
    """Add what happens in the period that ends at each cell. None are open at the origin's start.

    `part` is the share of a whole period that the cell covers: 1 unless a cell before it is off the usual
    ages, or missing.
    """
    whole = ages.select(*AGE, period=_AGE - _AGE.shift(fill_value=0).over("triangle"))

    def opening(name: str) -> pl.Expr:
        return pl.when(same_origin(1)).then(pl.col(name).shift()).otherwise(0)

    return (
        cells.join(whole, on=AGE, how="left", maintain_order="left")
        .with_columns(
            part=(_AGE - opening("development")) / pl.col("period"),
            average_open=(opening("open_count") + _OPEN) / 2,
            payment=_PAID - opening("paid"),
            closure_ratio=finite(_CLOSED / _REPORTED),
        )
        .with_columns(
            average_payment=pl.when(pl.col("part") == 1).then(
                finite(pl.col("payment") / pl.col("average_open"))
            )
        )
    )


def _with_payments(cells: pl.DataFrame, payments: pl.DataFrame) -> pl.DataFrame:
    payment, average_open = pl.col("payment"), pl.col("average_open")
    future = (
        pl.when(average_open == 0).then(0.0).otherwise(average_open * pl.col("forecast") * pl.col("part"))
    )
    running = pl.when(_PROJECTED).then(payment.fill_null(float("nan"))).otherwise(0.0).cum_sum().over(ORIGIN)
    return (
        cells.join(payments, on=[*ORIGIN, "development"], how="left", maintain_order="left")
        .with_columns(
            average_payment=pl.when(_PROJECTED).then("forecast").otherwise("average_payment"),
            payment=pl.when(_PROJECTED).then(future).otherwise(payment),
        )
        .with_columns(paid=_PAID.forward_fill() + running)
        .with_columns(finite(_PAID))
        .with_columns(link_ratio=finite(_PAID / beside("paid", 1)))
    )


def _implied_factors(cells: pl.DataFrame, ages: pl.DataFrame, tail: float) -> pl.DataFrame:
    """The volume-weighted link ratios of the projected cells: what a chain ladder would have to select."""
    implied = (
        cells.select(
            "triangle",
            "projected",
            "paid",
            development=beside("development", 1),
            next_development=_AGE,
            before=beside("paid", 1),
        )
        .filter(_PROJECTED & _PAID.is_not_null())
        .group_by(STEP)
        .agg(factor=finite(_PAID.sum() / pl.col("before").sum()), observations=pl.len())
    )
    is_tail = pl.col("next_development").is_null()
    return ages.join(implied, on=STEP, how="left", maintain_order="left").with_columns(
        factor=pl.when(is_tail).then(tail).otherwise("factor"),
        basis=pl.when(is_tail).then(pl.lit("tail")).otherwise(pl.lit("implied")),
    )
