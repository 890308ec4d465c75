"""Segments that are too thin, or too coarse, for the proposed rates or the reserve on experience."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self

import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.experience.pooled_segments import PooledSegment
from ratemill.actuarial.experience.study import Study
from ratemill.assumptions import Assumption
from ratemill.features.disability.settings import DisabilitySettings
from ratemill.features.disability.tables import RESERVES, TERMINATION_CELLS
from ratemill.findings import Finding

MATERIAL = 0.05
"""A smaller move in a reserve or a rate is within the usual standard for full credibility."""
_AE, _WEIGHT, _THIN = pl.col("ae"), pl.col("credibility"), pl.col("is_thin")


@dataclass(frozen=True)
class ThinBands:
    """The segments with fewer than `thin_band_below` terminations.

    In the reserve on experience they take the whole study's A/E. A study that is thin as a whole has nothing
    better to offer, so its segments keep their own, and are compared with the table.
    """

    segments: pl.DataFrame
    """Each segment's own experience, with its `events` and `is_thin`."""
    whole: float | None
    """The whole study's A/E, unless that is thin too."""
    whole_limits: dict[str, float]
    """Its `ae_lower` and `ae_upper`."""

    @classmethod
    def of(cls, study: Study, segments: pl.DataFrame, settings: DisabilitySettings) -> Self:
        events = (_WEIGHT**2 * study.standard.full_claims).round()
        is_thin = (_AE.is_not_null() & (_WEIGHT < 1) & (events < settings.thin_band_below)).fill_null(False)
        whole = study.segments(())[0].filter(~is_thin).drop_nulls("ae")
        marked = segments.sort("segment").with_columns(events=events, is_thin=is_thin)
        if whole.is_empty():
            return cls(marked, None, {})
        return cls(marked, whole["ae"].item(), whole.select("ae_lower", "ae_upper").row(0, named=True))

    @property
    def for_reserves(self) -> pl.DataFrame:
        limits = (
            pl.when(_THIN).then(to).otherwise(name).alias(name) for name, to in self.whole_limits.items()
        )
        return self._with(self.whole, self._is_pooled).with_columns(self.segments.select(limits))

    @property
    def _is_pooled(self) -> pl.Expr:
        return _THIN & (self.whole is not None)

    def sources(self) -> list[list[str]]:
        """For each A/E that the reserve uses, the segments that it serves."""
        source = pl.when(~self._is_pooled).then("segment").alias("source")
        served = self.segments.drop_nulls("ae").group_by(source, maintain_order=True).agg("segment")
        return served["segment"].to_list()

    def assumptions(self) -> Iterator[Assumption]:
        if self.whole is not None and (thin := self.segments.filter(_THIN)).height:
            statement = (
                f"on experience, the whole study's A/E of {fmt.whole_percent(self.whole)} serves the thin "
                + _named(thin)
            )
            yield Assumption("extended", "thin segments", statement, "thin_band_below", figure=self.whole)

    def findings(self, reserve_on: Callable[[pl.DataFrame], float]) -> Iterator[Finding]:
        """Warn of a thin A/E that is used, or whose interval lacks the one used in its place."""
        if self.whole is None:
            other, doubted, remedy = 1.0, _THIN, "Accept this with thin_band_below: 0."
        else:
            other = self.whole
            doubted = _THIN & ~pl.lit(other).is_between("ae_lower", "ae_upper")
            remedy = (
                "Pool segments with propose_termination_by: [], or use their own with thin_band_below: 0."
            )
        if (thin := self.segments.filter(doubted)).is_empty():
            return
        cause = f"Experience is thin in the {_named(thin)}"
        own, apart = (reserve_on(self._with(other, where)) for where in (_THIN & ~doubted, _THIN))
        if abs(own - apart) > MATERIAL * apart:
            effect = (
                f"{fmt.number(own)}, and {fmt.number(apart)} with the table's rates there"
                if self.whole is None
                else f"{fmt.number(apart)} with the whole study's A/E there, not {fmt.number(own)}"
            )
            message = f"{cause}. The reserve on experience is {effect}. {remedy}"
            yield Finding("warning", RESERVES.name, "thin_band", message)
        if (moved := thin.select((_WEIGHT * (_AE / other - 1).abs()).max()).item()) > MATERIAL:
            effect = f"That moves proposed rates by up to {fmt.whole_percent(moved)}"
            yield Finding("warning", TERMINATION_CELLS.name, "thin_band", f"{cause}. {effect}. {remedy}")

    def _with(self, ae: float | None, where: pl.Expr) -> pl.DataFrame:
        moved = self.segments.with_columns(ae=pl.when(where).then(ae).otherwise(_AE))
        return moved.drop("events", "is_thin")


def segment_name(label: str) -> str:
    return label.strip("|").replace("|", ", ") or "all"


def _named(thin: pl.DataFrame) -> str:
    named = [
        f"{segment_name(row['segment'])} "
        f"({fmt.count(row['events'], 'termination')}, A/E {fmt.whole_percent(row['ae'])})"
        for row in thin.to_dicts()
    ]
    return f"{fmt.noun_for(len(named), 'segment')} {fmt.first_few(named, 4, '; ')}"


def pooled_reserve(segment: PooledSegment, pooled: float, apart: float) -> Iterator[Finding]:
    """Warn if the reserve on experience would move, were the segment's levels kept `apart`."""
    if abs(apart - pooled) > MATERIAL * pooled:
        effect = (
            f"The reserve on experience is {fmt.number(pooled)}, and would be {fmt.number(apart)} by "
            f"{segment.name}"
        )
        yield Finding("warning", RESERVES.name, "segments_pooled", segment.message(effect))
