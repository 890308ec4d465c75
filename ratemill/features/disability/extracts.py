"""Notice a claims file that holds only some kinds of claim. `windows` notices one that lacks some dates."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.experience.bands import DURATION_BAND
from ratemill.actuarial.experience.basis import Basis
from ratemill.actuarial.experience.coverage_periods import COVERAGE_END
from ratemill.actuarial.experience.selection import amount_gaps
from ratemill.actuarial.experience.shortfalls import (
    NEARLY_NONE,
    Floats,
    chance_of_so_small_a_share,
    empty_segments,
)
from ratemill.actuarial.experience.study import Study
from ratemill.actuarial.experience.windows import FEWEST_EVENTS, SEGMENTS
from ratemill.actuarial.periods import days_between
from ratemill.features.disability.claims import DISABLED, ELIMINATION_END, ENDED, REASON, is_open
from ratemill.features.disability.settings import DisabilitySettings
from ratemill.findings import Finding
from ratemill.frames import ratio

DUE_BUT_ABSENT = 7
"""Where so many are due, a whole file has none about once in a thousand times."""
LOWEST_MONTHLY_RATE = 0.005
"""Stands in where the basis has no rate. Even old claims end at 6% a year, counting expiries."""
LOWEST_AE = 0.5
"""A block's claims may truly end at this share of the table's rates."""
EARLY_MONTHS = 24
LOWEST_RECOVERIES = 0.5
"""In those months, even a block of old claimants has so many recoveries for each death."""
SOUND_AE = 0.75
"""Terminations above this share of the table's lack no whole kind."""
NEAR_DAYS = 31
"""Systems end cover at the end of the month before or after its cause."""
YEARS_BACK = 15
"""How far before the study to look for a year without claims."""
LOWEST_LASTING, LASTING_LEVEL = 0.5, 0.001
"""A year's claims last significantly less often than the next year's, and under this share as often."""
MASS_END, MASS_END_AE = 0.5, 5
"""Even a change in the definition of disability does not end this share of claims in a month, at this A/E."""
_ACCEPT = "If it holds every claim, set claims_held: all."


def partial_extracts(
    claims: pl.DataFrame, cells: pl.LazyFrame, valuation_date: date
) -> Iterator[tuple[str, str]]:
    """A check's name and message, if the claims lack open ones, closed ones or short ones.

    `cells` are those of their termination study.
    """
    still_open = claims.select(is_open(valuation_date).sum()).item()
    due = LOWEST_AE * pl.col("expected")
    months = (
        cells.group_by("duration_month")
        .agg(pl.sum("actual"), due=due.fill_null(LOWEST_MONTHLY_RATE * pl.col("exposure")).sum())
        .sort("duration_month")
        .collect()
    )
    early = months.filter(pl.col("actual").cum_sum() == 0)
    if still_open == claims.height and months["due"].sum() >= DUE_BUT_ABSENT:
        yield (
            "open_claims_only",
            (
                f"None of {fmt.count(claims.height, 'claim')} has ended, so the file seems to hold open "
                "claims only. Incidence and terminations are then too low, and the reserve on experience "
                f"too high. Add the closed claims, or set claims_held: open. {_ACCEPT}"
            ),
        )
    elif not still_open and _open_claims_due(claims, valuation_date) >= DUE_BUT_ABSENT:
        yield (
            "closed_claims_only",
            (
                f"None of {fmt.count(claims.height, 'claim')} is open, though recent ones should be, so the "
                "file seems to hold closed claims only. Incidence and reserves are then too low, and "
                "terminations too high. Add the open claims, or set claims_held: closed. If their end_date "
                f"is only the date paid to, set blank_end_reason: open. {_ACCEPT}"
            ),
        )
    elif early.height < months.height and early["due"].sum() >= DUE_BUT_ABSENT:
        yield (
            "long_claims_only",
            (
                f"No claim ends in death or recovery up to month {early['duration_month'][-1]} of duration, "
                "so the file seems to hold only claims that lasted, or were paid much. Incidence and "
                "terminations are then too low. Add the short claims; or, if it holds those open on or "
                f"after some day, set study_start to that day. {_ACCEPT}"
            ),
        )


def _open_claims_due(claims: pl.DataFrame, valuation_date: date) -> float:
    """How many closed claims would be open, had each lasted as long as one drawn from among them."""
    lengths, ages = claims.select(
        length=days_between(DISABLED, ENDED).sort(), age=days_between(DISABLED, pl.lit(valuation_date))
    )
    shorter = np.searchsorted(lengths.to_numpy(), ages.to_numpy(), "right")
    return float((claims.height - shorter).sum() / max(claims.height, 1))


