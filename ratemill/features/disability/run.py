"""Read a folder of lives and claims, and run its studies."""

from datetime import date
from functools import partial

import polars as pl

from ratemill.actuarial.experience.basis import Basis
from ratemill.actuarial.experience.basis_loader import BasisLoader
from ratemill.actuarial.experience.cover_ends import cover_late_events, rejected_events, with_last_days
from ratemill.actuarial.experience.coverage_periods import COVERAGE_END, validate_coverage
from ratemill.actuarial.experience.decrements import INCIDENCE, TERMINATION
from ratemill.actuarial.experience.elimination import in_months
from ratemill.actuarial.experience.reinsurance import ceded, refuse_unknown_groups
from ratemill.actuarial.experience.selection import without_leavers
from ratemill.actuarial.experience.study import Study
from ratemill.actuarial.periods import age_on
from ratemill.feature import StepContext
from ratemill.features.disability import extracts
from ratemill.features.disability.assumed import Assumed
from ratemill.features.disability.benefits import by_the_month, yearly_benefits
from ratemill.features.disability.claims import DISABLED, NEVER_PAID, validate_claims
from ratemill.features.disability.continuance import continuance, reserve_basis_notes
from ratemill.features.disability.disabled_reserves import experience_reserve, value_claims
from ratemill.features.disability.end_dates import placeholders, read_end_dates
from ratemill.features.disability.expected_open_claims import expected_open_claims, open_claims_notes
from ratemill.features.disability.incidence import exposed_spans, study_incidence
from ratemill.features.disability.inputs import CLAIMS, LIVES
from ratemill.features.disability.records import claim_records, is_too_small
from ratemill.features.disability.reserve_range import range_by_chance, without_experience
from ratemill.features.disability.settings import DisabilitySettings
from ratemill.features.disability.shared_doubts import pass_on_doubts, warn_under, warned
from ratemill.features.disability.survival import kaplan_meier
from ratemill.features.disability.tables import (
    CLAIM_RECORDS,
    INCIDENCE_CELLS,
    LIFE_RECORDS,
    OPEN_CLAIMS,
    RESERVES,
    SURVIVAL,
    TERMINATION_CELLS,
)
from ratemill.features.disability.termination import claim_spans, study_termination, termination_results
from ratemill.features.disability.thin_bands import ThinBands, pooled_reserve
from ratemill.inputs import Rows
from ratemill.outcome import Outcome, skipped
from ratemill.shards import Shards


