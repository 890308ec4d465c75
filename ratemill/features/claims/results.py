"""The tables, control totals and headlines of a block."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from ratemill import formatting as fmt
from ratemill.assumptions import Assumption
from ratemill.claims_tables import CLAIMANT_MONTHS, EXPERIENCE, GROUP_MONTHS, SUBSCRIBERS
from ratemill.errors import InputError
from ratemill.features.claims import tables
from ratemill.features.claims.block import Block
from ratemill.features.claims.completion import completion_rows, mature_months, trend_rows
from ratemill.features.claims.control import control_totals
from ratemill.features.claims.cover import END, OPEN, START
from ratemill.features.claims.doubts import Doubts
from ratemill.features.claims.exposure import RULES
from ratemill.features.claims.gaps import warn_of_dependents
from ratemill.features.claims.large_claims import LISTED_SHARE, Claimants
from ratemill.features.claims.lines import AMOUNT, UNITS, in_dollars
from ratemill.features.claims.premiums import warn_of_premiums
from ratemill.features.claims.statuses import COUNTED, STATUS, UNCOVERED, UNKNOWN
from ratemill.features.claims.trend import LEAST_MONTHS
from ratemill.features.claims.window import closing, month_of, opening
from ratemill.frames import ratio, sum_if_all_known
from ratemill.inputs import ROW, OpenFile
from ratemill.outcome import Outcome
from ratemill.rating.claim_periods import measure_periods
from ratemill.rating.stored import MOST_IN_A_TABLE

LISTED_FROM = 5_000
"""In a block whose lines all fit the warehouse. In a larger one it is the pooling point."""


def add_results(block: Block, enrollment: OpenFile, doubts: Doubts, outcome: Outcome) -> None:
    window, cover = block.window, block.cover
    members = block.members[:, -len(window.months) :].sum(axis=0)
    outcome.add(GROUP_MONTHS, block.group_months)
    outcome.add(tables.LAGS, block.lags)
    spans = cover.named(
        cover.spans.select("member", "group", start_date=START, end_date=pl.when(END < OPEN).then(END))
    )
    outcome.add(tables.COVER, spans)
    if block.premiums:
        warn_of_premiums(block.premiums, block.group_months, doubts)
    _warn_of_undated(block, doubts)
    _add_experience(block, doubts, outcome)
    outcome.add_assumptions(EXPERIENCE.name, _assumed(block, enrollment))
    _add_reserve(pl.concat(completion_rows(block.categories, members, window)), outcome)
    _add_trend(trend_rows(block.categories, members, window), outcome)
    outcome.merge(control_totals(block))


def _experience_period(block: Block, doubts: Doubts) -> range:
    """By default the twelve months that end with the latest mature one, as far as the lines hold them."""
    settings, months = block.settings, block.window.months
    start, end = (day and month_of(day) for day in (settings.experience_start, settings.experience_end))
    mature = np.flatnonzero(mature_months(block.categories))
    latest = months[mature[-1]] if len(mature) else months[-1]
    last = end or (min(start + 11, max(latest, start)) if start else latest)
    period = range(max(start or last - 11, months[0]), min(last, months[-1]) + 1)
    held = f"the lines hold whole months only from {opening(months[0])} to {closing(months[-1])}"
    if not period:
        raise InputError(
            f"claims/settings.yaml: {held}, so the experience period has none: correct its dates"
        )
    if (start or period[0], end or period[-1]) != (period[0], period[-1]):
        cut = f"so the experience period is cut to {opening(period[0])} to {closing(period[-1])}"
        doubts.warn(
            "experience_period", f"{held}, {cut}: correct experience_start or experience_end", harms_all=True
        )
    return period


def _add_experience(block: Block, doubts: Doubts, outcome: Outcome) -> None:
    settings, window, period = block.settings, block.window, _experience_period(block, doubts)
    point, is_long = settings.pooling_point, block.lines.rows > MOST_IN_A_TABLE
    usual = point if is_long else LISTED_FROM
    listed_from = min(point, usual if settings.listed_from is None else settings.listed_from)
    counted = block.judged.filter(STATUS == COUNTED)
    claimants = Claimants.of(
        counted, block.cover, period, range(max(period[-1] - 11, window.months[0]), period.stop)
    )
    warn_of_dependents(claimants.totals, block.cover, doubts)
    listed, named = claimants.above("most", listed_from), claimants.above("period", LISTED_SHARE * point)
    kept = claimants.above("period", point) | STATUS.is_in([UNKNOWN, UNCOVERED]) if is_long else pl.lit(True)
    # On stored columns alone, so that the other lines' text is never read.
    wanted = claimants.above("most", min(listed_from, LISTED_SHARE * point)) | pl.col("group").is_null()
    records = block.judged.filter(wanted if is_long else pl.lit(True)).collect()
    large = records.filter(STATUS == COUNTED)
    months = claimants.months(large.filter(listed))
    outcome.add(CLAIMANT_MONTHS, months)
    outcome.add(tables.CLAIMANTS, claimants.listed(large.filter(named), period, point, window.months[-1]))
    outcome.add(tables.DISTRIBUTION, claimants.distribution())
    outcome.add(tables.LINE_RECORDS, _line_records(block, records.filter(kept)))

    asked = block.group_months.select(pl.col("group_id").unique(maintain_order=True)).with_row_index(ROW)
    asked = asked.with_columns(
        start=opening(period[0]),
        end=closing(period[-1]),
        paid_through=pl.lit(window.paid_through and closing(window.paid_through), pl.Date),
        pooling_point=point,
        run_in_months=0,
    )
    experience = (
        measure_periods(asked, block.group_months.lazy(), months.lazy())
        .join(_current(block, outcome), on="group_id", how="left", maintain_order="left")
        .rename(
            {
                "start": "experience_start",
                "end": "experience_end",
                "incurred": "total_claims",
                "pooled": "pooled_claims",
            }
        )
        .with_columns(listed_from=listed_from, loss_ratio=ratio(pl.col("total_claims"), pl.col("premium")))
        .filter((pl.col("member_months") > 0) | (pl.col("current_members") > 0) | (pl.col("paid") != 0))
    )
    outcome.add(EXPERIENCE, doubts.beside(experience))
    outcome.add_headline(_experience_note(experience, period, outcome), EXPERIENCE.name)


def _current(block: Block, outcome: Outcome) -> pl.DataFrame:
    """Each group's enrollment on the window's last day."""
    day, cover, contracts = closing(block.window.months[-1]), block.cover, block.contracts
    subscribers = (
        contracts.on(day) if contracts else SUBSCRIBERS.empty().with_columns(group=pl.lit(0, pl.UInt32))
    )
    outcome.add(SUBSCRIBERS, subscribers)
    counts = {
        "current_members": cover.spans.filter(pl.lit(day).is_between(START, END)),
        "current_subscribers": subscribers if contracts else None,
        "current_with_dependents": subscribers.filter("has_dependents")
        if contracts and contracts.knows_families
        else None,
    }
    return cover.groups.to_frame().with_columns(
        pl.lit(None if rows is None else np.bincount(rows["group"], minlength=len(cover.groups)))
        .cast(pl.Float64)
        .alias(name)
        for name, rows in counts.items()
    )


def _line_records(block: Block, lines: pl.DataFrame) -> pl.DataFrame:
    files = pl.Series([source.file for source in block.lines.sources])
    named = block.cover.named(lines.rename({"member_id": "unknown_id"}))
    return named.with_columns(
        member_id=pl.coalesce("member_id", "unknown_id"),
        file=files.gather(lines["source"]),
        row=ROW,
        paid=in_dollars(AMOUNT),
    )


def _experience_note(experience: pl.DataFrame, period: range, outcome: Outcome) -> str:
    names = ("member_months", "paid", "total_claims", "pooled_claims")
    exposure, paid, incurred, pooled = experience.select(
        sum_if_all_known(pl.col(name)) for name in names
    ).row(0)
    note = (
        f"Experience of {fmt.count(experience.height, 'group')}, {opening(period[0])} to "
        f"{closing(period[-1])}: {fmt.count(round(exposure), 'member month')}, {fmt.dollars(paid)} paid"
    )
    outcome.metrics |= {"member_months": exposure, "claims_paid": paid}
    if incurred is None:
        return f"{note}; not completed."
    outcome.metrics["claims_incurred"] = incurred
    billed = experience.drop_nulls("premium")
    loss_ratio = billed.select(ratio(pl.sum("total_claims"), pl.sum("premium"))).item()
    of_some = f" on the {billed.height} with premiums" * (billed.height < experience.height)
    ending = "" if loss_ratio is None else f"; loss ratio {fmt.percent(loss_ratio)}{of_some}"
    return f"{note}, {fmt.dollars(incurred)} incurred, of which {fmt.dollars(pooled)} is pooled{ending}."


def _add_reserve(completion: pl.DataFrame, outcome: Outcome) -> None:
    outcome.add(tables.COMPLETION, completion)
    if completion["unpaid"].has_nulls():
        outcome.notes.append("Unpaid claims: not estimated, as lines have no paid dates.")
        return
    outcome.metrics["claims_unpaid"] = unpaid = float(completion["unpaid"].sum())
    alone = completion.select(sum_if_all_known(pl.col("chain_ladder") - pl.col("paid"))).item()
    compared = "" if alone is None else f"; the chain ladder alone gives {fmt.dollars(alone)}"
    outcome.add_headline(f"Unpaid claims: {fmt.dollars(unpaid)}{compared}.", tables.COMPLETION.name)
    assumed = [Assumption("left_out", "other liabilities", "claim expenses and any margin")]
    if (
        len(pooled := completion.filter(pattern="all")["category"].unique().sort())
        and completion["category"].n_unique() > 1
    ):
        statement = f"the lag of all claims serves {fmt.first_few(pooled)}, as some categories have few lines"
        assumed.append(Assumption("extended", "small categories", statement))
    outcome.add_assumptions(tables.COMPLETION.name, assumed)


def _add_trend(trends: pl.DataFrame, outcome: Outcome) -> None:
    outcome.add(tables.TREND, trends)
    whole = trends.row(0, named=True)
    if whole["annual_trend"] is None:
        outcome.notes.append(
            f"Trend: none, as it takes {LEAST_MONTHS} mature months and there are {whole['months']:.0f}."
        )
        return
    outcome.metrics["claims_trend"] = whole["annual_trend"]
    outcome.notes.append(
        f"Trend: {fmt.change(whole['annual_trend'])} a year ({fmt.change(whole['low'])} to "
        f"{fmt.change(whole['high'])}), on {whole['months']:.0f} months; {fmt.change(whole['unadjusted'])} "
        "with mix and large claims left in."
    )


def _warn_of_undated(block: Block, doubts: Doubts) -> None:
    files = [source.file for source in block.lines.sources if not source.is_dated]
    if (
        files
        and not block.settings.fully_paid
        and (undated := sum(each.totals.undated for each in block.categories))
    ):
        doubts.warn(
            "no_paid_dates",
            f"{fmt.count(undated, 'line')} of {fmt.first_few(files)} have no paid date, which allows no "
            "completion: incurred claims, the reserve and trend are withheld. Add paid_date, or if the "
            "claims are all paid, set `fully_paid: true`",
            harms_all=True,
        )


def _assumed(block: Block, enrollment: OpenFile) -> Iterator[Assumption]:
    settings = block.settings
    yield from block.window.assumptions()
    for status, amount, rows in block.statuses.filter(STATUS != COUNTED).rows():
        statement = f"{fmt.count(rows, 'line')} of {fmt.dollars(amount / UNITS, 2)} ({status})"
        yield Assumption("left_out", status, statement, figure=amount / UNITS)
    yield Assumption("meaning", "member months", RULES[settings.member_months], "member_months")
    statement = f"each member is pooled above {fmt.dollars(settings.pooling_point)}"
    yield Assumption("basis", "pooling", statement, "pooling_point", figure=settings.pooling_point)
    yield Assumption("meaning", "end_date", "end_date is the last day of cover")
    if settings.fully_paid:
        yield Assumption("meaning", "paid_date", "lines with no paid date are complete", "fully_paid")
    for entry in enrollment.ledger:
        if entry.detail == "group_id" and (entry.name or "").lower() == "payer":
            yield Assumption("meaning", "group_id", "each payer is a group", "columns")
