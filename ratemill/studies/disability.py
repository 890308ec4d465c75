"""The disability studies of a folder of lives and claims."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

import polars as pl

from ratemill.errors import InputError
from ratemill.inputs import InputFolder, load_settings
from ratemill.manual import Manual
from ratemill.outcome import Outcome, skipped
from ratemill.shards import Shards
from ratemill.studies.claims import CLAIMS, LIVES, checked_claims
from ratemill.studies.cover import checked_cover
from ratemill.studies.incidence import study_incidence
from ratemill.studies.reinsurance import ceded
from ratemill.studies.settings import DisabilitySettings
from ratemill.studies.sources import INCIDENCE, TERMINATION, Sources
from ratemill.studies.termination import study_termination


def study_disability(folder: Path, manuals: Sequence[Manual], as_of: date, shards: Shards) -> Outcome:
    """Incidence, termination and reserves from the `lives` and `claims` in a folder."""
    settings = load_settings(folder, DisabilitySettings)
    lives, claims = InputFolder(folder, settings).read(LIVES), InputFolder(folder, settings).read(CLAIMS)
    if lives is None and claims is None:
        return skipped("Disability studies", f"{folder.name}/lives")
    if lives is None or claims is None:
        has, lacks = ("lives", "claims") if lives else ("claims", "lives")
        raise InputError(f"{folder.name}/ has {has} but no {lacks}: add {lacks}.csv, or remove both")
    valuation_date = settings.valuation_date or as_of
    sources = Sources(folder, manuals, valuation_date)
    incidence, termination = (
        sources.bases(settings.incidence, INCIDENCE),
        sources.bases(settings.termination, TERMINATION),
    )

    lives = checked_cover(lives)
    claims = checked_claims(claims, lives)
    benefit = pl.col("monthly_benefit")
    covered, claimed = (
        rows.frame.with_columns(amount=benefit, ceded=ceded(benefit, settings.reinsurance))
        for rows in (lives, claims)
    )
    outcome = study_incidence(covered, claimed, incidence, settings, valuation_date, shards)
    outcome.merge(study_termination(claimed, termination, settings, valuation_date, shards))
    lives.record_counts(outcome)
    claims.record_counts(outcome)
    return outcome
