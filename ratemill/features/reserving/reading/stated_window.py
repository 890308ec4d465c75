"""Keep a triangle's cells to the paid and incurred dates that its settings state."""

import polars as pl

from ratemill.actuarial.periods import first_day, first_whole_month, last_day, last_whole_month
from ratemill.actuarial.triangles.model import ORIGIN, VALUED, Triangles, lag, same_origin
from ratemill.features.reserving.reading.extract_warnings import warn_of_older_claims
from ratemill.features.reserving.reading.remarks import Remarks
from ratemill.features.reserving.settings import ReservingSettings
from ratemill.inputs.period_labels import FIRST_DATED

_START, _SPAN, _AGE, _PAID = pl.col("start"), pl.col("span"), pl.col("development"), pl.col("paid")
_BEGINS, _ENDS = first_day(_START), last_day(_START + _SPAN - 1)


def with_true_last_age(cells: pl.DataFrame, settings: ReservingSettings) -> pl.DataFrame:
    """A last diagonal labelled as a whole period is valued at `paid_through`, if that ends a month."""
    if not settings.mentions("paid_through"):
        return cells
    through = settings.per_triangle("paid_through")
    month = last_whole_month(through)
    last = pl.when(_PAID != 0).then(VALUED).max().over("triangle")
    before = pl.when(last > VALUED).then(VALUED).max().over("triangle")
    inside = (through == through.dt.month_end()) & month.is_between(before, last, closed="none")
    moved = inside & (last == VALUED) & (_START >= FIRST_DATED) & (month >= _START)
    return cells.with_columns(development=pl.when(moved).then(month - _START + 1).otherwise(_AGE))


def within_stated_dates(cells: pl.DataFrame, remarks: Remarks) -> pl.DataFrame:
    """A file's cells, in order, less the origins and diagonals outside the stated dates."""
    setting = remarks.settings.per_triangle
    if remarks.settings.mentions("paid_from"):
        _warn_of_older_origins(cells, remarks)
    for name, outside, words in (
        ("incurred_from", setting("incurred_from") > _ENDS, "origins that end before {}"),
        ("incurred_through", setting("incurred_through") < _BEGINS, "origins that start after {}"),
        ("paid_from", setting("paid_from") > _BEGINS, "origins that start before the first payments, of {}"),
        ("paid_through", last_day(VALUED) > setting("paid_through"), "cells valued after {}"),
    ):
        if remarks.settings.mentions(name):
            kept = cells.filter(~outside.fill_null(False))
            totals = [_paid(each, setting("incremental")) for each in (cells, kept)]
            lost = (
                totals[0]
                .join(totals[1], on="triangle", how="left", suffix="_kept")
                .join(cells.filter(outside), on="triangle", how="semi")
            )
            figure = _PAID - pl.col("paid_kept").fill_null(0)
            remarks.assume(lost, "left_out", name, pl.format(words, setting(name)), name, figure=figure)
            cells = kept
    return cells


def _warn_of_older_origins(cells: pl.DataFrame, remarks: Remarks) -> None:
    setting = remarks.settings.per_triangle
    rise = pl.when(setting("incremental")).then(_PAID).otherwise(_PAID - lag("paid", 1).fill_null(0))
    latest = (
        cells.with_columns(
            size=rise.abs(), incurred=_START, kept_from=first_whole_month(setting("paid_from"))
        )
        .filter(VALUED.max().over("triangle") == VALUED, _START >= FIRST_DATED)
        .filter((setting("incurred_from") <= _ENDS).fill_null(True))
    )
    warn_of_older_claims(latest, remarks)


def _paid(cells: pl.DataFrame, incremental: pl.Expr) -> pl.DataFrame:
    return cells.filter(incremental | ~same_origin(-1)).group_by("triangle").agg(_PAID.sum())


def without_part_origins(triangles: Triangles, remarks: Remarks) -> Triangles:
    """Leave out the origins after `incurred_through`, and the young cells of one that `incurred_from` cuts.

    The claims of an origin's last months are younger than a whole origin's. That matters most in the link
    ratios from within the origin period, so those cells go; its later ones stay.
    """
    settings = remarks.settings
    if settings.mentions("incurred_through"):
        through = settings.per_triangle("incurred_through")
        triangles = triangles.where((through >= _BEGINS).fill_null(True))
        cut = triangles.latest.filter(through < pl.min_horizontal(_ENDS, last_day(VALUED)))
        message = pl.format(
            "origin {} holds claims only to {}, so it is further developed than its age says, and its unpaid "
            "is overstated. Set a finer `grain`, or end `incurred_through` with an origin",
            "origin",
            through,
        )
        remarks.doubt(cut, "short_origin", message)
    if settings.mentions("incurred_from"):
        part = (_BEGINS.dt.month_end() < settings.per_triangle("incurred_from")).fill_null(False)
        young = part & (_AGE <= _SPAN) & same_origin(-1)
        statement = pl.format("the first link ratio of {}, which is a part period", "origin")
        origins = triangles.cells.filter(young).unique(ORIGIN).unique("triangle")
        remarks.assume(origins, "left_out", "part origin", statement, "incurred_from")
        triangles = triangles.where(~young)
    return triangles
