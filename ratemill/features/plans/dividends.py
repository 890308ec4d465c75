"""Each carrier's gain on a plan, and the dividend that is left after its earlier losses."""

import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.carry_forward import carry_forward
from ratemill.features.plans import tables
from ratemill.frames import ratio
from ratemill.inputs import Rows
from ratemill.outcome import Outcome
from ratemill.rounding import round_half_away

PLANS_NOTED = 3
"""The closing summary names this many plans, the largest first."""
_ACCOUNT = ("plan", "carrier")
_WHOLE_PLAN = "the dividend depends on every row"


def settle_dividends(experience: Rows) -> Outcome:
    """Experience-rated dividends with deficit carry-forward, for each plan, carrier and year.

        gain                 = premium - claims - expenses, over all the carrier's components
        dividend             = max(0, gain - loss brought forward)
        loss carried forward = max(0, loss brought forward - gain)

    A carrier's components offset each other. Its loss is repaid from its own later gains only, never from
    another carrier's. Nothing earns interest, no reserve is held back, and no dividend is taken back. Figures
    are rounded to the cent. A bad row or a missing year rejects all of the plan's experience.

    Source: New York State Department of Civil Service, Empire Plan Experience Report, fourth quarter 2000,
    Exhibit I and the text on it.
    """
    experience = _reject_breaks(experience.reject_related(because=_WHOLE_PLAN))
    experience = experience.reject_related(because=_WHOLE_PLAN)
    gains = _with_gain(experience.filled)
    carriers = gains.group_by(*_ACCOUNT, "year").agg(
        round_half_away(pl.col("premium", "claims", "expenses").sum(), 2),
        brought_forward=-pl.col("loss_brought_forward").sum(),
        reserve_limit=0.0,
    )
    dividends = carry_forward(_with_gain(carriers), _ACCOUNT, "year").with_columns(
        loss_brought_forward=pl.col("opening_balance").abs(),
        dividend="paid_out",
        loss_carried_forward=pl.col("closing_balance").abs(),
    )
    outcome = Outcome(notes=_notes(dividends))
    outcome.add(tables.GAINS, gains)
    outcome.add(tables.DIVIDENDS, dividends)
    experience.record_counts(outcome, used=gains.height)
    return outcome


def _reject_breaks(experience: Rows) -> Rows:
    """A carrier's years must follow one another, and only the first may state a loss brought forward."""
    year = pl.col("year")
    first = year.min().over(_ACCOUNT)
    return experience.reject(
        year - first != year.rank("dense").over(_ACCOUNT) - 1,
        "year",
        "an earlier year of this carrier is missing",
    ).reject(
        (year > first) & pl.col("loss_brought_forward").is_not_null(),
        "loss_brought_forward",
        "loss_brought_forward belongs on the carrier's first year only: later ones are carried forward",
    )


def _with_gain(experience: pl.DataFrame) -> pl.DataFrame:
    premium = pl.col("premium")
    gain = round_half_away(premium - pl.col("claims") - pl.col("expenses"), 2)
    return experience.with_columns(gain=gain, gain_ratio=ratio(gain, premium))


def _notes(dividends: pl.DataFrame) -> list[str]:
    latest = dividends.filter(pl.col("year") == pl.col("year").max().over("plan"))
    totals = latest.group_by("plan", "year").agg(pl.col("premium", "gain", "dividend").sum())
    largest = totals.filter(pl.col("premium") > 0).sort("premium", descending=True).head(PLANS_NOTED)
    return [
        f"{plan}, {year}: {'gain' if gain >= 0 else 'loss'} {fmt.dollars(abs(gain))} "
        f"({fmt.percent(abs(gain) / premium)} of premium), dividend {fmt.dollars(dividend)}."
        for plan, year, premium, gain, dividend in largest.iter_rows()
    ]