def segments_without_open_claims(claims: pl.DataFrame, valuation_date: date) -> Iterator[tuple[str, str]]:
    """A check's name and message, if a group, sex or elimination period has closed claims only.

    Each claim is due to be open as often as those of its year of disablement are.
    """
    still_open = is_open(valuation_date).cast(pl.Float64)
    claims = claims.with_columns(actual=still_open, weight=still_open.mean().over(DISABLED.dt.year()))
    for name in SEGMENTS:
        totals = claims.group_by(name).agg(pl.sum("actual", "weight")).sort(name)
        due = empty_segments(totals["actual"].to_numpy(), totals["weight"].to_numpy())
        if (lacking := totals.filter(due > 0)).height:
            listed = fmt.first_few([fmt.clipped(fmt.label(each)) for each in lacking[name]], 5)
            yield (
                "closed_claims_only",
                f"The claims of {name} {listed} seem to be closed ones only: they have "
                f"{fmt.number(float(lacking['actual'].sum()))} open, where the others imply "
                f"{fmt.number(float(due.sum()))}. Incidence and reserves are then too low, and terminations "
                f"too high. Add the open claims, or take out those lives. {_ACCEPT}",
            )
            return


def older_claims_closed(claims: pl.DataFrame, valuation_date: date) -> Iterator[tuple[str, str]]:
    """A check's name and message, if the open claims of the earlier years are missing.

    The year before the oldest open claim, as it stood a year ago, is set against the year after, as it stands
    now (Fisher's exact test). The durations are then alike, so a limit on the benefit period is no fault.
    Claims that had expired or been settled by then take no part, but enough of them explain the gap.
    """
    oldest, year = claims.filter(is_open(valuation_date))["disability_date"].min(), timedelta(days=365)
    if not isinstance(oldest, date):
        return

    def lasting(eve: date, day: date) -> tuple[int, ...]:
        known = is_open(day) | REASON.is_in(["death", "recovery"]).fill_null(False)
        cohort = claims.filter(DISABLED.is_between(eve, eve + year, closed="none"))
        return cohort.select(known=known.sum(), open=is_open(day).sum(), censored=(~known).sum()).row(0)

    older, older_open, older_censored = lasting(oldest - year, valuation_date - year)
    newer, newer_open, newer_censored = lasting(oldest, valuation_date)
    explained = older_censored - newer_censored >= LOWEST_LASTING * newer_open
    if explained or older_open * newer >= LOWEST_LASTING * newer_open * older:
        return
    if chance_of_so_small_a_share(older_open, older, newer_open, newer) < LASTING_LEVEL:
        yield (
            "closed_claims_only",
            f"The claims disabled before {oldest} seem to be closed ones only: none is open, though "
            f"{fmt.number(newer_open)} of the next year's are. Incidence and reserves are then too low, and "
            f"terminations too high. Add the older open claims. {_ACCEPT}",
        )


def deaths_only(cells: pl.LazyFrame) -> Iterator[tuple[str, str]]:
    """A check's name and message, if the cells of a termination study lack recoveries.

    A file that calls every end a death, or a basis of deaths alone, gives the right A/E, and passes.
    """
    early = pl.col("duration_month") <= EARLY_MONTHS
    deaths, recoveries, actual, expected = (
        cells.select(
            pl.col("actual_deaths", "actual_recoveries").filter(early).sum(),
            pl.col("actual").filter(pl.col("expected").is_not_null()).sum(),
            pl.sum("expected"),
        )
        .collect()
        .row(0)
    )
    due = LOWEST_RECOVERIES * deaths
    if due >= DUE_BUT_ABSENT and recoveries <= NEARLY_NONE * due and actual <= SOUND_AE * expected:
        yield (
            "recoveries_missing",
            f"The first {EARLY_MONTHS} months of duration have {fmt.count(deaths, 'death')} and "
            f"{fmt.count(recoveries, 'recovery', 'recoveries')}, so the file seems to lack the claims that "
            "recovered. Incidence and terminations are then too low, and the reserve on experience too high. "
            f"Add those claims. {_ACCEPT}",
        )


def mass_ends(cells: pl.LazyFrame) -> Iterator[tuple[str, str]]:
    """A check's name and message, if most claims that reach some month of duration die or recover in it."""
    actual = pl.col("actual")
    months = cells.group_by("duration_month").agg(pl.sum("exposure", "actual", "expected"))
    crowded = months.filter(
        actual >= FEWEST_EVENTS,
        actual > MASS_END * pl.col("exposure"),
        actual > MASS_END_AE * pl.col("expected"),
    )
    for month, exposure, ended, _ in crowded.sort("duration_month").head(1).collect().rows():
        yield (
            "mass_termination",
            f"{fmt.number(ended)} of {fmt.count(round(exposure), 'claim')} in month {month} of duration end "
            "in death or recovery. If their benefits ran out, or another payer took them, terminations "
            "are too high and the reserve on experience too low: give the end_reason expiry or settlement. "
            "If they did recover, set claims_held: all.",
        )


