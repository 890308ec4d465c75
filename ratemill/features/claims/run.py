"""From a folder of enrollment, claim lines and premiums to each group's experience."""

from datetime import date

import polars as pl

from ratemill import progress
from ratemill.actuarial.periods import month_number
from ratemill.claims_tables import GROUP_MONTHS
from ratemill.errors import InputError
from ratemill.feature import StepContext
from ratemill.features.claims import amounts, gaps
from ratemill.features.claims.block import Block
from ratemill.features.claims.completion import complete
from ratemill.features.claims.copies import second_counts
from ratemill.features.claims.cover import Cover, cover_of, valid_spans
from ratemill.features.claims.doubts import Doubts
from ratemill.features.claims.exposure import by_month, in_months
from ratemill.features.claims.inputs import ENROLLMENT, ENROLLMENT_STEMS, LINE_STEMS, PREMIUMS
from ratemill.features.claims.lines import AMOUNT, read_lines, total_of
from ratemill.features.claims.mix import Population
from ratemill.features.claims.premiums import valid_premiums
from ratemill.features.claims.results import add_results
from ratemill.features.claims.settings import ClaimsSettings
from ratemill.features.claims.statuses import (
    COUNTED,
    IS_ODD,
    STATUS,
    status_in,
    warn_of_lines,
    with_status,
)
from ratemill.features.claims.totals import category_names, lag_rows, sum_lines
from ratemill.features.claims.two_ids import warn_of_two_ids
from ratemill.features.claims.window import find_window, month_of
from ratemill.inputs import ROW, OpenFile, Rows
from ratemill.outcome import Outcome, skipped

EARLIER_MONTHS = 120
"""Enrollment is counted for up to ten years before the first claim."""
_TASK, _STAGES = "Totalling claims", 4


def run_claims(context: StepContext[ClaimsSettings]) -> Outcome:
    folder, settings, outcome = context.folder, context.settings, Outcome()
    if (enrollment := _open_enrollment(context)) is None:
        return skipped("Claims", f"{folder.name}/enrollment and lines")
    outcome.add_files(GROUP_MONTHS, [])  # Dagster previews the first table
    doubts = Doubts(settings, outcome)
    spans = valid_spans(enrollment.read())
    cover = cover_of(spans, doubts)
    if cover.spans.is_empty():
        raise InputError(f"{spans.file} has no span of cover that can be used" + _first_fault(spans))
    _warn_of_rejected_spans(enrollment, spans, doubts)
    lines = read_lines(folder, cover, context.shards, outcome)
    assert lines is not None
    seconds = second_counts(lines, doubts)
    progress.report(_TASK, 1, _STAGES)

    judged = with_status(lines, seconds)
    sums = {"amount": AMOUNT.sum(), "size": AMOUNT.abs().sum(), "rows": pl.len()}
    every_day = (
        judged.group_by("status", "other_group", "category", "incurred_date", "paid_date")
        .agg(**sums)
        .collect()
    )
    days = every_day.filter(STATUS == COUNTED)
    if days.is_empty():
        raise InputError(
            f"no valid line of {lines.sources[0].file} falls within a member's cover in {spans.file}: "
            "check that both files spell member_id alike, and their dates"
        )
    known = _known_months(days, cover, context.valuation_date)
    everyone = by_month(in_months(cover.spans.select("start", "end", all=0), "days", known), "all", 1, known)[
        0
    ]
    window = find_window(days, everyone, known, context.valuation_date, doubts)
    months = range(known.start, window.months.stop)
    judged, every_day = judged.with_columns(status_in(window)), every_day.with_columns(status_in(window))
    progress.report(_TASK, 2, _STAGES)

    days = every_day.filter(STATUS == COUNTED)
    names = category_names(days)
    totals = sum_lines(
        judged.filter(STATUS == COUNTED), lines, names, len(cover.groups), months, window.months
    )
    odd = judged.filter(IS_ODD).select("source", ROW, "amount", "status")
    odd = odd.clear() if every_day.filter(IS_ODD).is_empty() else odd
    warn_of_lines(lines, odd.collect(), total_of(days), cover, doubts)
    progress.report(_TASK, 3, _STAGES)

    lags = lag_rows(days.with_columns(pl.col("category").cast(pl.String).replace(names)), window.months)
    categories = complete(totals.categories, lags, Population.of(cover, window.months), window, doubts)
    billing = folder.open(PREMIUMS)
    premiums = valid_premiums(billing.read(), cover.groups, doubts) if billing else None
    statuses = every_day.group_by("status").agg(pl.sum("amount", "rows")).sort("status")
    block = Block(
        settings,
        spans,
        cover,
        lines,
        judged,
        statuses,
        totals,
        lags,
        categories,
        billing,
        premiums,
        window,
        months,
    )
    members = block.members[:, -len(window.months) :]
    gaps.warn_of_months(categories, lags, days, members.sum(axis=0), window, doubts)
    amounts.warn_of_steps(lines, window, doubts)
    amounts.warn_of_unsigned_reversals(lines, doubts)
    gaps.warn_of_groups(totals, members, cover.groups, window, doubts)
    gaps.warn_of_jumps(cover, spans.file, members, window.months, doubts)
    warn_of_two_ids(cover, spans.file, doubts)
    add_results(block, enrollment, doubts, outcome)
    progress.report(_TASK, 4, _STAGES)
    return outcome


def _known_months(days: pl.DataFrame, cover: Cover, valuation_date: date) -> range:
    claimed = days.select(month_number(pl.min("incurred_date"))).item()
    enrolled = cover.spans.select(month_number(pl.min("start"))).item()
    return range(max(claimed - EARLIER_MONTHS, enrolled), max(claimed, month_of(valuation_date)) + 1)


def _open_enrollment(context: StepContext[ClaimsSettings]) -> OpenFile | None:
    """None if the folder has neither enrollment nor lines. One without the other is an error."""
    folder = context.folder
    named = [stem for stem in ENROLLMENT_STEMS if folder.find(stem)]
    lines = next(filter(None, map(folder.find, LINE_STEMS)), None)
    if len(named) > 1:
        raise InputError(f"{folder.name}/{' and '.join(named)} are the same input: keep one")
    if named and not lines:
        raise folder.lacks("lines", beside=f"{folder.name}/{named[0]}")
    if lines and not named:
        raise folder.lacks("enrollment", beside=f"{folder.name}/{lines.relative_to(folder.path).as_posix()}")
    return folder.open(ENROLLMENT) or folder.open(ENROLLMENT, ENROLLMENT_STEMS[-1])


def _first_fault(rows: Rows) -> str:
    return "".join(
        f": row {row}: {reason}" for row, reason in rows.rejects.select("row", "reason").head(1).rows()
    )


def _warn_of_rejected_spans(file: OpenFile, spans: Rows, doubts: Doubts) -> None:
    if spans.rejects.height:
        rejected = file.values(["group_id"]).filter(pl.col(ROW).is_in(spans.rejects["row"].implode()))
        counts = (
            rejected.drop_nulls()
            .group_by(id="group_id", maintain_order=True)
            .agg(pl.first(ROW), rows=pl.len())
        )
        message = pl.format(
            "its members and their claims lack {} rejected from {}, such as row {}",
            "rows",
            pl.lit(spans.file),
            ROW,
        )
        doubts.warn_each("rejected_enrollment", counts.with_columns(message=message))
