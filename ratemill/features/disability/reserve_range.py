"""How far the reserve on experience rests on chance, and where it rests on no experience at all."""

from collections.abc import Callable, Iterator, Sequence
from math import hypot

import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.experience.proposed import segment_label
from ratemill.assumptions import Assumption
from ratemill.features.disability.continuance import CURVE_KEYS, MONTH, RATE
from ratemill.features.disability.thin_bands import ThinBands, segment_name

_AE = pl.col("ae")


def range_by_chance(
    thin: ThinBands, reserve_on: Callable[[pl.DataFrame], float], proposed: float, confidence: float
) -> Iterator[Assumption]:
    """The reserve's confidence limits, beside the one on the `proposed` rates.

    Each A/E in use is moved to its own limit in turn, and the moves of the reserve are added in squares (the
    method of variance estimates recovery: Zou and Donner, 2008). Segments that share an A/E move together.
    """
    segments = thin.for_reserves
    if not (sources := thin.sources()):
        return
    reserve = reserve_on(segments)

    def reach(limit: str) -> float:
        moved = (
            segments.with_columns(ae=pl.when(pl.col("segment").is_in(labels)).then(limit).otherwise(_AE))
            for labels in sources
        )
        return hypot(*(reserve_on(each) - reserve for each in moved))

    low, high = max(reserve - reach("ae_upper"), 0), reserve + reach("ae_lower")
    statement = (
        f"on experience, each A/E counts in full, so chance allows {fmt.number(low)} to {fmt.number(high)} "
        f"at {fmt.whole_percent(confidence)} confidence (weighted by credibility, the reserve is "
        f"{fmt.number(proposed)})"
    )
    yield Assumption("basis", "range on experience", statement, "propose_termination_by", figure=proposed)


def without_experience(
    curves: pl.DataFrame, open_claims: pl.DataFrame, segments: pl.DataFrame, by: Sequence[str]
) -> Iterator[Assumption]:
    """The segments that open claims have yet to pass through, and that have no A/E."""
    reach = open_claims.group_by(CURVE_KEYS).agg(
        first=MONTH.min(), last=(MONTH + pl.col("payments_left")).max()
    )
    ahead = curves.join(reach, on=CURVE_KEYS).filter(
        MONTH.is_between("first", "last", closed="left"),
        pl.col("elimination_months") < MONTH,
        RATE.is_not_null(),
    )
    labels = ahead.select(segment_label(by).unique().sort()).to_series()
    lacking = labels.filter(~labels.is_in(segments.drop_nulls("ae")["segment"].implode()))
    if names := [segment_name(label) for label in lacking]:
        statement = (
            f"on experience, the table's own rates serve the {fmt.noun_for(len(names), 'segment')} with no "
            f"exposure yet: {fmt.first_few(names, 4, '; ')}"
        )
        yield Assumption("extended", "segments without experience", statement, "propose_termination_by")
