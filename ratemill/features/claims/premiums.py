"""Each group's premium by month."""

from dataclasses import replace

import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.periods import first_day
from ratemill.features.claims.doubts import Doubts
from ratemill.features.claims.lines import AMOUNT, in_units
from ratemill.inputs import ROW, Rows
from ratemill.inputs.period_labels import FIRST_DATED, read_together, spacing

_MONTH, _PREMIUM = pl.col("month"), pl.col("premium")
_LEAST_LABELS = 3
ODD_TIMES = 1.9
"""A renewal moves the premium for each member by less, and a month that is billed twice by more."""


def valid_premiums(rows: Rows, groups: pl.Series, doubts: Doubts) -> Rows:
    """With `month` as a date, and the premium as an `amount`."""
    settings = doubts.settings
    periods = read_together(rows.frame["month"].unique().sort().to_list(), settings.two_digit_years_from)
    months = {
        label: each.month for label, each in periods.items() if each.span <= 1 and each.month >= FIRST_DATED
    }
    rows = rows.reject(
        ~_MONTH.is_in([*months]), "month", pl.format("month {} is not a month such as 2024-03", _MONTH)
    )
    unknown = pl.format(
        "group_id {} is not in the enrollment (premium {})", "group_id", fmt.exact_text(_PREMIUM)
    )
    rows = rows.reject(~pl.col("group_id").is_in(groups.implode()), "group_id", unknown)
    distinct = sorted(set(months.values()))
    if len(distinct) >= _LEAST_LABELS and spacing(distinct) > 1:
        rows = rows.reject(
            pl.lit(True), "month", "the rows are quarters or years apart: give each month's premium"
        )
    return replace(
        rows,
        frame=rows.frame.with_columns(
            month=first_day(_MONTH.replace_strict(months, default=None, return_dtype=pl.Int64)),
            amount=in_units(_PREMIUM),
        ),
    )


def warn_of_premiums(rows: Rows, months: pl.DataFrame, doubts: Doubts) -> None:
    """`months` are the groups' months, with their premium. No warning here bears on claims."""
    again = rows.frame.filter(~pl.struct("group_id", "month", "amount").is_first_distinct(), AMOUNT != 0)
    repeats = again.group_by(id="group_id", maintain_order=True).agg(
        pl.first(ROW), _PREMIUM.sum(), rows=pl.len()
    )
    message = pl.format(
        "{} row {} repeats a month's premium, and both count ({} such rows, of {})",
        pl.lit(rows.file),
        ROW,
        "rows",
        fmt.exact_text(_PREMIUM),
    )
    doubts.warn_each("repeated_premium", repeats.with_columns(message=message), harms=False)
    billed = _MONTH.filter(_PREMIUM.is_not_null())
    holes = months.filter(
        _PREMIUM.is_null(),
        pl.col("members") > 0,
        _MONTH.is_between(billed.min().over("group_id"), billed.max()),
    )
    lacking = holes.group_by(id="group_id", maintain_order=True).agg(_MONTH.dt.strftime("%Y-%m"))
    message = pl.format(
        "{} has no premium for {}, when the group had members. Loss ratios leave those months out",
        pl.lit(rows.file),
        fmt.first_few_text(_MONTH),
    )
    doubts.warn_each("missing_premium", lacking.with_columns(message=message), harms=False)
    each, usual = pl.col("each"), pl.col("usual")
    members = pl.col("members")
    steady = months.filter(
        _PREMIUM.is_not_null(), members >= members.median().over("group_id") / ODD_TIMES, members > 0
    )
    rates = steady.with_columns(each=_PREMIUM / members).with_columns(usual=each.median().over("group_id"))
    odd = rates.filter(~each.is_between(usual / ODD_TIMES, usual * ODD_TIMES)).unique(
        "group_id", keep="first"
    )
    cited = odd.join(rows.frame.group_by("group_id", "month").agg(pl.min(ROW)), on=["group_id", "month"])
    message = pl.format(
        "{} row {}: the premium of {} is {}, or {} a member where the group's usual is {}",
        pl.lit(rows.file),
        ROW,
        _MONTH.dt.strftime("%Y-%m"),
        *(fmt.exact_text(figure.round(2)) for figure in (_PREMIUM, each, usual)),
    )
    doubts.warn_each(
        "odd_premium", cited.sort("group_id").with_columns(id="group_id", message=message), harms=False
    )
