"""Whether a census holds all its exits, and whether their dates mean what the study takes them to."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date

import numpy as np
import polars as pl
from scipy.special import bdtrc

from ratemill import formatting as fmt
from ratemill.actuarial.experience.exposure import END, EVENT, PERIOD, ExposureSums, expose
from ratemill.actuarial.experience.settings import StudySettings
from ratemill.actuarial.experience.shortfalls import chance_of_so_few, empty_segments
from ratemill.actuarial.experience.windows import Window
from ratemill.actuarial.periods import MONTHS, QUARTERS
from ratemill.features.general_study.inputs import CENSUS
from ratemill.features.general_study.settings import GeneralStudy
from ratemill.features.general_study.tables import GENERAL
from ratemill.findings import Finding
from ratemill.frames import ratio
from ratemill.inputs.settings import as_written_remedy
from ratemill.schema import PERSONAL

LOWEST_SEGMENT = 0.02
"""A census may be split by anything, such as age, so a real rate may be this share of the rest's."""
MOST_LEVELS = 50
"""A column with more values is not searched for one that lacks exits."""
EMPTY_YEAR_SHARE = 0.5
"""A year of duration with no exit at all, but the first, is expected to have this share of the mean rate."""
MANY_ON_ANNIVERSARY = 0.15
"""Dates that are all firsts of a month put one exit in twelve on a yearly anniversary. This is well above."""
ANNIVERSARY_LEVEL = 0.001
YEARS_COMPARED = 2
"""The first year of duration is set against so many after it."""
MOST_STATUSES = 10
"""Only so many of the commonest other statuses are searched for a second name of the target."""
STRAY_EXITS = 0.02
"""A status is in use between the dates that leave out this share of its exits at either end."""
RENAMED_RATE, RENAMED_LEVEL = 0.9, 0.01
"""While a second name is in use, the target's rate is significantly under this share of its usual."""


def window_findings(
    name: str, spans: pl.DataFrame, study: GeneralStudy, settings: StudySettings, end: date
) -> list[Finding]:
    """Warn of time or segments that lack exits, as in a census of those in force since some date.

    Exits of every kind are searched, and then the study's own. Each quarter is expected to have the census's
    own rates by duration, so a shock lapse or a maturity is no fault.
    """
    segments = [key for key in study.by if key not in CENSUS.columns and key not in PERSONAL]
    segments = [key for key in segments if spans[key].n_unique() <= MOST_LEVELS]
    sums = ExposureSums(
        {"exposure": pl.lit(1.0)}, {"_exits": pl.lit(1.0), "_events": pl.col("_target") * 1.0}
    )
    # A segment is renamed, so that it cannot clash with a column of the cells.
    exits = spans.lazy().select(
        "start",
        "end",
        *(pl.col(key).alias(f"the {key}") for key in segments),
        event=pl.col("exit_date").eq_missing(END),
        _target=EVENT,
        _entered=QUARTERS.number(pl.col("entry_date")),
    )
    labels = [f"the {key}" for key in segments]
    cells = expose(exits, QUARTERS, ["_entered", *labels], sums, event_in_full=False).collect()
    window = Window(
        settings,
        "event" if study.target else "exit",
        start=spans.select(pl.min("start")).item(),
        end=end,
        start_setting="start",
        end_setting="end",
        lowest_segment=LOWEST_SEGMENT,
        search_segments=False,
    )
    title, found = f"Study {name}", []
    if study.target:
        every = replace(
            window, event="exit", settings=settings.model_copy(update={"part_year_credible": True})
        )
        found = every.findings(GENERAL.name, title, _by_duration(cells, "_exits"), labels)
    if found:
        window = replace(window, settings=settings.model_copy(update={"events_complete": True}))
    found += replace(window, spans=spans).findings(
        GENERAL.name, title, _by_duration(cells, "_events"), labels
    )
    if study.target and "status" not in settings.as_written:
        found += _second_names(title, spans, _by_duration(cells, "_events"))
    return [replace(each, id=name) for each in found]


def _second_names(title: str, spans: pl.DataFrame, cells: pl.LazyFrame) -> Iterator[Finding]:
    """Warn of a status that is used for part of the time only, and fills a fall in the target's rate then."""
    quarters = cells.group_by("quarter").agg(pl.sum("actual", "expected", "exposure")).collect()
    others = spans.filter(pl.col("exit_date").eq_missing(END), ~EVENT).drop_nulls("status")
    statuses = others["status"].value_counts().sort("count", "status").tail(MOST_STATUSES)["status"]
    total, whole, exposure = quarters.select(pl.sum("actual", "expected", "exposure")).row(0)
    for status in statuses:
        days = others.filter(status=status)["end"].dt.truncate("1q").sort()
        strays = int(STRAY_EXITS * days.len())
        first, last = days[strays], days[-1 - strays]
        during = quarters.filter(pl.col("quarter").is_between(first, last))
        actual, weight, exposed = during.select(pl.sum("actual", "expected", "exposure")).row(0)
        used = int(days.is_between(first, last).sum())
        absent = empty_segments(np.array([days.len() - used, used]), np.array([exposure - exposed, exposed]))[
            0
        ]
        chance = chance_of_so_few(np.array(actual), np.array(weight), total, whole, np.array(RENAMED_RATE))
        if not absent or chance * statuses.len() >= RENAMED_LEVEL:
            continue
        due = weight * (total - actual) / (whole - weight)
        if (due - actual) / 2 < used < 3 * (due - actual):
            message = (
                f"{title}: the status '{status}' is used only from {fmt.quarter(first)} to "
                f"{fmt.quarter(last)}, for {fmt.count(used, 'exit')}. That time has "
                f"{fmt.count(actual, 'event')}, where other periods imply {fmt.number(due)}. If it is "
                "another name for the event, the rate is too low: add it to `target`; "
                f"{as_written_remedy('status')}."
            )
            yield Finding("warning", GENERAL.name, "target_renamed", message)