def run_studies(context: StepContext[DisabilitySettings]) -> Outcome:
    """Incidence, termination and reserves from the folder's `lives` and `claims`."""
    settings, valuation_date, shards = context.settings, context.valuation_date, context.shards
    if (files := context.folder.read_together(LIVES, CLAIMS)) is None:
        return skipped("Disability studies", f"{context.folder.name}/lives")
    loader = BasisLoader(context.folder, context.manuals(), valuation_date)
    incidence = loader.bases(settings.incidence, INCIDENCE)
    termination = loader.bases(settings.termination, TERMINATION)

    refuse_unknown_groups(settings.reinsurance, files[0])
    outcome, counted, spans = Outcome(), {}, {}
    # Dagster previews the first table with rows. That must not be the summary, which names diagnoses.
    for table in (INCIDENCE_CELLS, CLAIM_RECORDS):
        outcome.add_files(table, [])
    life_rows = _valid_lives(files[0], files[1], settings, valuation_date, outcome)
    claim_rows, further = validate_claims(
        read_end_dates(files[1], settings, valuation_date), life_rows, settings.repeated_claims
    )
    benefit = pl.col("monthly_benefit")
    amounts = {"amount": benefit, "ceded": ceded(benefit, settings.reinsurance)}
    lives = life_rows.frame.filter(~is_too_small(settings)).with_columns(**amounts)
    valid = claim_rows.frame.with_columns(
        **amounts,
        file=pl.lit(claim_rows.file),
        age=age_on(DISABLED).cast(pl.Int64),
        incurral_quarter=DISABLED.dt.truncate("1q"),
    )
    incurred = valid.filter(valuation_date >= DISABLED)
    studied = incurred.filter(~is_too_small(settings))
    claims = studied.filter(~NEVER_PAID)

    if settings.claims_held in ("open", "closed"):
        outcome.merge(_withheld(claims, termination[0], settings, valuation_date))
    else:
        spans["incidence"] = exposed_spans(lives, incurred, settings, valuation_date)
        spans["termination"] = claim_spans(claims, settings.study_start, valuation_date)
        counted = {name: frame["claim_id"].drop_nulls() for name, frame in spans.items()}
        counted["incidence"] = spans["incidence"].filter("event")["claim_id"]
        none_leave = _check_leavers(lives, spans["incidence"], valid, settings, outcome)
        outcome.merge(
            study_incidence(
                spans["incidence"], studied, incidence, settings, valuation_date, shards, none_leave
            )
        )
        study = study_termination(spans["termination"], termination, settings, valuation_date, shards)
        outcome.merge(_study_claims(study, claims, settings, valuation_date, shards))
        if not warned(outcome, TERMINATION_CELLS.name):
            outcome.add_finding(*extracts.ends_by_reason(study))
        pass_on_doubts(outcome)
        if settings.claims_held is None:
            warn_under(outcome, extracts.partial_extracts(claims, study.cells, valuation_date))
            warn_under(outcome, extracts.segments_without_open_claims(claims, valuation_date))
            warn_under(outcome, extracts.older_claims_closed(claims, valuation_date))
            warn_under(outcome, extracts.deaths_only(study.cells))
            warn_under(outcome, extracts.mass_ends(study.cells), [TERMINATION_CELLS.name, RESERVES.name])
            warn_under(outcome, extracts.claims_by_benefit(spans["incidence"], incidence[0], settings))
            if (start := settings.study_start) and not settings.events_complete:
                early = extracts.claims_before_study(lives, claims, start, valuation_date)
                warn_under(outcome, early, [RESERVES.name])
    results = [each.name for each in (INCIDENCE_CELLS, TERMINATION_CELLS) if spans]
    results += [RESERVES.name] * (RESERVES.name in outcome.tables)
    warn_under(outcome, yearly_benefits(life_rows, settings), results)
    rejected = claim_rows.rejects["id"].n_unique()
    warn_under(outcome, rejected_events(claim_rows, rejected, valid.height, "claim"), results)
    if RESERVES.name in outcome.tables:
        counted["reserves"] = outcome.scan(RESERVES.name).drop_nulls("reserve_table").collect()["claim_id"]

    records = claim_records(valid, further, counted, settings, valuation_date)
    outcome.add(CLAIM_RECORDS, records)
    outcome.add(LIFE_RECORDS, life_rows.frame)
    assumed = Assumed(records, settings, valuation_date, placeholders(files[1]))
    if spans:
        outcome.add_assumptions(
            INCIDENCE_CELLS.name, assumed.incidence(spans["incidence"], incidence[0].name)
        )
        outcome.add_assumptions(
            TERMINATION_CELLS.name, assumed.termination(spans["termination"], termination[0].name)
        )
    if "reserves" in counted:
        outcome.add_assumptions(RESERVES.name, assumed.reserves(termination[0].name))
    return outcome


def _valid_lives(
    lives: Rows, claims: Rows, settings: DisabilitySettings, valuation_date: date, outcome: Outcome
) -> Rows:
    """The lives, with periods and benefits by the month, and with cover to its last day or day of grace."""
    lives = by_the_month(in_months(lives, settings.elimination_unit), settings)
    first = DISABLED.min().over("claim_id") == DISABLED
    disabled = claims.frame.filter(first, valuation_date >= DISABLED).select("life_id", day=DISABLED)
    table = RESERVES if settings.claims_held == "open" else INCIDENCE_CELLS
    lives = validate_coverage(with_last_days(lives, settings))
    return cover_late_events(lives, disabled, settings, "claim", table.name, outcome)


