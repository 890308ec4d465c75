"""Group life mortality, from totals by age and sex."""

from collections.abc import Sequence

import polars as pl

from ratemill.actuarial.experience.basis import Basis
from ratemill.actuarial.experience.cells import squares_if_equal, with_expected
from ratemill.actuarial.experience.reinsurance import ceded
from ratemill.features.life.inputs import GROUPED_KEYS
from ratemill.features.life.settings import LifeSettings
from ratemill.frames import ratio
from ratemill.inputs import Rows


def validate_totals(totals: Rows) -> Rows:
    amount, rate = pl.col("claim_amount"), pl.col("claim_rate")
    totals = totals.reject(
        amount.is_null() == rate.is_null(), "claim_amount", "give one of claim_amount and claim_rate"
    )
    empty = (pl.col("volume") == 0) | (pl.col("months") == 0)
    return totals.reject(empty & (amount > 0), "claim_amount", "there are claims but no cover")


def grouped_cells(totals: pl.DataFrame, bases: Sequence[Basis], settings: LifeSettings) -> pl.LazyFrame:
    """Actual and expected deaths from each row's volume and claims.

        actual_amount   = claim_amount, or claim_rate x volume / 1,000 x months
        expected_amount = volume x months / 12 x the basis's yearly rate, or twelve times its monthly rate

    Absent counts are estimated from the average amount on a life. Without either there is no interval or
    credibility. A row's claims are taken to be of equal size, which makes intervals too narrow if they are
    not.

    The method is that of Table GLD-2 of the Society of Actuaries Course 8 case study (2002).
    """
    volume, months, average = pl.col("volume"), pl.col("months"), pl.col("average_amount")
    claimed = pl.col("claim_amount").fill_null(pl.col("claim_rate") * volume / 1000 * months)
    lives = pl.col("lives").fill_null(ratio(volume, average))
    claims = pl.col("claims").fill_null(ratio(claimed, average.fill_null(ratio(volume, lives))))
    cells = totals.sort(*GROUPED_KEYS).select(
        *GROUPED_KEYS,
        exposure=lives * months / 12,
        actual=claims,
        exposure_amount=volume * months / 12,
        actual_amount=claimed,
        actual_amount_squared=squares_if_equal(claimed, claims),
        exposure_ceded=ceded(volume, settings.reinsurance, grouped=True) * months / 12,
        actual_ceded=ceded(claimed, settings.reinsurance, grouped=True),
    )
    return with_expected(cells, bases).lazy()