def first_year_findings(
    name: str, spans: pl.DataFrame, cells: pl.DataFrame, study: GeneralStudy
) -> Iterator[Finding]:
    """Warn where the first year of duration has next to no exits, as when early leavers are purged.

    An event such as maturity cannot come early. So the study's own events are tested only where its `cells`
    show what the basis expects by duration, and otherwise exits of every kind. An exit on the first
    anniversary counts as early.
    """
    opening = _opening_rate(cells, study)
    noun, counted = ("exit", pl.col("exit_date").eq_missing(END)) if opening is None else ("event", EVENT)
    entered = pl.col("entry_date")
    one, some = entered.dt.offset_by("1y"), entered.dt.offset_by(f"{1 + YEARS_COMPARED}y")

    def days_to(day: pl.Expr) -> pl.Expr:
        return ((pl.min_horizontal(END, day) - pl.col("start")).dt.total_days() + 1).clip(lower_bound=0).sum()

    early, both, early_days, days = spans.select(
        early=(counted & (one >= END)).sum(),
        both=(counted & (some >= END)).sum(),
        early_days=days_to(one),
        days=days_to(some),
    ).row(0)
    weights = np.array([early_days * (1 if opening is None else opening), days - early_days], dtype=float)
    if due := empty_segments(np.array([early, both - early], dtype=float), weights)[0]:
        message = (
            f"Study {name}: the first year after entry has {fmt.count(early, noun)}, where the next "
            f"{YEARS_COMPARED} imply {fmt.number(due)}. If the extract lacks records that left early, the "
            "rate is too low: add them. If nothing is missing, set events_complete: true."
        )
        yield Finding("warning", GENERAL.name, "no_early_exits", message, id=name)


def _opening_rate(cells: pl.DataFrame, study: GeneralStudy) -> float | None:
    """The basis's rate in the first year of duration, as a share of that in the next years: at most 1."""
    if study.calendar or "expected" not in cells:
        return None
    year = (PERIOD - 1) * MONTHS[study.period] // 12
    first, later = (
        ratio(pl.col("expected").filter(years).sum(), pl.col("exposure").filter(years).sum())
        for years in (year == 0, year.is_between(1, YEARS_COMPARED))
    )
    share: float | None = cells.drop_nulls("expected").select(ratio(first, later).clip(upper_bound=1)).item()
    return share


def _by_duration(cells: pl.DataFrame, events: str) -> pl.LazyFrame:
    """Cells by `quarter`, whose `expected` is at their own rate for that quarter of duration."""
    actual, exposure, duration = pl.col(events), pl.col("exposure"), PERIOD - pl.col("_entered")
    own = ratio(actual.sum().over(duration), exposure.sum().over(duration))
    # Where all enter together, time without exits is also a duration without them, and would pass unseen.
    empty = (actual.sum().over((duration - 1) // 4) == 0) & (duration > 4)
    rate = pl.when(empty).then(EMPTY_YEAR_SHARE * ratio(actual.sum(), exposure.sum())).otherwise(own)
    return cells.with_columns(quarter=QUARTERS.start(PERIOD), actual=actual, expected=exposure * rate).lazy()


def anniversary_findings(name: str, spans: pl.DataFrame, study: GeneralStudy) -> Iterator[Finding]:
    """Warn where many events fall on a period's first day, unless a setting says what such a date means."""
    if study.exclusive_end_dates is not None:
        return
    periods = study.periods
    opens = (periods.start(periods.number(END)) == END) & (pl.col("entry_date") < END)
    events, first = spans.filter(EVENT).select(events=pl.len(), first=opens.sum()).row(0)
    if first > MANY_ON_ANNIVERSARY * events and bdtrc(first - 1, events, 1 / 12) < ANNIVERSARY_LEVEL:
        day = f"the first day of a {study.period}" if study.calendar else "an anniversary of entry"
        message = (
            f"Study {name}: {fmt.number(first)} of {fmt.count(events, 'event')} fall on {day}, and count in "
            f"the {study.period} that starts then. If exit_date is the first day without cover, they "
            "belong to the one before: set exclusive_end_dates: true in the study. If not, set it to false."
        )
        yield Finding("warning", GENERAL.name, "exits_on_anniversary", message, id=name)
