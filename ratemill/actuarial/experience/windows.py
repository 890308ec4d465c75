"""Whether a study's events and its exposure cover the same time and the same business.

An extract that starts late, stops early or lacks a group gives a low A/E that looks right. This finds such
faults in the study's own cells, by the tests of `shortfalls`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from math import exp

import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.experience import shortfalls
from ratemill.actuarial.experience.bands import AGE_BAND, DURATION_BAND
from ratemill.actuarial.experience.quiet_end import quiet_end
from ratemill.actuarial.experience.settings import StudySettings
from ratemill.actuarial.experience.shortfalls import Floats, Stretch
from ratemill.findings import Finding
from ratemill.frames import ratio

SEGMENTS = ("group_id", "sex", "elimination_months")
BANDS = {"age": ("age_band", AGE_BAND), "duration_month": ("duration_band", DURATION_BAND)}
"""The columns that are searched in bands, with each band's name and label."""
RATED_SPREAD = 2
"""A basis allows for such bands if its rate in one is so many times that in another."""
LATEST_SHARE = 0.5
"""Where nothing tells the report lag, this share of the last period's events is taken to be reported."""
FEWEST_EVENTS = 15
"""A segment with fewer events could not show a stretch without them..."""
MOST_SEGMENTS = 100
"""...and only so many of the largest are searched for one."""
MOST_STRETCHES = 3
SHORT_STUDY_MONTHS = 11.5
"""A study that is shorter lacks a season. A year of 52 weeks does not."""
NOTABLE_CREDIBILITY = 0.5
"""From here, experience outweighs the basis."""
STRAY_EXPOSURE = 0.02
"""A period with less than this share of the largest one's exposure does not lengthen a study."""

_DAY = timedelta(days=1)
_FROM, _TO, _ACTUAL, _WEIGHT = map(pl.col, ("_from", "_to", "actual", "_weight"))
_ACCEPT = "If nothing is missing, set events_complete: true."


