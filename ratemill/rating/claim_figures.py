"""The figures that the claim lines give for each row of a rated input, and which of them it takes."""

from collections.abc import Mapping
from typing import get_args

import polars as pl

from ratemill import formatting as fmt
from ratemill.claims_tables import (
    CLAIMANT_MONTHS,
    FROM_CLAIMS,
    GROUP_MONTHS,
)
from ratemill.inputs import ROW, OpenFile
from ratemill.inputs.reader import SUPPLY_FAULT
from ratemill.manual.claims_spec import Figure, FromClaims, OfSubscriber, Term
from ratemill.rating.claim_periods import measure_periods
from ratemill.schema import Table

CLAIMS = ("incurred", "pooled", "pooled_paid")
_TERMS = {
    "start": pl.Date,
    "end": pl.Date,
    "paid_through": pl.Date,
    "pooling_point": pl.Float64,
    "run_in_months": pl.Int64,
    "run_out_months": pl.Int64,
}
_START, _END, _THROUGH, _POINT = map(pl.col, ("start", "end", "paid_through", "pooling_point"))
_FIRST, _LAST, _MONTH = pl.col("first"), pl.col("last"), pl.col("month")


def _given(measure: str) -> pl.Expr:
    return pl.col(f"given_{measure}")


def plus_months(day: pl.Expr, months: pl.Expr | int) -> pl.Expr:
    return day.dt.offset_by(pl.format("{}mo", months))


def months_between(start: pl.Expr, end: pl.Expr) -> pl.Expr:
    """With both ends included."""
    return 12 * (end.dt.year() - start.dt.year()) + end.dt.month().cast(pl.Int32) - start.dt.month() + 1


