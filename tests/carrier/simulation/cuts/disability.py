"""Cuts of the LTD lives and claims."""

import polars as pl

from ..dates import VALUATION
from ..extracts import DRAWN, claims_known_on
from ..rates import BENEFIT_TO_AGE
from . import EARLY_END, LAST_MONTH, LATE_START

ENDED = pl.col("end_date")


def _keep(extract, condition):
    return extract.with_files(claims=extract["claims"].filter(condition))


def claims_start_late(extract, _):
    """The claim system is younger than the census."""
    return _keep(extract, pl.col("disability_date") >= LATE_START)


def cut_early(extract, carrier):
    """An old claims file beside a new census, with nothing to say so."""
    claims = claims_known_on(carrier.ltd_claims, EARLY_END)
    return extract.with_files(claims=claims).with_settings(reported_through=None)


def reported_by_valuation(extract, carrier):
    claims = claims_known_on(carrier.ltd_claims, VALUATION)
    return extract.with_files(claims=claims).with_settings(reported_through=None)


def open_claims_only(extract, carrier):
    """The valuation file."""
    return _keep(reported_by_valuation(extract, carrier), ENDED.is_null())


def open_since_a_date(extract, _):
    """Claims that had closed were not carried over to a new system."""
    return _keep(extract, ENDED.is_null() | (ENDED >= EARLY_END))


def large_claimants_only(extract, carrier):
    """The reinsurer's listing."""
    large = carrier.ltd_claims.filter(pl.col("monthly_benefit") >= 3_000)["claim_id"]
    return _keep(extract, pl.col("claim_id").is_in(large.implode()))


def one_month(extract, _):
    return _keep(extract, pl.col("disability_date") >= LAST_MONTH)


def one_group_missing(extract, carrier):
    """Another administrator pays that group's claims."""
    lives = carrier.lives.filter(group_id="Birch")["life_id"]
    return _keep(extract, ~pl.col("life_id").is_in(lives.implode()))


def elimination_in_days(extract, _):
    days = pl.col("elimination_months").replace_strict({3: 90, 6: 180, 12: 365})
    return extract.with_files(lives=extract["lives"].with_columns(days))


def with_short_disablements(extract, carrier):
    """Every notice is in the file, though it ended within its elimination period."""
    drawn = extract.settings.get("reported_through") or VALUATION
    notices = claims_known_on(carrier.short_disablements, drawn)
    return extract.with_files(claims=pl.concat([extract["claims"], notices]))


def reopened_claims(extract, carrier):
    """Half of the long claims were closed in error and reopened: a second row, from the same disablement."""
    paying = carrier.ltd_claims.select(
        "claim_id",
        closed=pl.col("disability_date").dt.offset_by(pl.format("{}mo", pl.col("elimination_months") + 2)),
    )
    first_rows = (
        extract["claims"]
        .join(paying, on="claim_id", maintain_order="left")
        .filter(pl.col("closed") < pl.min_horizontal(ENDED, VALUATION))
        .gather_every(2)
        .with_columns(end_date="closed", end_reason=pl.lit("recovery"))
        .drop("closed")
    )
    return extract.with_files(claims=pl.concat([first_rows, extract["claims"]]))


def cover_ends_before_disablement(extract, _):
    """The census ends a claimant's cover on the last day worked."""
    worked = extract["claims"].select("life_id", worked=pl.col("disability_date") - pl.duration(days=1))
    lives = extract["lives"].join(worked, on="life_id", how="left", maintain_order="left")
    return extract.with_files(
        lives=lives.with_columns(coverage_end=pl.min_horizontal("coverage_end", "worked")).drop("worked")
    )


def expiry_on_the_birthday(extract, carrier):
    """A claim stays open after its last whole month's payment, until the eve of the 65th birthday."""
    eve = pl.col("birth_date").dt.offset_by(f"{BENEFIT_TO_AGE}y") - pl.duration(days=1)
    end = pl.when(end_reason="expiry").then(pl.max_horizontal(ENDED, eve)).otherwise(ENDED)
    return extract.with_files(claims=claims_known_on(carrier.ltd_claims.with_columns(end_date=end), DRAWN))