@dataclass(frozen=True)
class Window:
    """How to check a study's cells, and what its warnings should name."""

    settings: StudySettings
    event: str = "claim"
    period: str = "quarter"
    """The cells' column of calendar periods: `quarter`, with first days, or `year`."""
    quarters: int = 1
    """How many quarters a cell covers, up to and including its `quarter`."""
    start: date | None = None
    end: date | None = None
    months: float | None = None
    """The study's length, where its periods do not show it."""
    start_setting: str = "study_start"
    end_setting: str = "valuation_date"
    lowest_segment: float = shortfalls.LOWEST_SEGMENT
    search_segments: bool = True
    """Whether to look for a stretch without events in each segment, as well as in the whole."""
    none_leave: bool = False
    """Whether hardly any life leaves without an event, so that a falling rate points to purged leavers."""
    plural: str = ""
    """Of `event`, if it is not made with an s."""
    spans: pl.DataFrame | None = None
    """Those behind the cells, where events are known at once: they show the day on which events stop."""

    @property
    def _events(self) -> str:
        return fmt.noun_for(2, self.event, self.plural)

    def _count(self, events: float) -> str:
        return fmt.count(events, self.event, self.plural)

    def findings(
        self, table: str, title: str, cells: pl.LazyFrame, segments: Sequence[str] = SEGMENTS
    ) -> list[Finding]:
        """Warnings about cells that have `exposure`, `actual` and perhaps `expected`, all by count.

        Immature cells are not searched, and the others are allowed their `reported_share`.
        """
        present = cells.collect_schema()
        segments = [name for name in segments if name in present]
        cells, has_basis, counted = self._weighted(cells)
        periods = _by_period(cells).collect()
        found = [] if self.settings.part_year_credible else [*self._too_short(periods)]
        if not self.settings.events_complete:
            mature = cells.filter(~pl.col("immature")) if "immature" in present else cells
            periods = _by_period(mature).collect() if "immature" in present else periods
            gaps = [*self._no_events(periods, has_basis), *self._stretches(periods)]
            if not any(check == "events_stop_early" for check, _ in gaps):
                gaps += self._quiet_end()
            if self.none_leave:
                gaps += self._leavers_missing(self._dated(periods), others=bool(gaps))
            for name in segments:
                gaps += self._segments(mature, name, search=self.search_segments and not gaps)
            for column, (name, band) in BANDS.items():
                if counted and column in present:
                    gaps += self._bands(mature.with_columns(band.alias(name)), name)
            found += [(check, f"{message} {_ACCEPT}") for check, message in gaps]
        return [Finding("warning", table, check, f"{title}: {message}") for check, message in found]

    def _weighted(self, cells: pl.LazyFrame) -> tuple[pl.LazyFrame, bool, bool]:
        """The cells with a `_weight`; whether that is their `expected`; and whether they count events."""
        present, period, expected = cells.collect_schema(), pl.col(self.period), pl.col("expected")
        if "expected" not in present:
            cells = cells.with_columns(expected=pl.lit(None, pl.Float64))
        uncounted, has_basis, latest = (
            cells.select(_ACTUAL.is_null().any(), (expected > 0).any(), period.max()).collect().row(0)
        )
        weight = pl.col("exposure")
        if uncounted:  # totals by amount alone show only whether a row has a claim
            has_basis, weight = False, (pl.col("exposure_amount") > 0).cast(pl.Float64)
            cells = cells.with_columns(actual=(pl.col("actual_amount") > 0).cast(pl.Float64), exposure=weight)
        elif has_basis:
            weight = expected
        if "reported_share" in present:
            share = pl.col("reported_share").fill_null(1)
        else:
            share = pl.when(period.eq_missing(latest)).then(LATEST_SHARE).otherwise(1)
        weighted = cells.with_columns(_period=period, _weight=weight * share)
        return weighted, bool(has_basis), not uncounted

    def _dated(self, periods: pl.DataFrame) -> pl.DataFrame:
        """Periods in order, with their first and last days in the study."""
        yearly = self.period == "year"
        first = pl.date("_period", 1, 1) if yearly else pl.col("_period")
        last = first.dt.offset_by("1y" if yearly else "1q") - _DAY
        first = first.dt.offset_by(f"{1 - self.quarters}q")
        return (
            periods.drop_nulls("_period")
            .sort("_period")
            .with_columns(_from=first.clip(lower_bound=self.start), _to=last.clip(upper_bound=self.end))
        )

    def _too_short(self, periods: pl.DataFrame) -> Iterator[tuple[str, str]]:
        events, exposure = float(periods["_all"].sum()), pl.col("exposure")
        main = self._dated(periods).filter(exposure >= STRAY_EXPOSURE * exposure.max())
        months = self.months or main.select(((_TO - _FROM).dt.total_days() + 1).sum() * 12 / 365).item()
        notable = events >= NOTABLE_CREDIBILITY**2 * self.settings.standard.full_claims
        if notable and 0 < months < SHORT_STUDY_MONTHS:
            length = fmt.count(max(round(months), 1), "month")
            yield (
                "short_study",
                f"its {self._count(events)} fall within {length}. "
                "Credibility and limits allow for chance alone, and not for the season, so they overstate "
                "what part of a year shows. Study a year or more, or set part_year_credible: true.",
            )

    def _no_events(self, periods: pl.DataFrame, has_basis: bool) -> Iterator[tuple[str, str]]:
        due = float(periods["_weight"].sum())
        if has_basis and not periods["_all"].sum() and exp(-self.lowest_segment * due) < shortfalls.LEVEL:
            yield "no_events", f"there is no {self.event} at all, where the basis expects {fmt.number(due)}."

    def _stretches(self, periods: pl.DataFrame) -> Iterator[tuple[str, str]]:
        periods = self._dated(periods)
        for _ in range(MOST_STRETCHES):
            series = _series(periods)
            if stretch := shortfalls.unexposed_edge(*series, periods["exposure"].to_numpy()):
                yield self._unexposed(periods, stretch)
            elif stretch := shortfalls.empty_stretch(*series):
                yield self._empty(periods, stretch)
            else:
                return
            periods = pl.concat([periods[: stretch.first], periods[stretch.last + 1 :]])

    def _empty(self, periods: pl.DataFrame, stretch: Stretch) -> tuple[str, str]:
        first, last = periods["_from"][stretch.first], periods["_to"][stretch.last]
        events, figures = self._events, self._figures(periods, stretch)
        if stretch.place == "start":
            return "events_start_late", (
                f"{events} seem to start on {last + _DAY}, but exposure starts on {first}: {figures}. If the "
                f"extract lacks earlier ones, the rate is too low: set {self.start_setting}: {last + _DAY}."
            )
        if stretch.place == "end":
            return self._stopped(first - _DAY, figures)
        return "events_missing", (
            f"{events} seem to be missing: {figures}, so the rate may be too low. Add them, or leave that "
            f"time out with {self.start_setting} or {self.end_setting}."
        )

    def _quiet_end(self) -> Iterator[tuple[str, str]]:
        if self.spans is not None and (quiet := quiet_end(self.spans)):
            last, due = quiet
            yield self._stopped(last, f"there is none since, where the year before implies {fmt.number(due)}")

    def _stopped(self, last: date, figures: str) -> tuple[str, str]:
        return "events_stop_early", (
            f"{self._events} seem to stop on {last}, before the exposure does: {figures}. If the "
            f"extract lacks later ones, the rate is too low: set {self.end_setting}: {last}."
        )

    def _unexposed(self, periods: pl.DataFrame, stretch: Stretch) -> tuple[str, str]:
        if stretch.place == "start":
            check, verb, setting = "exposure_starts_late", "start after", self.start_setting
            day = periods["_to"][stretch.last] + _DAY
        else:
            check, verb, setting = "exposure_stops_early", "stop before", self.end_setting
            day = periods["_from"][stretch.first] - _DAY
        return check, (
            f"most exposure seems to {verb} the {self._events} do: {self._figures(periods, stretch)}. If the "
            f"extract lacks that exposure, the rate is too high: set {setting}: {day}."
        )

    def _leavers_missing(self, periods: pl.DataFrame, *, others: bool) -> Iterator[tuple[str, str]]:
        """Purged leavers take most from the earliest exposure. Events that just stop are another fault."""
        if others and not periods["actual"].tail(1).sum():
            return
        if stretch := shortfalls.falling_rate(*_series(periods)):
            yield (
                "leavers_missing",
                f"hardly any life leaves without a {self.event}, and the rate falls: "
                f"{self._figures(periods, stretch)}. If the extract lacks the lives that left, exposure is "
                f"too low and the rate too high: add them, or set {self.start_setting} to the day from "
                "which it has them.",
            )

    def _figures(self, periods: pl.DataFrame, stretch: Stretch) -> str:
        return (
            f"{periods['_from'][stretch.first]} to {periods['_to'][stretch.last]} has "
            f"{self._count(stretch.actual)}, where other periods imply {fmt.number(stretch.due)}"
        )

    def _segments(self, cells: pl.LazyFrame, name: str, *, search: bool) -> Iterator[tuple[str, str]]:
        """The values of a column that lack events throughout or, with `search`, for a stretch."""
        totals = _by_level(cells, name)
        found = [*self._without_events(totals, name, self.lowest_segment)]
        yield from found
        if search and not found and totals.height > 1:
            largest = totals.filter(_ACTUAL >= FEWEST_EVENTS).sort("actual", "_level").tail(MOST_SEGMENTS)
            yield from self._segment_stretches(cells, name, largest["_level"])

    def _bands(self, cells: pl.LazyFrame, name: str) -> Iterator[tuple[str, str]]:
        totals = _by_level(cells, name)
        rate = ratio(_WEIGHT, pl.col("exposure")).filter(_WEIGHT > 0)
        rated = totals.select(rate.max() >= RATED_SPREAD * rate.min()).item()
        return self._without_events(totals, name, self.lowest_segment if rated else shortfalls.LOWEST_UNRATED)

    def _without_events(self, totals: pl.DataFrame, name: str, lowest: float) -> Iterator[tuple[str, str]]:
        if totals.height < 2:
            return
        due = shortfalls.empty_segments(totals["actual"].to_numpy(), totals["_weight"].to_numpy(), lowest)
        lacking = totals.with_columns(due=due).filter(pl.col("due") > 0).sort("due", descending=True)
        if lacking.height:
            listed = fmt.first_few([fmt.clipped(fmt.label(each)) for each in lacking["_level"]], 5)
            yield (
                "segment_without_events",
                f"{name} {listed} has {self._count(float(lacking['actual'].sum()))}, where the "
                f"others imply {fmt.number(float(lacking['due'].sum()))}. If the extract lacks them, the "
                "rate is too low: add them, or take out that exposure.",
            )

    def _segment_stretches(
        self, cells: pl.LazyFrame, name: str, levels: pl.Series
    ) -> Iterator[tuple[str, str]]:
        chosen = cells.filter(pl.col(name).is_in(levels.implode()))
        parts = self._dated(chosen.group_by("_period", _level=name).agg(_SUMS).collect())
        found = [
            f"{name} {fmt.clipped(fmt.label(periods['_level'][0]))}: {self._figures(periods, stretch)}"
            for periods in parts.sort("_level", "_period").partition_by("_level")
            if (stretch := shortfalls.empty_stretch(*_series(periods), shortfalls.LEVEL / levels.len()))
        ]
        if found:
            yield (
                "segment_events_missing",
                f"{self._events} seem to be missing for {fmt.first_few(found, 3, '; ')}. The rate may be too "
                f"low: add them, or leave that time out with {self.start_setting} or {self.end_setting}.",
            )


