"""Checks on disability claims, and the expressions that their studies share."""

from dataclasses import replace

import polars as pl

from ratemill import formatting as fmt
from ratemill.actuarial.experience.coverage_periods import COVERAGE_END
from ratemill.actuarial.experience.exposure import FOREVER
from ratemill.inputs import ROW, Rows

DISABLED, ENDED, REASON = pl.col("disability_date"), pl.col("end_date"), pl.col("end_reason")
ON_CLAIM_UNTIL = pl.when(REASON == "death").then(FOREVER).otherwise(ENDED.fill_null(FOREVER))
"""The last day on which a claim keeps its life from becoming disabled again."""


def validate_claims(claims: Rows, lives: Rows) -> Rows:
    """The claims that fit a life's cover and its other claims, with that cover's columns added."""
    claims = claims.reject(
        ENDED < DISABLED, "end_date", pl.format("the claim ends before it starts on {}", DISABLED)
    )
    early = pl.format("reported before disablement on {}", DISABLED)
    claims = claims.reject(pl.col("report_date") < DISABLED, "report_date", early)
    claims = claims.reject(
        REASON.is_not_null() & ENDED.is_null(), "end_reason", "an end_reason needs an end_date"
    )

    coverage = lives.frame.drop(ROW).join(claims.frame, on="life_id", how="semi")
    matched = claims.frame.sort(DISABLED, "claim_id").join_asof(
        coverage.sort("coverage_start"),
        left_on=DISABLED,
        right_on="coverage_start",
        by="life_id",
        check_sortedness=False,
    )
    claims = replace(claims, frame=matched)
    outside = pl.col("coverage_start").is_null() | (DISABLED > COVERAGE_END)
    unknown = ~pl.col("life_id").is_in(coverage["life_id"].implode())
    claims = claims.reject_related(
        lives, key="life_id", where=outside, because="no other row covers the disablement"
    )
    claims = claims.reject(unknown, "life_id", f"there is no such life in {lives.file}")
    claims = claims.reject(outside, "disability_date", "disabled outside the life's cover")

    # Rejecting a claim may free the ones after it, so each life's first clash goes first.
    while True:
        clash = (ON_CLAIM_UNTIL.shift() >= DISABLED).fill_null(False)
        first_clash = (clash & (clash.cum_sum() == 1)).over("life_id")
        state = (
            pl.when(REASON.shift() == "death")
            .then(pl.lit("ended in death"))
            .otherwise(pl.lit("is still open"))
        )
        reason = pl.format("the life's claim in row {} {}", pl.col(ROW).shift(), state).over("life_id")
        faults = (
            claims.frame.filter(pl.col("life_id").is_duplicated())
            .with_columns(reason=reason)
            .filter(first_clash)
            .select(ROW, column_name=pl.lit("disability_date"), value=DISABLED.cast(str), reason="reason")
        )
        if faults.is_empty():
            return claims
        claims = claims.without(faults)


def cite(claims: pl.DataFrame, noun: str = "claim") -> str:
    """Claims for a message: how many, and where the first is. Their ids are private."""
    first = claims.sort(ROW).row(0, named=True)
    place = f"{'first at ' * (claims.height > 1)}{first['file']} row {first[ROW]}"
    return f"{fmt.count(claims.height, noun)} ({place})"
