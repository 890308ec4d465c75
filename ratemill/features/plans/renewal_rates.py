"""A plan's gross and net rates for next year."""

from collections.abc import Mapping

import polars as pl

from ratemill import formatting as fmt
from ratemill.errors import InputError
from ratemill.features.plans.tables import RENEWAL_RATES
from ratemill.inputs import ROW, Rows
from ratemill.outcome import Outcome
from ratemill.rounding import round_half_away

_TREND_ROW = "trend_row"


def renew_rates(rates: Rows, trends: Rows, dividend_applied: Mapping[str, float]) -> Outcome:
    """Next year's monthly rates for each option and tier, under each of the plan's scenarios.

        gross rate = this year's gross rate x (1 + trend)
        net rate   = gross rate - dividend credit

    The credit is as stated, or zero. For a plan in `dividend_applied` it is instead

        dividend applied x this year's gross rate / (12 x the plan's sum of enrollment x gross rate)

    Rates and credits are rounded to the cent. The most specific trend applies: by option and tier, then by
    option, then by tier, then for the plan. A rate that some scenario does not reach is rejected. The trends
    are inputs, and are not derived from the plan's experience. Enrollment stays as it is.

    Source: New York State Department of Civil Service, Empire Plan Experience Report, fourth quarter 2000,
    Exhibit II, for gross and net rates by scenario. Sharing a dividend by gross rate is this method's choice.
    """
    credits = rates.frame.select(ROW, dividend_credit=_credit(rates, dividend_applied))
    matches = _matches(rates.frame.drop("dividend_credit").join(credits, on=ROW), trends.frame)
    trends = trends.reject(
        ~pl.col(ROW).is_in(matches[_TREND_ROW].implode()),
        "plan",
        f"no usable row of {rates.file} has this plan, option and tier",
    )
    gross, net = pl.col("gross_rate"), pl.col("net_rate")
    renewed = (
        matches.unique([ROW, "scenario"], keep="first", maintain_order=True)
        .with_columns(current_gross_rate=gross, current_net_rate=net.fill_null(gross))
        .with_columns(round_half_away(gross * (1 + pl.col("trend")), 2))
        .with_columns(net_rate=round_half_away(gross - pl.col("dividend_credit"), 2))
        .with_columns(
            gross_change=gross / pl.col("current_gross_rate") - 1,
            net_change=net / pl.col("current_net_rate") - 1,
        )
    )

    rates = rates.reject_related(trends, because="it may have been this rate's own trend")
    wanted = rates.frame.select(ROW, "plan").join(
        trends.frame.select("plan", "scenario").unique(), on="plan", how="left"
    )
    lacking = wanted.join(renewed, on=[ROW, "scenario"], how="anti").sort(ROW, "scenario")
    rates = rates.without(
        lacking.select(
            ROW,
            column_name=pl.lit("plan"),
            value="plan",
            reason=pl.concat_str(
                pl.lit(f"{trends.file} has no trend for this option and tier"),
                pl.format("under {}", "scenario"),
                separator=" ",
                ignore_nulls=True,
            ),
        )
    )
    no_net_rate = pl.col(ROW).is_in(renewed.filter(net <= 0)[ROW].implode())
    rates = rates.reject(no_net_rate, "dividend_credit", "the dividend credit leaves no net rate")
    renewed = renewed.join(rates.frame, on=ROW, how="semi").sort(ROW, _TREND_ROW)

    outcome = Outcome()
    outcome.add(RENEWAL_RATES, renewed)
    rates.record_counts(outcome, used=renewed[ROW].n_unique())
    if renewed.height:
        low, high = renewed.select(low=pl.col("net_change").min(), high=pl.col("net_change").max()).row(0)
        outcome.notes.append(
            f"Plan rates: {fmt.count(renewed.height, 'net rate')}, "
            f"changing by {fmt.change(low)} to {fmt.change(high)}."
        )
    return outcome


def _matches(rates: pl.DataFrame, trends: pl.DataFrame) -> pl.DataFrame:
    """Each rate beside the trends that fit it: by option and tier first, then by option, by tier, by plan."""
    found = []
    for keys in (("option", "tier"), ("option",), ("tier",), ()):
        level = trends.filter(pl.col(key).is_not_null() == (key in keys) for key in ("option", "tier"))
        level = level.select("plan", *keys, "scenario", "trend", pl.col(ROW).alias(_TREND_ROW))
        found.append(rates.join(level, on=["plan", *keys]))
    return pl.concat(found)


def _credit(rates: Rows, dividend_applied: Mapping[str, float]) -> pl.Expr:
    """The credit as stated, or else a share of the dividend applied, in proportion to the gross rate."""
    plan, stated = pl.col("plan"), pl.col("dividend_credit")
    premium = (12 * pl.col("enrollment") * pl.col("gross_rate")).sum().over(plan)
    unfit = stated.is_not_null() | pl.col("enrollment").is_null() | (premium == 0)
    fit = set(rates.frame["plan"]) - {*rates.frame.filter(unfit)["plan"], *rates.rejects["id"]}
    if refused := dividend_applied.keys() - fit:
        raise InputError(
            f"settings.yaml: dividend_applied.{min(refused)} cannot be shared out: {rates.file} must hold "
            "that plan, and each of its rows must be usable, with an enrollment and a blank dividend_credit"
        )
    applied = plan.replace_strict(dict(dividend_applied), default=None, return_dtype=pl.Float64)
    return pl.coalesce(stated, round_half_away(applied * pl.col("gross_rate") / premium, 2), 0.0)
