"""Periods that a study's first or last day cuts short. They mislead where events come at periods' ends."""

from collections.abc import Iterator
from datetime import date

import polars as pl
from scipy.special import bdtrc

from ratemill import formatting as fmt
from ratemill.actuarial.experience.exposure import END, EVENT, START
from ratemill.actuarial.periods import DAY, days_between
from ratemill.features.general_study.settings import GeneralStudy
from ratemill.features.general_study.tables import GENERAL
from ratemill.findings import Finding

LAST_PART = 1 / 12
"""An event in this last share of its period is at the period's end."""
USUALLY_AT_END = {"year": 1 / 12, "quarter": 1 / 3, "month": 1 / 10}
"""The share of events there by chance: in a year or a quarter, even if all are dated at months' ends."""
CROWDED_LEVEL = 0.001
MATERIAL = 0.02
"""The rate is out by about the excess share of events at the ends, times the share of time cut short."""


def in_whole_periods(spans: pl.DataFrame, study: GeneralStudy, end: date) -> pl.DataFrame:
    """The parts of spans in periods that lie wholly within the study, with the events of those alone."""
    periods = study.periods
    last = periods.end(periods.number(pl.lit(end) + DAY) - 1)
    first = periods.start(periods.number(pl.lit(study.start) - DAY) + 1) if study.start else START
    return spans.with_columns(
        start=pl.max_horizontal(START, first), end=pl.min_horizontal(END, last), event=EVENT & (last >= END)
    ).filter(START <= END)


def _at_ends(whole: pl.DataFrame, study: GeneralStudy) -> tuple[int, int, float]:
    """The events of whole periods, those at their ends, and the share that chance does not put there."""
    usual, at_end = USUALLY_AT_END[study.period], study.periods.share_through(END) > 1 - LAST_PART
    events, late = whole.filter(EVENT).select(events=pl.len(), late=at_end.sum()).row(0)
    crowded = late and bdtrc(late - 1, events, usual) < CROWDED_LEVEL
    return events, late, (late / events - usual) / (1 - usual) if crowded else 0.0


def crowded_renewals(name: str, spans: pl.DataFrame, study: GeneralStudy, end: date) -> Iterator[Finding]:
    """Warn where events come at yearly renewals, and the study goes by other periods.

    Such events follow the number of renewals, and not the time exposed. Other periods also spread a yearly
    rate q over the year at a constant force, which expects about q / 2 too many if all leave at its end.
    """
    yearly = study.model_copy(update={"calendar": False, "period": "year"})
    if study.whole_periods is False or study == yearly:
        return
    # A lapse at renewal may be dated on the anniversary itself.
    spans = spans.with_columns(end=pl.when(EVENT & (START < END)).then(END - DAY).otherwise(END))
    events, late, excess = _at_ends(in_whole_periods(spans, yearly, end), yearly)
    if not excess:
        return
    renewals, years, every = spans.select(
        renewals=(yearly.periods.number(END + DAY * (1 + EVENT)) - yearly.periods.number(START)).sum(),
        years=(days_between(START, END) + 1.0).sum() / 365.25,
        every=EVENT.sum(),
    ).row(0)
    if excess * abs(renewals / (years + every / 2) - 1) > MATERIAL:
        message = (
            f"Study {name}: {fmt.number(late)} of {fmt.count(events, 'event')} in whole years from entry "
            f"come at the year's end, as at a renewal. A study by {'calendar ' * study.calendar}"
            f"{study.period} takes them to be spread over the time exposed, so its overall rate and A/E "
            "mislead. Set period: year, calendar: false and whole_periods: true in the study, or "
            "whole_periods: false to keep it as it is."
        )
        yield Finding("warning", GENERAL.name, "unfinished_periods", message, id=name)


def crowded_ends(name: str, spans: pl.DataFrame, study: GeneralStudy, end: date) -> Iterator[Finding]:
    """Warn where events crowd at the ends of periods, and much of the time is in periods cut short."""
    if study.whole_periods is not None:
        return
    whole = in_whole_periods(spans, study, end)
    events, late, excess = _at_ends(whole, study)
    if not excess:
        return
    kept, days = (each.select((days_between(START, END) + 1.0).sum()).item() for each in (whole, spans))
    cut = 1 - kept / days
    if cut * excess > MATERIAL:
        period = study.period
        message = (
            f"Study {name}: {fmt.number(late)} of {fmt.count(events, 'event')} in whole {period}s come at "
            f"the {period}'s end, and {fmt.percent(cut)} of the time exposed is in {period}s that the study "
            f"cuts short. An unfinished {period} has exposure but not yet its events, so its rate is too low"
            f"{', and that of one begun before `start` too high' if study.start else ''}. "
            "Set whole_periods: true in the study to leave them out, or false to keep them."
        )
        yield Finding("warning", GENERAL.name, "unfinished_periods", message, id=name)
