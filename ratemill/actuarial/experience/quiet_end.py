"""Events that stop some weeks or months before the exposure does: too short a time for quarters to show."""

from datetime import date, timedelta

import numpy as np
import polars as pl

from ratemill.actuarial.experience.exposure import END, EVENT, START
from ratemill.actuarial.experience.shortfalls import LOWEST_PERIOD, chance_of_so_few
from ratemill.actuarial.periods import days_between

COMPARED = timedelta(days=365)
"""The time up to the last event that sets the rate, and the usual waits."""
SHORTEST_DAYS, WAITS = 31, 2
"""The quiet time is longer than this, and than so many of the longest waits, as events may be dated in
batches, such as at months' ends or at one yearly renewal."""
LEVEL = 0.001
MATERIAL = 0.02
"""The share of the study's events that must be lacking."""


def quiet_end(spans: pl.DataFrame) -> tuple[date, float] | None:
    """The day of the last event and the events due since, if the exposure after it should have had some."""
    events = spans.filter(EVENT)["end"]
    last, end = events.max(), spans["end"].max()
    if not isinstance(last, date) or not isinstance(end, date):
        return None
    first = last - COMPARED
    recent = events.filter(events > first)
    waits = np.diff(np.sort([first.toordinal(), *map(date.toordinal, recent.unique())]))
    if (end - last).days <= max(SHORTEST_DAYS, WAITS * waits.max()):
        return None
    before, after = spans.select(before=_days_in(first, last), after=_days_in(last, end)).row(0)
    chance = chance_of_so_few(np.array(0), after, recent.len(), before + after, np.array(LOWEST_PERIOD))
    due = recent.len() * after / before
    return (last, due) if chance < LEVEL and due > MATERIAL * events.len() else None


def _days_in(eve: date, last: date) -> pl.Expr:
    """The days exposed after `eve`, up to `last`."""
    days = days_between(START.clip(lower_bound=eve + timedelta(days=1)), END.clip(upper_bound=last)) + 1.0
    return days.clip(lower_bound=0).sum()