_SUMS = (
    _ACTUAL.filter(_WEIGHT.is_not_null()).sum().cast(pl.Float64),
    _ACTUAL.sum().alias("_all"),
    _WEIGHT.sum(),
    pl.col("exposure").sum(),
)


def _by_period(cells: pl.LazyFrame) -> pl.LazyFrame:
    return cells.group_by("_period").agg(_SUMS)


def _by_level(cells: pl.LazyFrame, name: str) -> pl.DataFrame:
    return cells.group_by(_level=name).agg(_SUMS).sort("_level").collect()


def _series(periods: pl.DataFrame) -> tuple[Floats, Floats, Floats]:
    """Each period's events, its weight times the study's own rate for that season, and its time in years."""
    season = pl.col("_to").dt.quarter()
    usual = pl.lit(shortfalls.without_spikes(periods["actual"].to_numpy(), periods["_weight"].to_numpy()))
    periods = periods.with_columns(_usual=usual)
    overall = ratio(pl.sum("_usual"), _WEIGHT.sum())
    seasonal = ratio(pl.sum("_usual").over(season), _WEIGHT.sum().over(season))
    # A season that is seen only once cannot be told from a gap.
    rate = pl.when(pl.len().over(season) > 1).then(seasonal).otherwise(overall)
    frame = periods.select(_ACTUAL, (_WEIGHT * rate).fill_null(0), _FROM.cast(pl.Int32) / 365.25)
    actual, weight, years = (column.to_numpy() for column in frame)
    return actual, weight, years