def ends_by_reason(study: Study) -> list[Finding]:
    """The study's search for missing terminations, made again for recoveries alone and for deaths alone.

    Each is expected at its own rates by duration and decade of age, as the basis has only their sum.
    """
    if study.window is None:
        return []
    settings = study.window.settings.model_copy(update={"part_year_credible": True})
    alike, actual, exposure = ["_band", "_decade"], pl.col("actual"), pl.col("exposure")
    cells = (
        study.cells.group_by("quarter", *SEGMENTS, _band=DURATION_BAND, _decade=pl.col("age") // 10)
        .agg(pl.sum("exposure", "actual_recoveries", "actual_deaths"))
        .collect()
    )
    for event, plural in (("recovery", "recoveries"), ("death", "deaths")):
        if cells[f"actual_{plural}"].sum() < FEWEST_EVENTS:
            continue
        own = cells.with_columns(actual=f"actual_{plural}").with_columns(
            expected=exposure * ratio(actual.sum(), exposure.sum()).over(alike)
        )
        window = replace(
            study.window, settings=settings, event=event, plural=plural, search_segments=False, spans=None
        )
        if found := window.findings(study.table.name, study.title, own.lazy()):
            return found
    return []


def claims_by_benefit(
    spans: pl.DataFrame, basis: Basis, settings: DisabilitySettings
) -> Iterator[tuple[str, str]]:
    """A check's name and message, if too few claimants have small benefits, or too few have large ones."""
    for gap in amount_gaps(spans, basis):
        figures = gap.figures("claim", "a monthly benefit")
        if gap.side == "over":
            yield (
                "small_claims_only",
                f"{figures}, so the file seems to lack large claims, or to cut a life's benefit when it "
                "claims. Results by amount and reserves are then too low. Add those claims, or give the "
                f"benefit in force at disablement. {_ACCEPT}",
            )
        elif not settings.smallest_benefit:
            yield (
                "large_claims_only",
                f"{figures}, so the file seems to hold large claims only. Incidence and reserves are then "
                "too low, and no credibility holds for the whole block. Add the others, or set "
                f"smallest_benefit to the amount from which the file is complete. {_ACCEPT}",
            )


def only_claimants_leave(claims: pl.DataFrame, last: date) -> Iterator[tuple[str, str]]:
    """A check's name and message, if these claimants, who alone left by `last`, had reasons of their own.

    Cover that ends near disablement, or near the end of the elimination period or of the claim, may end
    because of the claim, as in a closed cohort.
    """
    causes = (DISABLED, ELIMINATION_END, ENDED)
    caused = pl.any_horizontal(days_between(day, COVERAGE_END).abs() <= NEAR_DAYS for day in causes)
    left = claims.filter(~caused.fill_null(False))["life_id"].n_unique()
    if left >= DUE_BUT_ABSENT:
        yield (
            "leavers_missing",
            f"{fmt.count(left, 'claimant')} left cover by {last}, on days that their claims do not explain, "
            "and hardly any other life did. If the extract lacks the others that left, exposure is too low "
            "and incidence too high: add them, or set study_start to the day from which it has them. If "
            "nothing is missing, set events_complete: true.",
        )


def claims_before_study(
    lives: pl.DataFrame, claims: pl.DataFrame, start: date, valuation_date: date
) -> Iterator[tuple[str, str]]:
    """A check's name and message, if a year of cover before the study lacks claims that may still be open.

    Each is compared with the two years after it, so a file that has lost only old closed claims passes.
    """
    year = timedelta(days=365)
    firsts = [start - back * year for back in range(YEARS_BACK, -2, -1)]
    spans = [(first, min(first + year - timedelta(days=1), valuation_date)) for first in firsts]
    cover = lives.filter(pl.col("coverage_start") < start + 2 * year)

    def each_year(rows: pl.DataFrame, value: Callable[[date, date], pl.Expr]) -> Floats:
        sums = (value(*span).cast(pl.Float64).sum().alias(str(span[0])) for span in spans)
        return np.array(rows.select(sums).row(0))

    days = each_year(cover, _days_covered)
    actual = each_year(claims, DISABLED.is_between)
    still_open = each_year(claims.filter(is_open(valuation_date)), DISABLED.is_between)
    for at in reversed(range(YEARS_BACK)):
        own, after = slice(at, at + 1), slice(at + 1, at + 3)
        events, cover_days = (np.array([each[own].sum(), each[after].sum()]) for each in (actual, days))
        if (due := empty_segments(events, cover_days)[0]) and still_open[after].any():
            yield (
                "early_claims_missing",
                f"{spans[at][0]} to {spans[at][1]} has cover and {fmt.count(actual[at], 'claim')}, where the "
                f"next two years imply {fmt.number(due)}. study_start keeps that time out of the studies, "
                "but a claim that is missing from it, or from before it, has no reserve. Add those that are "
                f"still open. {_ACCEPT}",
            )
            return


def _days_covered(first: date, last: date) -> pl.Expr:
    start, end = pl.col("coverage_start").clip(lower_bound=first), COVERAGE_END.clip(upper_bound=last)
    return (days_between(start, end) + 1).clip(lower_bound=0)