def supplied_figures(
    file: OpenFile,
    wanted: FromClaims,
    strict: Table,
    groups: pl.DataFrame,
    tables: Mapping[str, pl.LazyFrame],
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """What a `Reader` is `supplied`, and rows of `FROM_CLAIMS`. `strict` is the input as declared.

    A period's figures and terms are taken together, so that a row never mixes two periods.
    """
    key = strict.id or ""
    names = fillable(wanted)
    stated = file.values([key, *names.values()])
    rows = stated.select(
        ROW,
        group_id=pl.col(key).cast(pl.String),
        **{f"given_{measure}": name for measure, name in names.items()},
    )
    rows = rows.with_columns(
        pl.lit(None, dtype).alias(f"given_{term}") for term, dtype in _TERMS.items() if term not in names
    )
    rows = _measured(rows.join(groups, on="group_id", how="left", maintain_order="left"), wanted, tables)
    figures = [each for each in get_args(Figure) if each in names]
    amount = next((each for each in CLAIMS if each in names), None)
    needed = [each for each in figures if strict.columns[names[each]].required]
    takes_claims = _given(amount).is_null() if amount else pl.lit(False)
    takes = (
        pl.any_horizontal(takes_claims, *(_given(each).is_null() for each in needed)) & _FIRST.is_not_null()
    )
    rows = rows.with_columns(takes=takes, fault=pl.when(takes).then(_fault(names)))
    usable = pl.col("takes") & pl.col("fault").is_null()
    with_claims = {*CLAIMS, *get_args(Term)}
    taken = {
        each: usable & _given(each).is_null() & (takes_claims if each in with_claims else True)
        for each in names
    }
    if "pooled" in names and "pooling_point" in names:
        taken["pooling_point"] &= _given("pooled").is_null()
    if "run_out_months" in names:
        taken["run_out_months"] &= _given("paid_through").is_null()
    values = {each: pl.when(taken[each]).then(each) for each in names}
    blanks = (
        pl.when(_given(each).is_null(), values[each].is_null()).then(_why_blank(name, each))
        for each, name in names.items()
        if strict.columns[name].required and not strict.columns[name].blank
    )
    fills = rows.select(
        ROW,
        pl.coalesce("fault", *blanks).alias(SUPPLY_FAULT),
        *(values[each].cast(strict.columns[name].dtype).alias(name) for each, name in names.items()),
    )
    sound = rows.filter(_FIRST.is_not_null(), _fault(names).is_null())
    compared = (
        sound.filter(taken[each] | _given(each).is_not_null()).select(
            *("group_id", "paid_through", "pooling_point", "run_in_months"),
            source_row=ROW,
            column_name=pl.lit(names[each]),
            measure=pl.lit(each),
            given=_given(each).cast(pl.Float64),
            from_claims=each,
            start_date="start",
            end_date="counted_to",
        )
        for each in figures
    )
    return fills, pl.concat([FROM_CLAIMS.empty(), *compared], how="diagonal_relaxed")


def _measured(rows: pl.DataFrame, wanted: FromClaims, tables: Mapping[str, pl.LazyFrame]) -> pl.DataFrame:
    """Add each term and figure. Only where the manual reads `paid_through` may a period be unfinished."""
    run_in = pl.col("given_run_in_months").fill_null(0)
    run_out = pl.col("given_run_out_months").fill_null(
        pl.when(run_in > 0).then(0).otherwise(wanted.run_out_months)
    )
    rows = rows.with_columns(
        start=pl.coalesce("given_start", pl.max_horizontal("experience_start", "joined")),
        end=pl.coalesce("given_end", pl.min_horizontal("experience_end", "left")),
        pooling_point=pl.coalesce("given_pooling_point", "usual_point"),
        run_in_months=run_in,
        run_out_months=run_out,
    )
    through = pl.col("last_paid")
    if "paid_through" in wanted.by_measure:
        closed = pl.min_horizontal(plus_months(_END, pl.col("run_out_months")).dt.month_end(), through)
        through = pl.coalesce("given_paid_through", pl.when(_END > _LAST).then(_LAST).otherwise(closed))
    rows = rows.with_columns(paid_through=through)
    counted = pl.min_horizontal(_END, _THROUGH) if "paid_through" in wanted.by_measure else _END
    periods = rows.with_columns(end=counted, stated_end=_END)
    measured = measure_periods(periods, tables[GROUP_MONTHS.name], tables[CLAIMANT_MONTHS.name])
    return measured.with_columns(
        counted_to=_END,
        end="stated_end",
        average_subscribers=(pl.col("subscriber_months") / months_between(_START, _END)).round(4),
        current_alone=pl.col("current_subscribers") - pl.col("current_with_dependents"),
    )


def fillable(wanted: FromClaims) -> dict[str, str]:
    """The column of each term and figure."""
    return {each: name for each, name in wanted.by_measure.items() if each not in get_args(OfSubscriber)}


def _fault(names: Mapping[str, str]) -> pl.Expr:
    """Why the claim lines cannot give a row's period."""
    last, earliest = pl.col("counted_to"), plus_months(_START, -pl.col("run_in_months"))
    period = pl.format("the period from {} to {}", earliest, last)
    pools = bool({"pooled", "pooled_paid"} & names.keys())
    causes = (
        (
            (_START.dt.day() != 1) | (last != last.dt.month_end()) | (_THROUGH.dt.month_end() != _THROUGH),
            pl.format("claims/ totals by month, and {} is not whole months", period),
        ),
        (
            (earliest < _FIRST) | (last > _LAST),
            pl.format("claims/ holds {} to {}, and not all of {}", _FIRST, _LAST, period),
        ),
        (pl.col("last_paid") < _THROUGH, pl.format("claims/ is paid only through {}", "last_paid")),
        (pl.col("member_months") <= 0, pl.format("claims/ has no member of the group in {}", period)),
        (
            pl.col("incurred").is_null(),
            pl.lit("claims/ has lines with no paid dates, so its claims are not complete"),
        ),
        (
            (pl.col("listed_from") > _POINT) & pools,
            pl.format(
                "claims/ lists only claimants above {}: set `listed_from: {}` in claims/settings.yaml",
                fmt.exact_text(pl.col("listed_from")),
                fmt.exact_text(_POINT, thousands=False),
            ),
        ),
    )
    return pl.coalesce(pl.when(cause).then(reason) for cause, reason in causes)


def _why_blank(name: str, measure: str) -> pl.Expr:
    lacks = (
        "claims/enrollment needs subscriber_id to give it"
        if measure in get_args(Figure)
        else "the row gives its own claims"
    )
    return (
        pl.when(_FIRST.is_null())
        .then(pl.lit(f"{name} is blank, and claims/ has no such group"))
        .otherwise(pl.lit(f"{name} is blank, and {lacks}"))
    )