def _check_leavers(
    lives: pl.DataFrame,
    spans: pl.DataFrame,
    claims: pl.DataFrame,
    settings: DisabilitySettings,
    outcome: Outcome,
) -> bool:
    """Say so if hardly any life leaves without a claim. True if it is left to the rates to judge."""
    closed = without_leavers(lives, spans, claims["life_id"], "claim")
    if closed is None or closed.end_date is None:
        return False
    outcome.add_assumptions(INCIDENCE_CELLS.name, [closed])
    stayed = lives.filter(closed.end_date < COVERAGE_END)
    left = claims.join(stayed, on="life_id", how="anti").filter(
        (closed.start_date or date.min) <= COVERAGE_END
    )
    doubts = [] if settings.events_complete else [*extracts.only_claimants_leave(left, closed.end_date)]
    warn_under(outcome, doubts, [INCIDENCE_CELLS.name])
    return not doubts


def _study_claims(
    study: Study, claims: pl.DataFrame, settings: DisabilitySettings, valuation_date: date, shards: Shards
) -> Outcome:
    """Termination, and what rests on its rates: survival, open claims and reserves."""
    outcome = termination_results(study, claims, settings, valuation_date)
    outcome.add(SURVIVAL, kaplan_meier(study.cells, settings.standard))
    curves = continuance(claims, study.bases[0], settings, valuation_date)
    in_study = claims.filter((settings.study_start or date.min) <= DISABLED)
    open_claims = expected_open_claims(in_study, curves, valuation_date, shards)
    outcome.add(OPEN_CLAIMS, open_claims)
    outcome.merge(open_claims_notes(open_claims, study.bases[0]))
    own, by = study.segments(settings.propose_termination_by)
    thin = ThinBands.of(study, own, settings)
    segments = thin.for_reserves
    outcome.merge(value_claims(claims, curves, (segments, by), settings, valuation_date))
    outcome.merge(reserve_basis_notes(outcome, curves, study.bases[0], settings.interest_rate))
    reserve_on = partial(experience_reserve, claims, curves, by, settings, valuation_date)
    outcome.add_finding(*thin.findings(reserve_on))
    if "ltd_reserve" in outcome.metrics:
        outcome.add_assumptions(RESERVES.name, thin.assumptions())
        valued = outcome.scan(RESERVES.name).drop_nulls("reserve_table").collect()
        proposed = float(valued["reserve_proposed"].sum())
        outcome.add_assumptions(RESERVES.name, without_experience(curves, valued, segments, by))
        outcome.add_assumptions(
            RESERVES.name, range_by_chance(thin, reserve_on, proposed, settings.confidence)
        )
    for pooled in study.pooled(settings.propose_termination_by, "propose_termination_by"):
        outcome.add_assumptions(RESERVES.name, [pooled.assumption])
        if pooled.differing.height:
            finer = ThinBands.of(study, study.experience([*by, pooled.name]), settings).for_reserves
            apart = experience_reserve(claims, curves, [*by, pooled.name], settings, valuation_date, finer)
            outcome.add_finding(*pooled_reserve(pooled, reserve_on(segments), apart))
    return outcome


def _withheld(
    claims: pl.DataFrame, basis: Basis, settings: DisabilitySettings, valuation_date: date
) -> Outcome:
    """Open claims alone give a reserve on the table, and closed claims alone give nothing."""
    what = "incidence and termination" if settings.claims_held == "open" else "studies and reserves"
    outcome = Outcome(notes=[f"LTD {what}: withheld, as the file holds {settings.claims_held} claims only."])
    if settings.claims_held == "open":
        curves = continuance(claims, basis, settings, valuation_date)
        outcome.merge(value_claims(claims, curves, None, settings, valuation_date))
        outcome.merge(reserve_basis_notes(outcome, curves, basis, settings.interest_rate))
    return outcome
